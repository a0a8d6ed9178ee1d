#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("fractions are exact, reduced and of any size", "[models]") {
  CHECK((Fraction(1, 3) + Fraction(1, 6)).str() == "1/2");
  CHECK((Fraction(UINT64_MAX) + 1).str() == "18446744073709551616");
  CHECK(Fraction::parse("-2.5e-1") == Fraction(-1, 4));
  CHECK(Fraction::parse("010") == Fraction(10));
  CHECK_FALSE(Fraction::parse("1/0"));
}

// The terms of a continued fraction have no common factor, and Euclid's algorithm meets its quotients.
TEST_CASE("long fractions are brought to lowest terms", "[models]") {
  RandomCoins coins(15);
  const auto number = [&](std::uint64_t words) {
    Fraction made = 1 + coins.pick(1ULL << coins.pick(64));
    for (; words > 0; --words) made = made * UINT64_MAX + coins.pick(2) * coins.pick(UINT64_MAX);
    return made;
  };
  for (int trial = 0; trial < 600; ++trial) {
    Fraction top = 1;
    Fraction bottom = 0;
    for (std::uint64_t steps = 2 + coins.pick(150); steps > 0; --steps) {
      const Fraction quotient =
          coins.pick(20) == 0 ? number(coins.pick(3)) : Fraction(1 + coins.pick(1 + coins.pick(4)));
      bottom = std::exchange(top, top * quotient + bottom);
    }
    if (coins.pick(2) == 0) std::swap(top, bottom);
    const Fraction factor = number(coins.pick(5));
    const Fraction reduced(-top * factor, bottom * factor);
    REQUIRE(reduced.denominator() == bottom);
    REQUIRE(reduced * bottom == -top);
  }
}

TEST_CASE("fractions come to one denominator, and to the nearest double", "[models]") {
  std::vector<Fraction> all{{1, 6}, {-3, 4}, 0, 2, {5, 6}};
  CHECK(Fraction::make_whole(all) == 12);
  CHECK(all == std::vector<Fraction>{2, -9, 0, 24, 10});
  const Fraction tie = Fraction(2).pow(53) + 1;
  CHECK(tie.to_double() == 0x1p53);
  CHECK((tie + Fraction(1, Fraction(3).pow(50))).to_double() == 0x1p53 + 2);
  RandomCoins coins(11);
  for (int i = 0; i < 1000; ++i) {
    const std::uint64_t top = coins.pick(1ULL << 53);
    const std::uint64_t bottom = 1 + coins.pick(1ULL << (1 + i % 52));
    const Fraction factor(Fraction(7).pow(coins.pick(60)), 1 + coins.pick(3));
    CHECK(Fraction::quotient(-factor * top, factor * bottom) ==
          -static_cast<double>(top) / static_cast<double>(bottom));
  }
}

}  // namespace jplt::test
