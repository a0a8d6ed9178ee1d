// Products of large matrices, for the server's answer and the user's decoding.
#pragma once

#include "models/algebra/matrix.hpp"

namespace jplt {

/// Multiplies many large matrices by one, on all threads. Its twin is multiply_scalar().
///
/// Over a prime field, entries are cut into limbs so short that sums of their products are exact in
/// doubles. Eigen forms those sums, and each is reduced once, at the end.
class Multiplier {
 public:
  explicit Multiplier(Matrix a);
  /// a b.
  Matrix operator()(const Matrix& b) const;

 private:
  void multiply_columns(const Matrix& b, std::size_t first, std::size_t count, Matrix& c) const;

  Matrix a_;
  std::size_t limbs_ = 1, limb_bits_ = 0;
  std::size_t span_ = 0;                     // so many products can be added exactly
  std::vector<std::vector<double>> panels_;  // `span_` columns of a each, limb above limb
};

inline Matrix product(const Matrix& a, const Matrix& b) { return Multiplier(a)(b); }

}  // namespace jplt
