#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the PLC-based scheme leaks with a mask for each run, and holds with one for all", "[engines]") {
  for (const Engine engine : {Engine::exhaustive, Engine::reduced}) {
    const Verdict apart = verify({builtin_protocol("plc"), {3, 2, 2, 3}}, {.engine = engine});
    const Verdict shared = verify({builtin_protocol("plc-one-mask"), {3, 2, 2, 3}}, {.engine = engine});
    CHECK(apart.joint_privacy == Finding::fails);
    CHECK(shared.holds());
    CHECK(apart.download == Fraction(4));
    CHECK(shared.download == Fraction(4));
  }
}

}  // namespace jplt::test
