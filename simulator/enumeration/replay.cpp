#include "simulator/enumeration/replay.hpp"

#include "models/base/errors.hpp"

namespace jplt {

RecordedRun replay(const Plan& plan, std::uint64_t demand,
                   const std::function<bool(const RecordedRun&)>& wanted) {
  const MaskClass* ahead = plan.slices[demand / plan.vs_per_slice()].masks;
  RecordedRun run{plan.demand(demand).value(), {}, {}};
  EnumeratingCoins enumerator(plan.context);
  const auto make = [&](Coins& coins) {
    const auto masks = ahead != nullptr ? ahead->masks : plan.protocol.masks_in(plan.setting, coins);
    return masks && !coins.is_rejected() ? plan.protocol.query(run.demand, *masks, coins) : Query::abort();
  };
  bool found = false;
  const auto visit = [&](const Query& query, const Tape& tape, ProbabilityId /*weight*/) {
    run.tape = tape;
    run.sent.assign(query, run.demand);
    found = wanted(run);
    if (found) enumerator.stop();
  };
  const ProbabilityId scale =
      walk_with_tapes(enumerator, plan.residual, ahead != nullptr ? ahead->tape : Tape{}, make, visit);
  if (found || (scale == probability_zero && wanted(run))) return run;
  throw InputError(
      "on " + run.demand.str() +
      ", the protocol did not repeat what it sent before; it must draw all its randomness from the coins");
}

}  // namespace jplt
