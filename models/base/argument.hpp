// The numbers that a protocol passes to the library.
//
// A parameter of type std::uint64_t would turn 0.5 into 0 and -1 into 2^64 - 1 without a word. These two
// types are made from any number, and keep its value or throw InputError. For an unsigned integer the first
// costs nothing.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <type_traits>

namespace jplt {

/// An integer from -2^63 to 2^64 - 1. A floating-point number must be whole.
class IntegerArgument {
 public:
  IntegerArgument() = default;
  template <std::convertible_to<std::uint64_t> Number>
  requires std::is_scalar_v<Number> ||(sizeof(Number) > 8 && !std::is_class_v<Number>)
      [[gnu::always_inline]] IntegerArgument(Number number) {
    if constexpr (std::is_floating_point_v<Number> || sizeof(Number) > 8) {
      *this = of_real(static_cast<long double>(number));
    } else {
      bits_ = static_cast<std::uint64_t>(number);
      if constexpr (std::is_signed_v<decltype(+number)>) negative_ = +number < 0;
    }
  }
  /// From a class that converts to a number, such as std::atomic<int>.
  template <std::convertible_to<std::uint64_t> Object>
  requires std::is_class_v<std::remove_reference_t<Object>> IntegerArgument(
      Object&& object) {  // NOLINT(bugprone-forwarding-reference-overload): it is constrained
    if constexpr (requires { IntegerArgument::of_scalar(+object); }) {
      *this = of_scalar(+object);
    } else {
      bits_ = static_cast<std::uint64_t>(object);
    }
  }

  /// The value modulo 2^64. That of a negative one is above every size and every element.
  [[nodiscard]] std::uint64_t bits() const { return bits_; }
  [[nodiscard]] bool is_negative() const { return negative_; }
  /// Whether it is negative, or is what an unsigned subtraction gives in place of a negative number.
  [[nodiscard]] bool is_below_zero() const { return bits_ >> 63 != 0; }
  /// The value. Throws InputError if it is negative.
  [[nodiscard]] std::uint64_t to_unsigned() const {
    if (negative_) refuse_negative();
    return bits_;
  }
  /// For messages.
  [[nodiscard]] std::string str() const;

 private:
  friend class SizeArgument;
  template <class Number>
  requires std::is_arithmetic_v<Number>
  static IntegerArgument of_scalar(Number number) { return number; }
  static IntegerArgument of_real(long double number);
  [[noreturn]] static void refuse_negative(IntegerArgument number);
  [[noreturn]] void refuse_negative() const { refuse_negative(*this); }

  std::uint64_t bits_ = 0;
  bool negative_ = false;
};

/// A count, a dimension or a position: an integer from 0 to 2^63 - 1.
class SizeArgument {
 public:
  SizeArgument() = default;
  template <class Number>
  requires std::is_convertible_v<Number, IntegerArgument> &&(!std::is_class_v<Number>)
      [[gnu::always_inline]] SizeArgument(Number number)
      : size_(size_of(number)) {}
  template <class Object>
  requires std::is_class_v<std::remove_reference_t<Object>> &&
      (!std::is_same_v<std::remove_cvref_t<Object>, SizeArgument>)&&std::is_convertible_v<
          Object, IntegerArgument> SizeArgument(Object&& object)  // NOLINT(bugprone-forwarding-reference-overload):
                                                                  // it is constrained
      : size_(size_of(object)) {}

  operator std::size_t() const { return size_; }

 private:
  [[gnu::always_inline]] static std::size_t size_of(IntegerArgument number) {
    if (number.is_below_zero()) IntegerArgument::refuse_negative(number);
    return number.bits();
  }

  std::size_t size_ = 0;
};

}  // namespace jplt
