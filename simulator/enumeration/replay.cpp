#include "simulator/enumeration/replay.hpp"

#include "models/base/errors.hpp"

namespace jplt {

RecordedRun replay(const Plan& plan, std::uint64_t demand,
                   const std::function<bool(const RecordedRun&)>& wanted) {
  const MaskClass* ahead = plan.slices[demand / plan.vs_per_slice()].masks;
  RecordedRun run{plan.demand(demand).value(), {}, {}};
  EnumeratingCoins enumerator(plan.context);
  Recorder recorder(enumerator);
  const auto make = [&] {
    recorder.tape = ahead != nullptr ? ahead->tape : Tape{};
    recorder.notes.clear();
    const auto masks = ahead != nullptr ? ahead->masks : plan.protocol.masks_in(plan.setting, recorder);
    Query query =
        masks && !recorder.is_rejected() ? plan.protocol.query(run.demand, *masks, recorder) : Query::abort();
    if (recorder.take_rejection()) enumerator.reject();
    return query;
  };
  bool found = false;
  const ProbabilityId scale =
      enumerator.walk(plan.residual, make, [&](const Query& query, ProbabilityId /*weight*/) {
        run.tape = recorder.tape;
        run.sent.assign(query, run.demand);
        found = wanted(run);
        if (found) enumerator.stop();
      });
  if (found || (scale == probability_zero && wanted(run))) return run;
  throw InputError(
      "on " + run.demand.str() +
      ", the protocol did not repeat what it sent before; it must draw all its randomness from the coins");
}

}  // namespace jplt
