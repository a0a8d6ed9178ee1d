# The .deb, with the files that Debian's policy asks of every package.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The jplt project <maintainers@jplt.invalid>" CACHE STRING
    "The maintainer of the .deb; the default address reaches nobody")
set(CPACK_PACKAGE_DESCRIPTION
    "Decides, in exact fractions, whether a protocol hides which messages a\nuser combines.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
get_target_property(soversion jplt SOVERSION)
file(CONFIGURE OUTPUT shlibs CONTENT "libjplt ${soversion} jplt (>= ${PROJECT_VERSION})\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_SOURCE_DIR}/cmake/deb/triggers ${PROJECT_BINARY_DIR}/shlibs
    ${PROJECT_SOURCE_DIR}/cmake/deb/postinst ${PROJECT_SOURCE_DIR}/cmake/deb/prerm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3 (>= 3.10), libboost-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin, python3-numpy, python3-pandas, cmake, g++")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS  # whatever the umask
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

string(TIMESTAMP packed_at "%a, %d %b %Y %H:%M:%S +0000" UTC)
configure_file(cmake/deb/changelog.in changelog @ONLY)
execute_process(COMMAND gzip -9nf ${PROJECT_BINARY_DIR}/changelog COMMAND_ERROR_IS_FATAL ANY)
install(FILES cmake/deb/copyright ${PROJECT_BINARY_DIR}/changelog.gz TYPE DOC)

include(CPack)
