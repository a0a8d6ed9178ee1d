#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("fractions are exact, reduced and of any size", "[models]") {
  CHECK((Fraction(1, 3) + Fraction(1, 6)).str() == "1/2");
  CHECK((Fraction(UINT64_MAX) + 1).str() == "18446744073709551616");
  CHECK(Fraction::parse("-2.5e-1") == Fraction(-1, 4));
  CHECK(Fraction::parse("010") == Fraction(10));
  CHECK_FALSE(Fraction::parse("1/0"));
}

}  // namespace jplt::test
