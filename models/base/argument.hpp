// The numbers that a protocol passes to the library.
//
// A parameter of type std::uint64_t would turn 0.5 into 0 and -1 into 2^64 - 1 without a word. These two
// types are made from any number, and keep its value or throw InputError. For an unsigned integer the first
// costs nothing.
#pragma once

#include <cstdint>
#include <string>
#include <type_traits>

namespace jplt {

class SizeArgument;

/// An integer, a floating-point number or a plain enum.
template <class T>
concept BuiltInNumber = !std::is_class_v<T> && std::is_convertible_v<T, std::uint64_t>;
/// An object that converts to a number, such as a std::atomic<int>.
template <class T>
concept NumberObject = std::is_class_v<std::remove_reference_t<T>> && std::is_convertible_v<T, std::uint64_t>;
template <class T>
concept OtherNumberObject = !std::is_same_v<std::remove_cvref_t<T>, SizeArgument> && NumberObject<T>;

/// An integer from -2^63 to 2^64 - 1. A floating-point number must be whole.
class IntegerArgument {
 public:
  IntegerArgument() = default;
  template <BuiltInNumber Number>
  [[gnu::always_inline]] IntegerArgument(Number number) {
    if constexpr (std::is_floating_point_v<Number> || sizeof(Number) > 8) {
      *this = of_real(static_cast<long double>(number));
    } else {
      bits_ = static_cast<std::uint64_t>(+number);
      if constexpr (std::is_signed_v<decltype(+number)>) negative_ = +number < 0;
    }
  }
  template <NumberObject Object>
  IntegerArgument(Object&& object) {  // NOLINT(bugprone-forwarding-reference-overload)
    if constexpr (requires { of_built_in(+object); }) {
      *this = of_built_in(+object);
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
    if (negative_) refuse_negative(*this);
    return bits_;
  }
  /// For messages.
  [[nodiscard]] std::string str() const;

 private:
  friend SizeArgument;
  template <BuiltInNumber Number>
  static IntegerArgument of_built_in(Number number) {
    return number;
  }
  static IntegerArgument of_real(long double number);
  [[noreturn]] static void refuse_negative(IntegerArgument number);

  std::uint64_t bits_ = 0;
  bool negative_ = false;
};

/// A count, a dimension or a position: an integer from 0 to 2^63 - 1.
class SizeArgument {
 public:
  SizeArgument() = default;
  template <BuiltInNumber Number>
  [[gnu::always_inline]] SizeArgument(Number number) : size_(size_of(number)) {}
  template <OtherNumberObject Object>
  SizeArgument(Object&& object) : size_(size_of(object)) {}  // NOLINT(bugprone-forwarding-reference-overload)

  operator std::size_t() const { return size_; }

 private:
  [[gnu::always_inline]] static std::size_t size_of(IntegerArgument number) {
    if (number.is_below_zero()) IntegerArgument::refuse_negative(number);
    return number.bits();
  }

  std::size_t size_ = 0;
};

}  // namespace jplt
