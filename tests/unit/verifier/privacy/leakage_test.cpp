#include "verifier/privacy/leakage.hpp"

#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the extremes of the posterior are exact where doubles cannot tell them apart", "[engines]") {
  RandomCoins coins(16);
  for (int trial = 0; trial < 300; ++trial) {
    const Fraction large = Fraction(2).pow(coins.pick(120));
    Leakage leakage(Setting{{2, 1, 1, 2}});
    Fraction highest = 0;
    Fraction evenness = 1;
    for (std::uint64_t number = 0; number < 12; ++number) {
      const Fraction less = large + coins.pick(8);
      const Fraction more = 2 * large + 8 + coins.pick(8);
      leakage.add(ViewClass{{number}, 1, false, {{0, 1, less}, {1, 1, more}}});
      highest = std::max(highest, more / (less + more));
      evenness = std::min(evenness, less / more);
    }
    REQUIRE(leakage.highest == highest);
    REQUIRE(leakage.lowest == 1 - highest);
    REQUIRE(leakage.evenness == evenness);
    const auto shares = leakage.most_revealing.value().shares;
    REQUIRE(shares[0].mass / shares[1].mass == evenness);
  }
}

}  // namespace jplt::test
