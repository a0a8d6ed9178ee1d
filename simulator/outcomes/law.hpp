// The exact distribution of what one demand makes the server see.
#pragma once

#include <map>

#include "simulator/keys/server_view.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"

namespace jplt {

/// An exact distribution over what the server sees.
using Law = std::map<Key, Probability>;

/// Walks every outcome of `run`, and adds up the probabilities by name(outcome). `nothing` is the outcome
/// if all are rejected.
template <class Run, class Name, class Outcome>
Law law_of(EnumeratingCoins& enumerator, const ResidualSymmetry& residual, Run&& run, Name&& name,
           const Outcome& nothing) {
  std::map<std::pair<Key, ProbabilityId>, std::uint64_t> counts;
  const ProbabilityId scale =
      enumerator.walk(residual, run, [&](const Outcome& outcome, ProbabilityId weight) {
        ++counts[{name(outcome), weight}];
      });
  if (scale == probability_zero) return {{name(nothing), 1}};
  Law law;
  for (const auto& [outcome, count] : counts) {
    const Fraction weight = enumerator.products.pool()[enumerator.products.times(outcome.second, scale)];
    law[outcome.first] += count == 1 ? weight : weight * count;
  }
  return law;
}

}  // namespace jplt
