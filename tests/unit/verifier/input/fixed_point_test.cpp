#include "verifier/input/fixed_point.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("decimals pass through the field exactly", "[files]") {
  RandomCoins coins(13);
  const Field& f = decimal_field();
  for (int i = 0; i < 500; ++i) {
    std::array<std::string, 2> texts;
    for (std::string& text : texts)
      text = (coins.pick(2) == 0 ? "-" : "") + std::to_string(coins.pick(100000)) + "." +
             std::to_string(coins.pick(1000)) + "e-" + std::to_string(coins.pick(30));
    const Decimal a = parse_decimal(texts[0]).value();
    const Decimal b = parse_decimal(texts[1]).value();
    const int decimals = decimals_of(a) + decimals_of(b);
    REQUIRE(fits_decimal_field(magnitude_of(a) * magnitude_of(b), decimals));
    REQUIRE(Fraction::parse(decode_decimal(f.mul(encode_decimal(a), encode_decimal(b)), decimals)) ==
            *Fraction::parse(texts[0]) * *Fraction::parse(texts[1]));
  }
  CHECK_FALSE(fits_decimal_field(1.2e16, 2));
  CHECK(decode_decimal(encode_decimal(*parse_decimal("1e3")), 0) == "1000");
}

}  // namespace jplt::test
