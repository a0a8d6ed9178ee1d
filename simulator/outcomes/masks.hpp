// The masks that a protocol draws before it reads the demand, orbit by orbit.
#pragma once

#include "models/tape.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"
#include "simulator/symmetry/canonical.hpp"

namespace jplt {

/// One orbit of the masks that a protocol draws.
struct MaskClass {
  std::optional<Masks> masks;  ///< nothing for an abort
  Tape tape;                   ///< gives these masks
  Probability probability;     ///< of the whole orbit
  Orbit orbit;
};

/// As EnumeratingCoins::walk(), with run(coins) and visit(outcome, tape, weight). Each tape begins with
/// `start`.
template <class Run, class Visit>
ProbabilityId walk_with_tapes(EnumeratingCoins& enumerator, const ResidualSymmetry& residual,
                              const Tape& start, Run run, Visit visit) {
  Recorder recorder(enumerator);
  const auto record = [&] {
    recorder.tape = start;
    recorder.notes.clear();
    auto outcome = run(recorder);
    if (recorder.take_rejection()) enumerator.reject();
    return outcome;
  };
  return enumerator.walk(residual, record, [&](const auto& outcome, ProbabilityId weight) {
    visit(outcome, recorder.tape, weight);
  });
}

/// Whether no mask has a row. No symmetry moves such masks, though their widths may carry numbers.
bool are_blank(const Masks& masks);

/// The protocol's query. A rejection in it is noted, since it reweighs the masks.
Query tracked_query(const Protocol& protocol, const Demand& demand, const Masks& masks,
                    EnumeratingCoins& coins);

/// One random draw of the masks, with the coins cut down by the group. A rejected draw gives nothing.
struct MaskProbe {
  MaskProbe(const Protocol& protocol, const Setting& setting, const Symmetries& group,
            EnumeratingCoins& enumerator, Coins& guide);

  std::optional<Masks> masks;
  double outcomes;  ///< an estimate of how many the draw has
};

/// Whether every draw gives blank masks, or an abort, as far as that shows without a fork.
enum class MaskUse { none, always_aborts, some };
MaskUse mask_use(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                 EnumerationContext& context);

/// For `one_mask`, see RunMonitor.
std::vector<MaskClass> mask_classes(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                                    EnumerationContext& context, bool one_mask = false);

/// An estimate of the outcomes that mask_classes() goes through.
double mask_outcomes(const Protocol& protocol, const Setting& setting, const Symmetries& group,
                     EnumerationContext& context, bool one_mask = false);

}  // namespace jplt
