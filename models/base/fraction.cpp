#include "models/base/fraction.hpp"

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <numeric>
#include <ostream>
#include <utility>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::cpp_int_backend<>, mp::et_off>;

constexpr std::size_t longest_number = 20000;
constexpr int largest_exponent = 9999;

std::optional<Integer> parse_digits(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  Integer value;
  for (const char digit : text) value = value * 10 + (digit - '0');  // Boost reads "010" as octal
  return value;
}

bool take_minus(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

/// Takes a >= b some steps along Euclid's algorithm: all that their leading words settle, or else one. This
/// is Lehmer's method; see Knuth, The Art of Computer Programming, 4.5.2.
void take_euclid_steps(Integer& a, Integer& b) {
  const auto shift = mp::msb(a) - 61;
  auto x = (a >> shift).convert_to<std::int64_t>();
  auto y = (b >> shift).convert_to<std::int64_t>();
  std::array<std::int64_t, 2> first{1, 0};  // what a and b become, as combinations of the two
  std::array<std::int64_t, 2> second{0, 1};
  while (y + second[0] != 0 && y + second[1] != 0) {
    const std::int64_t quotient = (x + first[0]) / (y + second[0]);
    if (quotient != (x + first[1]) / (y + second[1])) break;
    x = std::exchange(y, x - quotient * y);
    first = std::exchange(second, {first[0] - quotient * second[0], first[1] - quotient * second[1]});
  }
  if (first[1] == 0) {
    a %= b;
    a.swap(b);
  } else {
    Integer next = a * first[0] + b * first[1];
    b = a * second[0] + b * second[1];
    a.swap(next);
  }
}

/// Of a number and a positive one. Boost 1.74's own goes a bit at a time.
Integer common_factor(const Integer& a, const Integer& b) {
  if (b == 1) return 1;
  Integer high = mp::abs(a);
  Integer low = b;
  if (high < low) high.swap(low);
  while (low > UINT64_MAX) take_euclid_steps(high, low);
  if (low.is_zero()) return high;
  const auto word = low.convert_to<std::uint64_t>();
  return std::gcd(word, (high % word).convert_to<std::uint64_t>());
}

Integer without(const Integer& a, const Integer& factor) { return factor == 1 ? a : a / factor; }

/// The nearest double. A remainder sets the last of 62 or 63 bits, so that no near tie is taken for one.
double rounded(const Integer& top, const Integer& bottom) {
  if (top.is_zero()) return 0;
  const Integer size = mp::abs(top);
  const int shift = 62 - static_cast<int>(mp::msb(size)) + static_cast<int>(mp::msb(bottom));
  Integer scaled;
  Integer rest;
  mp::divide_qr(shift > 0 ? size << shift : size, shift < 0 ? bottom << -shift : bottom, scaled, rest);
  const std::uint64_t bits = scaled.convert_to<std::uint64_t>() | (rest.is_zero() ? 0U : 1U);
  return top.sign() * std::ldexp(static_cast<double>(bits), -shift);
}

}  // namespace

// A pair of integers, since Boost 1.74's cpp_rational compares by continued fractions, slowly.
struct Fraction::Value {
  Integer top;
  Integer bottom;
};

Fraction::Fraction(Value value) {
  if (value.top.is_zero()) return;
  if (value.bottom != 1) {
    Integer common = common_factor(value.top, mp::abs(value.bottom));
    if (value.bottom < 0) common = -common;
    if (common != 1) {
      value.top /= common;
      value.bottom /= common;
    }
  }
  value_ = std::make_shared<const Value>(std::move(value));
}

Fraction Fraction::of_reduced(Value value) {
  Fraction made;
  if (!value.top.is_zero()) made.value_ = std::make_shared<const Value>(std::move(value));
  return made;
}

Fraction::Fraction(const Fraction& numerator, const Fraction& denominator) {
  if (denominator.is_zero()) throw InputError("cannot divide " + numerator.str() + " by zero");
  const Value& b = denominator.value();
  *this = numerator * of_reduced({b.top < 0 ? -b.bottom : b.bottom, mp::abs(b.top)});
}

Fraction Fraction::of_signed(std::int64_t value) { return Fraction(Value{value, 1}); }
Fraction Fraction::of_unsigned(std::uint64_t value) { return Fraction(Value{value, 1}); }

const Fraction::Value& Fraction::value() const {
  static const Value zero{0, 1};
  return value_ ? *value_ : zero;
}

std::optional<Fraction> Fraction::parse(std::string_view text) {
  if (text.size() > longest_number) return std::nullopt;
  const int sign = take_minus(text) ? -1 : 1;
  if (const auto slash = text.find('/'); slash != std::string_view::npos) {
    const auto top = parse_digits(text.substr(0, slash));
    const auto bottom = parse_digits(text.substr(slash + 1));
    if (!top || !bottom || bottom->is_zero()) return std::nullopt;
    return Fraction(Value{*top * sign, *bottom});
  }
  int exponent = 0;
  if (const auto e = text.find_first_of("eE"); e != std::string_view::npos) {
    std::string_view tail = text.substr(e + 1);
    const bool minus = take_minus(tail);
    const auto size = parse_digits(tail);
    if (!size || *size > largest_exponent) return std::nullopt;
    exponent = size->convert_to<int>() * (minus ? -1 : 1);
    text = text.substr(0, e);
  }
  std::string digits(text);
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<int>(digits.size() - point);
  }
  const auto top = parse_digits(digits);
  if (!top) return std::nullopt;
  const Integer scale = mp::pow(Integer(10), static_cast<unsigned>(std::abs(exponent)));
  return exponent < 0 ? Fraction(Value{*top * sign, scale}) : Fraction(Value{*top * sign * scale, 1});
}

Fraction Fraction::of_double(double value) {
  if (!std::isfinite(value)) throw InputError("expected a finite number, found " + std::to_string(value));
  int exponent = 0;
  const Integer top = static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), 53));
  exponent -= 53;
  const Integer scale = Integer(1) << std::abs(exponent);
  return exponent < 0 ? Fraction(Value{top, scale}) : Fraction(Value{top * scale, 1});
}

std::string Fraction::str() const {
  return value().bottom == 1 ? value().top.str() : value().top.str() + "/" + value().bottom.str();
}

double Fraction::to_double() const { return rounded(value().top, value().bottom); }

double Fraction::quotient(const Fraction& a, const Fraction& b) {
  const auto& x = a.value();
  const auto& y = b.value();
  return x.bottom == y.bottom ? rounded(x.top, y.top) : rounded(x.top * y.bottom, y.top * x.bottom);
}

Fraction Fraction::make_whole(std::span<Fraction> all) {
  Integer common = 1;
  for (const Fraction& one : all) {
    const Integer& bottom = one.value().bottom;
    if (bottom == common) continue;
    if (const Integer rest = common % bottom; !rest.is_zero()) common *= bottom / common_factor(rest, bottom);
  }
  for (Fraction& one : all) one = of_reduced({one.value().top * (common / one.value().bottom), 1});
  return of_reduced({common, 1});
}

std::optional<std::uint64_t> Fraction::to_unsigned() const {
  if (value().bottom != 1 || value().top < 0 || value().top > UINT64_MAX) return std::nullopt;
  return value().top.convert_to<std::uint64_t>();
}

Fraction Fraction::denominator() const { return Fraction(Value{value().bottom, 1}); }

Fraction Fraction::pow(SizeArgument exponent) const {
  const auto n = static_cast<unsigned>(exponent);
  return Fraction(Value{mp::pow(value().top, n), mp::pow(value().bottom, n)});
}

// Sums and products cancel before they multiply. A short fraction
// then meets a long one in linear time.
Fraction operator+(const Fraction& a, const Fraction& b) {
  if (a.is_zero()) return b;
  if (b.is_zero()) return a;
  const auto& x = a.value();
  const auto& y = b.value();
  if (x.bottom == y.bottom) return Fraction(Fraction::Value{x.top + y.top, x.bottom});
  const Integer shared = common_factor(x.bottom, y.bottom);
  const Integer only_x = without(x.bottom, shared);
  const Integer top = x.top * without(y.bottom, shared) + y.top * only_x;
  const Integer common = common_factor(top, shared);
  return Fraction::of_reduced({without(top, common), only_x * without(y.bottom, common)});
}

Fraction operator-(const Fraction& a) { return Fraction::of_reduced({-a.value().top, a.value().bottom}); }

Fraction operator*(const Fraction& a, const Fraction& b) {
  const auto& x = a.value();
  const auto& y = b.value();
  if (x.bottom == 1 && y.bottom == 1) return Fraction::of_reduced({x.top * y.top, 1});
  const Integer first = common_factor(x.top, y.bottom);
  const Integer second = common_factor(y.top, x.bottom);
  return Fraction::of_reduced(
      {without(x.top, first) * without(y.top, second), without(x.bottom, second) * without(y.bottom, first)});
}

bool operator==(const Fraction& a, const Fraction& b) {
  return a.value().top == b.value().top && a.value().bottom == b.value().bottom;
}

std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
  const auto& x = a.value();
  const auto& y = b.value();
  if (x.bottom == y.bottom) return x.top.compare(y.top) <=> 0;
  return (x.top * y.bottom).compare(y.top * x.bottom) <=> 0;
}

std::ostream& operator<<(std::ostream& out, const Fraction& a) { return out << a.str(); }

}  // namespace jplt
