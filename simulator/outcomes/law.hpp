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
Law law_of(Walker& walker, const Gauge& gauge, Run&& run, Name&& name, const Outcome& nothing) {
  std::map<std::pair<Key, Weight>, std::uint64_t> counts;
  const Weight scale = walker.walk(gauge, run, [&](const Outcome& outcome, Weight weight) {
    ++counts[{name(outcome), weight}];
  });
  if (scale == weight_zero) return {{name(nothing), 1}};
  Law law;
  for (const auto& [outcome, count] : counts) {
    const Fraction weight = walker.scales.pool()[walker.scales.times(outcome.second, scale)];
    law[outcome.first] += count == 1 ? weight : weight * count;
  }
  return law;
}

}  // namespace jplt
