// Finite fields, with tables for the small ones.
#pragma once

#include <boost/container/small_vector.hpp>
#include <cstdint>
#include <memory>
#include <vector>

namespace jplt {

/// An element of GF(p^m): the integer sum of c_i p^i, modulo the Conway polynomial.
using Element = std::uint64_t;
using Elements = boost::container::small_vector<Element, 16>;

struct PackedField;

/// GF(q), for each prime below 2^62 and each prime power up to 2^16.
class Field {
 public:
  /// The field of that order, which lives as long as the program. Throws InputError if none is served.
  static const Field& of(std::uint64_t q);
  static bool is_served(std::uint64_t q);

  [[nodiscard]] std::uint64_t order() const { return q_; }
  [[nodiscard]] std::uint64_t characteristic() const { return p_; }
  [[nodiscard]] bool is_prime() const { return p_ == q_; }
  /// Whether an element fits in a byte.
  [[nodiscard]] bool is_small() const { return q_ <= 256; }
  /// Tables for the vector kernels, or null where those do not apply.
  [[nodiscard]] const PackedField* packed() const { return packed_.get(); }

  [[nodiscard]] Element add(Element a, Element b) const {
    return is_small() ? sum_[a << 8 | b] : slow_add(a, b);
  }
  [[nodiscard]] Element mul(Element a, Element b) const {
    return is_small() ? product_[a << 8 | b] : slow_mul(a, b);
  }
  [[nodiscard]] Element neg(Element a) const { return is_prime() ? (a == 0 ? 0 : q_ - a) : mul(a, p_ - 1); }
  [[nodiscard]] Element sub(Element a, Element b) const { return add(a, neg(b)); }
  /// Throws InputError for zero.
  [[nodiscard]] Element inv(Element a) const { return is_small() && a != 0 ? inverse_[a] : slow_inv(a); }
  [[nodiscard]] Element div(Element a, Element b) const { return mul(a, inv(b)); }
  [[nodiscard]] Element pow(Element a, std::uint64_t exponent) const;

 private:
  explicit Field(std::uint64_t q);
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
