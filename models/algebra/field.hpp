// Finite fields, with tables for the small ones.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "models/base/argument.hpp"

namespace jplt {

/// An element of GF(p^m): the integer sum of c_i p^i, modulo the Conway polynomial.
using Element = std::uint64_t;
using Elements = boost::container::small_vector<Element, 16>;

struct PackedField;

/// GF(q), for each prime below 2^62 and each prime power up to 2^16.
class Field {
 public:
  /// The field of that order, which lives as long as the program. Throws InputError if none is served.
  static const Field& of(IntegerArgument order);
  static bool is_served(std::uint64_t q);

  [[nodiscard]] std::uint64_t order() const { return q_; }
  [[nodiscard]] std::uint64_t characteristic() const { return p_; }
  [[nodiscard]] bool is_prime() const { return p_ == q_; }
  /// Whether an element fits in a byte.
  [[nodiscard]] bool is_small() const { return q_ <= 256; }
  /// Tables for the vector kernels, or null where those do not apply.
  [[nodiscard]] const PackedField* packed() const { return packed_.get(); }

  /// As `GF(7)`.
  [[nodiscard]] std::string str() const;

  /// The element that an integer represents in arithmetic. A prime field reduces it, and any other takes only
  /// 0..q-1. Throws InputError for the rest, and for an unsigned number that has wrapped below 0.
  [[nodiscard]] Element element(IntegerArgument a) const {
    if (a.bits() < q_) [[likely]]
      return a.bits();
    return residue(a);
  }
  /// Each operand goes through element().
  [[nodiscard]] Element add(IntegerArgument a, IntegerArgument b) const {
    return unchecked_add(element(a), element(b));
  }
  [[nodiscard]] Element mul(IntegerArgument a, IntegerArgument b) const {
    return unchecked_mul(element(a), element(b));
  }
  [[nodiscard]] Element neg(IntegerArgument a) const { return unchecked_neg(element(a)); }
  [[nodiscard]] Element sub(IntegerArgument a, IntegerArgument b) const {
    return unchecked_add(element(a), neg(b));
  }
  /// Throws InputError for zero.
  [[nodiscard]] Element inv(IntegerArgument a) const { return unchecked_inv(element(a)); }
  [[nodiscard]] Element div(IntegerArgument a, IntegerArgument b) const {
    return unchecked_mul(element(a), inv(b));
  }
  /// A negative exponent gives a power of the inverse.
  [[nodiscard]] Element pow(IntegerArgument a, IntegerArgument exponent) const;

  /// For inner loops, whose operands are known to be below q.
  [[nodiscard]] Element unchecked_add(Element a, Element b) const {
    return is_small() ? sum_[a << 8 | b] : slow_add(a, b);
  }
  [[nodiscard]] Element unchecked_mul(Element a, Element b) const {
    return is_small() ? product_[a << 8 | b] : slow_mul(a, b);
  }
  [[nodiscard]] Element unchecked_neg(Element a) const {
    return is_prime() ? (a == 0 ? 0 : q_ - a) : unchecked_mul(a, p_ - 1);
  }
  [[nodiscard]] Element unchecked_sub(Element a, Element b) const {
    return unchecked_add(a, unchecked_neg(b));
  }
  [[nodiscard]] Element unchecked_inv(Element a) const {
    return is_small() && a != 0 ? inverse_[a] : slow_inv(a);
  }
  [[nodiscard]] Element unchecked_div(Element a, Element b) const {
    return unchecked_mul(a, unchecked_inv(b));
  }

 private:
  friend class Matrix;
  /// That of a placeholder matrix. It has no elements, so that any use of it is refused.
  static const Field none_;

  constexpr Field() : q_(0), p_(1) {}
  explicit Field(std::uint64_t q);
  [[nodiscard, gnu::cold]] Element residue(IntegerArgument a) const;
  /// As `expected an element of GF(7), from 0 to 6, found 9`.
  [[nodiscard]] std::string objection_to(IntegerArgument a) const;
  [[nodiscard]] Element slow_add(Element a, Element b) const;
  [[nodiscard]] Element slow_mul(Element a, Element b) const;
  [[nodiscard]] Element slow_inv(Element a) const;

  std::uint64_t q_;
  std::uint64_t p_;
  std::vector<std::uint8_t> sum_, product_, inverse_;
  std::vector<std::uint16_t> power_, logarithm_;
  std::shared_ptr<const PackedField> packed_;
};

}  // namespace jplt
