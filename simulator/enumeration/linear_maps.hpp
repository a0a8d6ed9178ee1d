// The symmetry `linear`: a proof of privacy for "demand plus mask" from a few runs for each mask.
//
// Let S be the span of the masks that the demand meets. If S + F^W is everything for each W, a linear map
// that keeps S takes any support's space to any other's, and the maps that also keep F^W act on F^K / S as
// all invertible maps do. So a block that contains S is uniform modulo S, whatever W is. With S the mask M of
// `augmented`, F^W meets M only in 0, all V are in one orbit, and one run decides the cell. docs/symmetry.md
// has the proof.
#pragma once

#include "simulator/enumeration/replay.hpp"
#include "simulator/enumeration/runner.hpp"
#include "simulator/plan/planner.hpp"

namespace jplt {

/// The protocol is private, and these are its other figures.
struct LinearProof {
  RunTotals totals;
  Probability aborted;
  double mask_classes = 0;             ///< see RunMonitor::spared_classes
  std::optional<Count> queries;        ///< known if each query is uniform over all codes of its dimension
  std::optional<RecordedRun> failure;  ///< a run that does not recover its demand
};

/// Nothing if the argument does not go through, which shows no leak. The model is II. Like any result, this
/// one counts only if the planner stands.
std::optional<LinearProof> prove_by_linear_maps(Planner& planner);

}  // namespace jplt
