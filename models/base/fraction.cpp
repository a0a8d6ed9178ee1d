#include "models/base/fraction.hpp"

#include <boost/multiprecision/gmp.hpp>
#include <cmath>
#include <cstdlib>
#include <new>
#include <ostream>
#include <utility>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

namespace mp = boost::multiprecision;
using Integer = mp::number<mp::gmp_int, mp::et_off>;
using Rational = mp::number<mp::gmp_rational, mp::et_off>;

constexpr std::size_t longest_number = 20000;
constexpr int largest_exponent = 9999;

std::optional<Integer> parse_digits(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  text.remove_prefix(std::min(text.find_first_not_of('0'), text.size() - 1));  // Boost reads "010" as octal
  return Integer(std::string(text));
}

bool take_minus(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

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

void* checked(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

}  // namespace

struct Fraction::Value {
  Rational exact;

  [[nodiscard]] Integer top() const { return mp::numerator(exact); }
  [[nodiscard]] Integer bottom() const { return mp::denominator(exact); }
  [[nodiscard]] bool is_whole() const { return mpz_cmp_ui(mpq_denref(exact.backend().data()), 1) == 0; }
};

Fraction::Fraction(Value&& value) {
  if (!value.exact.is_zero()) value_ = std::make_shared<const Value>(std::move(value));
}

Fraction::Fraction(const Fraction& numerator, const Fraction& denominator) {
  if (denominator.is_zero()) throw InputError("cannot divide " + numerator.str() + " by zero");
  *this = Fraction(Value{numerator.value().exact / denominator.value().exact});
}

Fraction Fraction::of_signed(std::int64_t value) { return value == 0 ? Fraction() : Fraction(Value{value}); }
Fraction Fraction::of_unsigned(std::uint64_t value) {
  return value == 0 ? Fraction() : Fraction(Value{value});
}

const Fraction::Value& Fraction::value() const {
  static const Value zero{0};
  return value_ ? *value_ : zero;
}

std::optional<Fraction> Fraction::parse(std::string_view text) {
  if (text.size() > longest_number) return std::nullopt;
  const int sign = take_minus(text) ? -1 : 1;
  if (const auto slash = text.find('/'); slash != std::string_view::npos) {
    const auto top = parse_digits(text.substr(0, slash));
    const auto bottom = parse_digits(text.substr(slash + 1));
    if (!top || !bottom || bottom->is_zero()) return std::nullopt;
    return Fraction(Value{Rational(*top * sign) / *bottom});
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
  return Fraction(Value{exponent < 0 ? Rational(*top * sign) / scale : Rational(*top * sign * scale)});
}

Fraction Fraction::of_double(double value) {
  if (!std::isfinite(value)) throw InputError("expected a finite number, found " + std::to_string(value));
  return Fraction(Value{Rational(value)});
}

std::string Fraction::str() const { return value().exact.str(); }

double Fraction::to_double() const { return rounded(value().top(), value().bottom()); }

double Fraction::quotient(const Fraction& a, const Fraction& b) {
  const Value& x = a.value();
  const Value& y = b.value();
  return x.is_whole() && y.is_whole() ? rounded(x.top(), y.top())
                                      : rounded(x.top() * y.bottom(), y.top() * x.bottom());
}

Fraction Fraction::make_whole(std::span<Fraction> all) {
  Integer common = 1;
  for (const Fraction& one : all) common = mp::lcm(common, one.value().bottom());
  for (Fraction& one : all)
    one = Fraction(Value{Rational(one.value().top() * (common / one.value().bottom()))});
  return Fraction(Value{Rational(common)});
}

std::optional<std::uint64_t> Fraction::to_unsigned() const {
  const Integer top = value().top();
  if (!value().is_whole() || top < 0 || top > UINT64_MAX) return std::nullopt;
  return top.convert_to<std::uint64_t>();
}

Fraction Fraction::denominator() const { return Fraction(Value{Rational(value().bottom())}); }

Fraction Fraction::pow(SizeArgument exponent) const {
  if (exponent > UINT32_MAX)
    throw InputError("cannot raise a fraction to the power " + std::to_string(exponent));
  const auto n = static_cast<unsigned>(exponent);
  return Fraction(Value{Rational(mp::pow(value().top(), n)) / mp::pow(value().bottom(), n)});
}

Fraction operator+(const Fraction& a, const Fraction& b) {
  if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
  return Fraction(Fraction::Value{a.value().exact + b.value().exact});
}

Fraction operator-(const Fraction& a) { return Fraction(Fraction::Value{-a.value().exact}); }

Fraction operator*(const Fraction& a, const Fraction& b) {
  return Fraction(Fraction::Value{a.value().exact * b.value().exact});
}

// Equality needs no cross product, which Boost's comparison would form.
bool operator==(const Fraction& a, const Fraction& b) {
  return mpq_equal(a.value().exact.backend().data(), b.value().exact.backend().data()) != 0;
}

std::strong_ordering operator<=>(const Fraction& a, const Fraction& b) {
  return a.value().exact.compare(b.value().exact) <=> 0;
}

void throw_if_fractions_outgrow_memory() {
  mp_set_memory_functions(
      [](std::size_t size) { return checked(std::malloc(size)); },
      [](void* old, std::size_t /*before*/, std::size_t size) { return checked(std::realloc(old, size)); },
      nullptr);
}

std::ostream& operator<<(std::ostream& out, const Fraction& a) { return out << a.str(); }

}  // namespace jplt
