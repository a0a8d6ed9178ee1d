#include "tests/fuzz/targets.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the cases that fuzzing kept are still handled", "[files]") {
  for (const auto& [name, target] : fuzz_targets()) {
    std::size_t cases = 0;
    for (const auto& file : std::filesystem::directory_iterator(JPLT_TESTS_DIR "/fuzz/cases/" + name)) {
      CAPTURE(file.path());
      CHECK_NOTHROW(run_target(target, bytes_of(file.path())));
      ++cases;
    }
    CHECK(cases > 0);
  }
}

}  // namespace jplt::test
