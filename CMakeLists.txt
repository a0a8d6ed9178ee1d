cmake_minimum_required(VERSION 3.22)
project(jplt VERSION 1.0.0 LANGUAGES CXX
        DESCRIPTION "Exact verifier for private linear transformation protocols")

option(JPLT_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(JPLT_INSTALL "Make install and package targets" ${PROJECT_IS_TOP_LEVEL})
option(JPLT_MPI "Build MPI support, if MPI is found" ${PROJECT_IS_TOP_LEVEL})
option(JPLT_BENCHMARKS "Build the benchmarks, which need FLINT" OFF)
option(JPLT_FUZZ "Build the libFuzzer targets, which need Clang" OFF)
option(JPLT_WERROR "Treat warnings as errors" OFF)
set(JPLT_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
include(GNUInstallDirs)

find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(TBB REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(absl REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(JPLT_HWY REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(JPLT_CLP REQUIRED IMPORTED_TARGET clp)

add_compile_options(-Wall -Wextra -Wconversion -fno-semantic-interposition $<$<BOOL:${JPLT_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 raises these falsely inside Boost's small_vector and the library's own string code.
  add_compile_options(-Wno-stringop-overread -Wno-stringop-overflow -Wno-array-bounds -Wno-restrict
                      -Wno-maybe-uninitialized)
endif()
if(JPLT_SANITIZE)
  add_compile_options(-fsanitize=${JPLT_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${JPLT_SANITIZE})
endif()

# The library is compiled once. The program and the tests hold its objects; users link the shared library.
file(GLOB library_sources CONFIGURE_DEPENDS
     models/*.cpp models/protocols/*.cpp simulator/*.cpp verifier/*.cpp reports/*.cpp)
add_library(jplt_objects OBJECT ${library_sources})
target_include_directories(jplt_objects PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(jplt_objects PUBLIC Boost::headers TBB::tbb Eigen3::Eigen fmt::fmt
                      nlohmann_json::nlohmann_json absl::flat_hash_map absl::flat_hash_set
                      PkgConfig::JPLT_HWY PkgConfig::JPLT_CLP)
