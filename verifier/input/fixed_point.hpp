// Decimals in a prime field. The number n / 10^e is the element n times the inverse of 10^e, so that the
// server's table is the same whatever the user wants. Only the user needs the scale of the result.
#pragma once

#include <climits>

#include "models/algebra/field.hpp"
#include "reports/readers/numbers.hpp"

namespace jplt {

/// The one field for all such data: 2^61 - 1.
const Field& decimal_field();

Element encode_decimal(const Decimal& number);
/// The decimal with at most `decimals` digits after the point, and less than p / 2 without it.
std::string decode_decimal(Element value, int decimals);
/// Whether decode_decimal() is right for every number up to that magnitude.
bool fits_decimal_field(double magnitude, int decimals);

/// Digits after the point, without trailing zeros.
int decimals_of(const Decimal& number);
double magnitude_of(const Decimal& number);

/// The places of some numbers' digits: each is below 10^top, and a whole multiple of 10^bottom.
struct DigitRange {
  int top = INT_MIN, bottom = INT_MAX;

  [[nodiscard]] bool is_empty() const { return top < bottom; }
  [[nodiscard]] int size() const { return is_empty() ? 0 : top - bottom; }
  void include(const Decimal& number);
};

/// The whole number that `count` digits make, from the place of 10^bottom up, with the number's sign.
std::int64_t digits_at(const Decimal& number, int bottom, int count);
/// The element n * 10^exponent.
Element scaled_element(std::int64_t n, int exponent);
/// The n, below p / 2 in magnitude, for which the element is n * 10^exponent.
std::int64_t unscaled(Element value, int exponent);

/// A whole number below q, which in a prime field may be negative. Throws InputError.
Element exact_element(const Decimal& number, const Field& field);

}  // namespace jplt
