// Monomial maps, which scale and relabel the columns, and the solver that finds one between two codes of an
// orbit.
#pragma once

#include "simulator/symmetry/canonical.hpp"

namespace jplt {

/// Independent linear equations in d that say: `from` diag(d) passes these parity checks.
Matrix scaling_equations(const Matrix& from, const Matrix& checks);

/// Carries matrices along a map that takes one code to another of its orbit.
struct MonomialMap {
  /// Place i of `from_order` goes to place i of `to_order`. The factors are left at 1.
  MonomialMap(const Positions& from_order, const Positions& to_order);
  static MonomialMap scaling(const Elements& factors);
  /// Column j goes to column target[j].
  static MonomialMap relabelling(const Positions& target) { return {run_of(0, target.size()), target}; }
  /// Sets factors that take `from` to `to`. With coins they are uniform over all that do.
  void fit_scaling(const Matrix& from, const Matrix& to, Coins* coins = nullptr);
  Matrix operator()(const Matrix& a) const;

  Positions target;  ///< column j goes to column target[j]
  Elements factors;  ///< which is then scaled by factors[target[j]]
};

/// Draws uniformly from the permutations that keep an orbit's representative.
class AutomorphismDraw {
 public:
  explicit AutomorphismDraw(const Orbit& orbit);
  Positions operator()(Coins& coins, Role role) const;

 private:
  std::size_t places_;
  /// For each place that can move while those before it stay, one permutation for each image.
  std::vector<std::vector<Positions>> transversals_;
};

}  // namespace jplt
