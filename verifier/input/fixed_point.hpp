// Decimals in a prime field. The number n / 10^e is the element n times the inverse of 10^e, so that the
// server's table is the same whatever the user wants. Only the user needs the scale of the result.
#pragma once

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

/// The number as it stands, which must be an element of the field. Throws InputError.
Element exact_element(const Decimal& number, const Field& field);

}  // namespace jplt
