#include "tests/unit/support.hpp"

namespace jplt::test {

// Whole numbers need no cancelling, and parse() reduces a quotient in one step.
TEST_CASE("sums, products and quotients that cancel early are those of the plain formulas", "[models]") {
  RandomCoins coins(15);
  const auto whole = [&] {
    Count value = 1;
    for (std::uint64_t factors = coins.pick(40); factors > 0; --factors) value *= 1 + coins.pick(200);
    return value;
  };
  const auto plain = [](const Count& top, const Count& bottom) {
    return Fraction::parse(top.str() + "/" + bottom.str()).value();
  };
  for (int i = 0; i < 2000; ++i) {
    const Count a = whole() * (static_cast<int>(coins.pick(5)) - 2);
    const Count b = whole();
    const Count c = whole();
    const Count d = whole();
    REQUIRE(plain(a, b) + plain(c, d) == plain(a * d + c * b, b * d));
    REQUIRE(plain(a, b) - plain(a, b) == 0);
    REQUIRE(plain(a, b) * plain(c, d) == plain(a * c, b * d));
    REQUIRE(plain(a, b) / plain(-c, d) == plain(-a * d, b * c));
    REQUIRE(plain(a * c, b * c).denominator() == plain(a, b).denominator());
  }
}

}  // namespace jplt::test
