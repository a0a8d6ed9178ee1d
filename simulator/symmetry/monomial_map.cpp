#include "simulator/symmetry/monomial_map.hpp"

#include <algorithm>
#include "models/algebra/linear.hpp"

namespace jplt {
namespace {

/// First `inner`, then `outer`.
Positions composed(const Positions& outer, Positions inner) {
  for (std::size_t& i : inner) i = outer[i];
  return inner;
}

}  // namespace

Matrix scaling_equations(const Matrix& from, const Matrix& checks) {
  Matrix equations(from.field(), 0, from.columns());
  for (std::size_t i = 0; i < checks.rows() && equations.rows() < from.columns(); ++i) {
    equations = row_space(stack(equations, scale_columns(from, checks.row(i))));
  }
  return equations;
}

MonomialMap::MonomialMap(const Positions& from_order, const Positions& to_order)
    : target(from_order.size()), factors(from_order.size(), 1) {
  for (std::size_t i = 0; i < target.size(); ++i) target[from_order[i]] = to_order[i];
}

MonomialMap MonomialMap::scaling(const Elements& factors) {
  MonomialMap map = relabelling(run_of(0, factors.size()));
  map.factors = factors;
  return map;
}

// Each indecomposable part of the code can be scaled by itself, and gives one row of the solutions.
void MonomialMap::fit_scaling(const Matrix& from, const Matrix& to, Coins* coins) {
  const Matrix parts = dual(scaling_equations(spread(from, target, target.size()), dual(to)));
  const Elements sizes = coins != nullptr ? coins->nonzero(to.field(), parts.rows(), Role::fixes_demand)
                                          : Elements(parts.rows(), 1);
  factors = (row_matrix(to.field(), sizes) * parts).row(0);
}

Matrix MonomialMap::operator()(const Matrix& a) const {
  return scale_columns(spread(a, target, target.size()), factors);
}

AutomorphismDraw::AutomorphismDraw(const Orbit& orbit) : places_(orbit.order.size()) {
  std::vector<Positions> generators = orbit.generators;
  for (std::size_t place = 0; place < places_; ++place) {
    std::vector<Positions> found{run_of(0, places_)};
    for (std::size_t i = 0; i < found.size(); ++i) {
      for (const Positions& generator : generators) {
        const Positions next = composed(generator, found[i]);
        if (std::ranges::none_of(found, [&](const Positions& known) { return known[place] == next[place]; }))
          found.push_back(next);
      }
    }
    if (found.size() > 1) transversals_.push_back(std::move(found));
    std::erase_if(generators, [&](const Positions& generator) { return generator[place] != place; });
  }
}

Positions AutomorphismDraw::operator()(Coins& coins, Role role) const {
  Positions drawn = run_of(0, places_);
  for (const auto& transversal : transversals_)
    drawn = composed(drawn, transversal[coins.pick(transversal.size(), role)]);
  return drawn;
}

}  // namespace jplt
