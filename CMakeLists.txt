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
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  add_compile_options(-O1 -DNDEBUG)  # inside a project that names no build type; unoptimised, it is too slow
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Compiling files in groups takes half the time. Names in unnamed namespaces must therefore be distinct.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
if(NOT DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 14)
endif()
include(GNUInstallDirs)

find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS program_options)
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
if(JPLT_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
add_link_options(LINKER:--as-needed)

# Eigen's product is compiled once for each instruction set, and chosen at run time.
set(kernel_objects "")
function(jplt_add_gemm name)
  add_library(jplt_gemm_${name} OBJECT simulator/kernels/gemm.cpp)
  target_include_directories(jplt_gemm_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(jplt_gemm_${name} PRIVATE JPLT_GEMM=gemm_${name} Eigen=jplt_eigen_${name}
                             EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
  # Always optimised, so that no shared inline function is emitted with these instructions in it.
  target_compile_options(jplt_gemm_${name} PRIVATE -O3 -fno-sanitize=all -Wno-uninitialized ${ARGN})
  set_target_properties(jplt_gemm_${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(jplt_gemm_${name} PRIVATE Eigen3::Eigen)
  set(kernel_objects ${kernel_objects} $<TARGET_OBJECTS:jplt_gemm_${name}> PARENT_SCOPE)
endfunction()
jplt_add_gemm(plain)
set(on_x86 OFF)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(on_x86 ON)
  jplt_add_gemm(avx2 -mavx2 -mfma)
  jplt_add_gemm(avx512 -mavx512f -mavx512dq -mfma)
endif()

# The library is compiled once. The program and the tests link it statically; users link the shared one.
file(GLOB library_sources CONFIGURE_DEPENDS
     models/*.cpp models/protocols/*.cpp simulator/*.cpp verifier/*.cpp reports/*.cpp)
# The files of the inner loop come first, and so are compiled as one group and inlined into each other.
set(inner_loop models/linear.cpp models/listing.cpp models/matrix.cpp models/protocol.cpp
    models/protocols/augmented.cpp simulator/runner.cpp simulator/sight.cpp)
list(TRANSFORM inner_loop PREPEND ${PROJECT_SOURCE_DIR}/)
list(REMOVE_ITEM library_sources ${inner_loop})
add_library(jplt_objects OBJECT ${inner_loop} ${library_sources})
# Merging the copies of two fields into one wide load stalls on the narrow stores just before it.
target_compile_options(jplt_objects PRIVATE -fno-tree-slp-vectorize)
target_include_directories(jplt_objects PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_definitions(jplt_objects PRIVATE $<$<BOOL:${on_x86}>:JPLT_X86_KERNELS>)
set(dependencies Boost::headers TBB::tbb fmt::fmt nlohmann_json::nlohmann_json absl::flat_hash_map
    absl::flat_hash_set PkgConfig::JPLT_HWY PkgConfig::JPLT_CLP)
target_link_libraries(jplt_objects PRIVATE ${dependencies})
# Highway includes that file in itself.
set_source_files_properties(models/packed.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(jplt_internal STATIC $<TARGET_OBJECTS:jplt_objects> ${kernel_objects})
target_link_libraries(jplt_internal PUBLIC ${dependencies})
target_include_directories(jplt_internal PUBLIC ${PROJECT_SOURCE_DIR})

include(cmake/Library.cmake)
include(cmake/Program.cmake)
if(JPLT_INSTALL)
  include(cmake/Install.cmake)
endif()
if(JPLT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(JPLT_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
if(JPLT_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
