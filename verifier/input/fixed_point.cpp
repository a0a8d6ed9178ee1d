#include "verifier/input/fixed_point.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "models/base/errors.hpp"
#include "models/base/fraction.hpp"
#include "models/base/wide.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

constexpr std::uint64_t prime = (std::uint64_t{1} << 61) - 1;
constexpr int tabled_powers = 32;

Element times_power_of_ten(Element value, int exponent) {
  const Field& f = decimal_field();
  const auto power = [&](int e) {
    return f.pow(e < 0 ? f.inv(10) : 10, static_cast<std::uint64_t>(std::abs(e)));
  };
  static const std::vector<FixedFactor> table = [&] {
    std::vector<FixedFactor> factors;
    for (int e = -tabled_powers; e <= tabled_powers; ++e) factors.emplace_back(power(e), prime);
    return factors;
  }();
  const int index = exponent + tabled_powers;
  return std::abs(exponent) <= tabled_powers ? table[static_cast<std::size_t>(index)](value)
                                             : f.mul(value, power(exponent));
}

/// The digit at an index of those that are written, or 0.
int digit_of(const Decimal& number, std::ptrdiff_t index) {
  const auto at = static_cast<std::size_t>(index);
  if (at < number.whole.size()) return number.whole[at] - '0';
  return index >= 0 && at - number.whole.size() < number.fraction.size()
             ? number.fraction[at - number.whole.size()] - '0'
             : 0;
}

double power_of_ten(int exponent) {
  static const auto table = [] {
    std::array<double, 2 * tabled_powers + 1> powers{};
    for (std::size_t i = 0; i < powers.size(); ++i)
      powers[i] = std::pow(10.0, static_cast<int>(i) - tabled_powers);
    return powers;
  }();
  const int index = exponent + tabled_powers;
  return std::abs(exponent) <= tabled_powers ? table[static_cast<std::size_t>(index)]
                                             : std::pow(10.0, exponent);
}

int scale_of(const Decimal& number) { return number.exponent - static_cast<int>(number.fraction.size()); }

}  // namespace

const Field& decimal_field() {
  static const Field& field = Field::of(prime);
  return field;
}

Element encode_decimal(const Decimal& number) {
  Element digits = 0;
  for (const std::string_view part : {number.whole, number.fraction}) {
    for (const char digit : part)
      digits = (digits >> 60 == 0 ? digits * 10 : multiply_mod(digits, 10, prime)) +
               static_cast<Element>(digit - '0');
  }
  const Element value = times_power_of_ten(digits % prime, scale_of(number));
  return number.negative ? decimal_field().neg(value) : value;
}

Element scaled_element(std::int64_t n, int exponent) {
  const Element value = times_power_of_ten(static_cast<Element>(std::abs(n)), exponent);
  return n < 0 ? decimal_field().neg(value) : value;
}

std::int64_t unscaled(Element value, int exponent) {
  const Element n = times_power_of_ten(value, -exponent);
  return n > prime / 2 ? -static_cast<std::int64_t>(prime - n) : static_cast<std::int64_t>(n);
}

std::string decode_decimal(Element value, int decimals) {
  const std::int64_t n = unscaled(value, -decimals);
  const bool negative = n < 0;
  std::string text = fmt::format("{:0{}}", std::abs(n), decimals + 1);
  text.insert(text.size() - static_cast<std::size_t>(decimals), ".");
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return negative ? "-" + text : text;
}

// The margin covers the rounding in the magnitude, which is a sum of products of doubles.
bool fits_decimal_field(double magnitude, int decimals) {
  return magnitude == 0 || magnitude * std::pow(10.0, decimals) < 0x1p60 * (1 - 1e-9);
}

int decimals_of(const Decimal& number) {
  int decimals = -scale_of(number);
  for (const std::string_view part : {number.fraction, number.whole}) {
    const auto last = part.find_last_not_of('0');
    decimals -= static_cast<int>(part.size() - (last + 1));
    if (last != std::string_view::npos) return std::max(decimals, 0);
  }
  return 0;
}

// Extremes are clamped, so that nothing that is not 0 is taken for 0, and no product is undefined.
double magnitude_of(const Decimal& number) {
  const auto as = [&](auto value) {
    for (const char digit : number.whole) value = value * 10 + (digit - '0');
    for (const char digit : number.fraction) value = value * 10 + (digit - '0');
    return static_cast<double>(value);
  };
  const double digits = number.whole.size() + number.fraction.size() <= 18 ? as(std::int64_t{0}) : as(0.0);
  if (digits == 0 || digits > 1e100) return std::min(digits, 1e100);
  return std::clamp(digits * power_of_ten(scale_of(number)), 1e-100, 1e100);
}

void DigitRange::include(const Decimal& number) {
  const int written = static_cast<int>(number.whole.size() + number.fraction.size());
  int first = 0;
  while (first < written && digit_of(number, first) == 0) ++first;
  if (first == written) return;
  int end = written;
  while (digit_of(number, end - 1) == 0) --end;
  top = std::max(top, scale_of(number) + written - first);
  bottom = std::min(bottom, scale_of(number) + written - end);
}

std::int64_t digits_at(const Decimal& number, int bottom, int count) {
  const std::ptrdiff_t end = std::ssize(number.whole) + number.exponent - bottom;
  std::int64_t n = 0;
  for (std::ptrdiff_t index = end - count; index < end; ++index) n = 10 * n + digit_of(number, index);
  return number.negative ? -n : n;
}

Element exact_element(const Decimal& number, const Field& field) {
  if (!number.negative && number.mark == 0 && number.exponent == 0 && number.whole.size() <= 19) {
    Element value = 0;
    for (const char digit : number.whole) value = value * 10 + static_cast<Element>(digit - '0');
    if (value < field.order()) return value;
  }
  const auto value = Fraction::parse(number.str());
  const auto size = value ? value->abs().to_unsigned() : std::nullopt;
  if (size && *size < field.order() && (!number.negative || *size == 0 || field.is_prime()))
    return number.negative ? field.neg(*size) : *size;
  throw InputError(fmt::format("{} is not an element of GF({}): expected a whole number from 0 to {}{}",
                               excerpt(number.str()), field.order(), field.order() - 1,
                               field.is_prime() ? ", or the negative of one" : ""));
}

}  // namespace jplt
