#include <cstdint>

#include "tests/fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  jplt::test::run_target(jplt::test::fuzz_targets().at(JPLT_FUZZ_TARGET), {data, data + size});
  return 0;
}
