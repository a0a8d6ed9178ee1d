// Exact rational numbers, in which every probability and count is held.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "models/base/argument.hpp"

namespace jplt {

/// An exact rational number of any size, always reduced.
///
/// It hides GMP and Boost.Multiprecision, whose headers would add seconds to each file that includes this
/// one.
class Fraction {
 public:
  Fraction() = default;
  template <std::signed_integral T>
  Fraction(T value) : Fraction(of_signed(value)) {}
  template <std::unsigned_integral T>
  Fraction(T value) : Fraction(of_unsigned(value)) {}
  Fraction(const Fraction& numerator, const Fraction& denominator);

  /// Reads `77/339`, `-2`, `0.25` or `1e3`.
  static std::optional<Fraction> parse(std::string_view text);
  /// The exact value of a finite double.
  static Fraction of_double(double value);
  /// Multiplies all by their least common denominator, and returns that.
  static Fraction make_whole(std::span<Fraction> all);
  /// (a / b).to_double(), without the work of reducing it. b is positive.
  static double quotient(const Fraction& a, const Fraction& b);

  [[nodiscard]] std::string str() const;
  [[nodiscard]] double to_double() const;
  /// The value, if it is an integer in 0..2^64-1.
  [[nodiscard]] std::optional<std::uint64_t> to_unsigned() const;
  [[nodiscard]] Fraction denominator() const;
  [[nodiscard]] Fraction pow(SizeArgument exponent) const;
  [[nodiscard]] Fraction abs() const { return *this < 0 ? -*this : *this; }
  [[nodiscard]] bool is_zero() const { return !value_; }

  friend Fraction operator+(const Fraction& a, const Fraction& b);
  friend Fraction operator-(const Fraction& a);
  friend Fraction operator-(const Fraction& a, const Fraction& b) { return a + -b; }
  friend Fraction operator*(const Fraction& a, const Fraction& b);
  friend Fraction operator/(const Fraction& a, const Fraction& b) { return {a, b}; }
  friend bool operator==(const Fraction& a, const Fraction& b);
  friend std::strong_ordering operator<=>(const Fraction& a, const Fraction& b);
  friend std::ostream& operator<<(std::ostream& out, const Fraction& a);
  Fraction& operator+=(const Fraction& b) { return *this = *this + b; }
  Fraction& operator-=(const Fraction& b) { return *this = *this - b; }
  Fraction& operator*=(const Fraction& b) { return *this = *this * b; }
  Fraction& operator/=(const Fraction& b) { return *this = *this / b; }

 private:
  struct Value;
  explicit Fraction(Value&& value);
  static Fraction of_signed(std::int64_t value);
  static Fraction of_unsigned(std::uint64_t value);
  [[nodiscard]] const Value& value() const;

  std::shared_ptr<const Value> value_;  // null for zero
};

/// GMP ends the process if it gets no memory. After this it throws std::bad_alloc, for all its users in the
/// process, so the library leaves that choice to the program.
void throw_if_fractions_outgrow_memory();

using Probability = Fraction;
/// A whole number that cannot wrap.
using Count = Fraction;

}  // namespace jplt
