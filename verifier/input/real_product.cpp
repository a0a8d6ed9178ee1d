#include "verifier/input/real_product.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

constexpr std::int64_t part_base = 10'000'000;
/// Digits of a Z that is not exact.
constexpr std::size_t shown_digits = 15;

Fraction ten_to(int exponent) {
  const Fraction power = Fraction(10).pow(static_cast<std::uint64_t>(std::abs(exponent)));
  return exponent < 0 ? 1 / power : power;
}

/// For a value below 2^61 in magnitude. The first guess has only the 53 bits of a double.
std::int64_t nearest_whole(const Fraction& value) {
  const std::int64_t guess = std::llround(value.to_double());
  return guess + std::llround((value - guess).to_double());
}

Element element_of(const Fraction& value) {
  const Field& field = decimal_field();
  const auto whole = [&](const Fraction& n) {
    Element element = 0;
    for (const char digit : n.abs().str())
      element = field.add(field.mul(element, 10), static_cast<Element>(digit - '0'));
    return n < 0 ? field.neg(element) : element;
  };
  return field.div(whole(value * value.denominator()), whole(value.denominator()));
}

/// Nothing if they never end.
std::optional<int> decimals_in(const Fraction& value) {
  int decimals = 0;
  for (Fraction bottom = value.denominator(); bottom != 1; ++decimals) {
    const Fraction next = (10 / bottom).denominator();
    if (next == bottom) return std::nullopt;
    bottom = next;
  }
  return decimals;
}

/// The digits after the point that Z can have, if all its digits fit in the field.
std::optional<int> whole_decimals(const Dataset& data, const Positions& support, const FractionRows& V) {
  int decimals = 0;
  double largest = 0;
  for (const auto& row : V) {
    double bound = 0;
    for (std::size_t j = 0; j < support.size(); ++j) {
      const Dataset::Attribute& column = data.message(support[j]);
      if (row[j].is_zero() || column.digits.is_empty()) continue;
      const auto own = decimals_in(row[j]);
      if (!own) return std::nullopt;
      decimals = std::max(decimals, *own + std::max(0, -column.digits.bottom));
      bound += std::clamp(row[j].abs().to_double(), 1e-100, 1e100) * column.largest;
      largest = std::max(largest, bound);
      if (!fits_decimal_field(largest, decimals)) return std::nullopt;
    }
  }
  return decimals;
}

using Parts = std::array<std::int64_t, ServerTable::most_parts>;

/// Carries, so that each part but the first is from 0 to part_base - 1.
Parts carried(Parts parts, std::size_t count) {
  for (std::size_t k = count - 1; k > 0; --k) {
    const std::int64_t carry = parts[k] / part_base - (parts[k] % part_base < 0 ? 1 : 0);
    parts[k] -= carry * part_base;
    parts[k - 1] += carry;
  }
  return parts;
}

void round_digits(std::string& digits) {
  digits.insert(0, "0");
  std::size_t end = digits.find_first_not_of('0');
  if (end == std::string::npos || (end += shown_digits) >= digits.size()) return;
  const bool up = digits[end] >= '5';
  std::fill(digits.begin() + static_cast<std::ptrdiff_t>(end), digits.end(), '0');
  while (up && ++digits[--end] > '9') digits[end] = '0';
}

/// The digits times 10^exponent, with no needless zero.
std::string with_point(std::string digits, int exponent) {
  const auto decimals = static_cast<std::size_t>(std::max(0, -exponent));
  digits.append(static_cast<std::size_t>(std::max(0, exponent)), '0');
  digits.insert(0, decimals + 1 - std::min(decimals + 1, digits.size()), '0');
  digits.insert(digits.size() - decimals, ".");
  digits.erase(0, std::min(digits.find_first_not_of('0'), digits.find('.') - 1));
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.back() == '.') digits.pop_back();
  return digits;
}

}  // namespace

ServerTable::ServerTable(const Dataset& data) {
  for (std::size_t i = 0; i < data.messages().size(); ++i) {
    const DigitRange& digits = data.message(i).digits;
    units_.push_back(digits.is_empty() ? 0 : std::max(digits.bottom, digits.top - part_digits));
    parts_ = std::max(parts_, static_cast<std::size_t>(
                                  std::min((digits.size() + part_digits - 1) / part_digits, most_parts)));
  }
}

Element ServerTable::element(const Decimal& number, std::size_t message, std::size_t part) const {
  return scaled_element(
      digits_at(number, units_[message] - part_digits * static_cast<int>(part), part_digits),
      units_[message]);
}

RealProduct::RealProduct(const Dataset& data, const Positions& support, const FractionRows& V)
    : table_(data),
      V_(decimal_field(), V.size(), support.size()),
      whole_decimals_(whole_decimals(data, support, V)) {
  for (std::size_t l = 0; l < V.size(); ++l) {
    for (std::size_t j = 0; j < support.size(); ++j) {
      if (whole_decimals_ || data.message(support[j]).digits.is_empty()) V_.set(l, j, element_of(V[l][j]));
    }
    if (!whole_decimals_) fit_row(l, data, support, V[l]);
  }
}

// A part of message j is n * 10^unit(j), with n below 10^7. Its coefficient is rounded to m * 10^(u -
// unit(j)), so that a part of Z is the sum of the m * n, times 10^u. The row's u is the least for which that
// sum fits.
void RealProduct::fit_row(std::size_t l, const Dataset& data, const Positions& support,
                          const std::vector<Fraction>& row) {
  std::vector<Fraction> weights(row.size());
  std::vector<double> reach(row.size());  // above each n
  double size = 0;
  double room = 0x1p60 * (1 - 1e-9);
  for (std::size_t j = 0; j < row.size(); ++j) {
    const DigitRange& digits = data.message(support[j]).digits;
    if (digits.is_empty() || row[j].is_zero()) continue;
    weights[j] = row[j] * ten_to(table_.unit(support[j]));
    reach[j] = std::pow(10.0, digits.top - table_.unit(support[j]));
    size += std::max(weights[j].abs().to_double(), 1e-305) * reach[j];
    room -= reach[j];
  }
  if (size > 1e290 || (size > 0 && size < 1e-280))
    throw InputError(fmt::format(
        "row {} of V gives a Z outside the range from 1e-280 to 1e290; scale V or the table", l + 1));
  const int unit = units_.emplace_back(size == 0 ? 0 : static_cast<int>(std::ceil(std::log10(size / room))));
  const Fraction per_unit = ten_to(-unit);
  double error = 0;
  for (std::size_t j = 0; j < row.size(); ++j) {
    if (weights[j].is_zero()) continue;
    const Fraction exact = weights[j] * per_unit;
    const std::int64_t m = nearest_whole(exact);
    V_.set(l, j, scaled_element(m, unit - table_.unit(support[j])));
    if (exact != m) ++rounded_;
    if (m == 0) lost_.emplace_back(l, support[j]);
    error += (exact - m).abs().to_double() * reach[j];
    if (data.message(support[j]).digits.size() > ServerTable::part_digits * ServerTable::most_parts) {
      if (std::find(cut_.begin(), cut_.end(), support[j]) == cut_.end()) cut_.push_back(support[j]);
    }
  }
  // The second term covers the digits that print() rounds away, and those below the last part.
  error_bound_ = std::max(error_bound_, error * std::pow(10.0, unit) + size * 1e-14);
}

std::size_t RealProduct::width() const {
  return whole_decimals_ ? 8 + static_cast<std::size_t>(*whole_decimals_) : shown_digits + 5;
}

Dataset::Encoding RealProduct::encoding(bool every_part) const {
  if (whole_decimals_ && !every_part)
    return {decimal_field(), 1,
            [](const Decimal& number, std::size_t, std::size_t) { return encode_decimal(number); }};
  return {decimal_field(), table_.parts(),
          [this](const Decimal& number, std::size_t message, std::size_t part) {
            return table_.element(number, message, part);
          }};
}

std::string RealProduct::print(const Matrix& Z, std::size_t l, std::size_t n) const {
  if (whole_decimals_) return decode_decimal(Z(l, n), *whole_decimals_);
  const std::size_t count = table_.parts();
  Parts parts{};
  for (std::size_t k = 0; k < count; ++k) parts[k] = unscaled(Z(l, n * count + k), units_[l]);
  const bool negative = carried(parts, count)[0] < 0;
  for (std::int64_t& part : parts) part = negative ? -part : part;
  parts = carried(parts, count);
  std::string digits = std::to_string(parts[0]);
  for (std::size_t k = 1; k < count; ++k) digits += fmt::format_int(part_base + parts[k]).c_str() + 1;
  if (!is_exact()) round_digits(digits);
  return (negative ? "-" : "") +
         with_point(std::move(digits), units_[l] - ServerTable::part_digits * static_cast<int>(count - 1));
}

}  // namespace jplt
