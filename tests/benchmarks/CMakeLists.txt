find_library(FLINT_LIBRARY flint REQUIRED)
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter)

# FLINT is the peer, and is never linked into the product.
add_executable(jplt_peers peers.cpp)
target_link_libraries(jplt_peers PRIVATE jplt_internal ${FLINT_LIBRARY} gmp)
add_custom_target(benchmark USES_TERMINAL DEPENDS jplt_peers jplt_program
                  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/benchmark.py ${PROJECT_BINARY_DIR})
