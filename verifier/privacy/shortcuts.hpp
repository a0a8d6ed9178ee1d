// Arguments that decide a cell with less work than the joint table of its views.
//
// Each returns nothing where it does not apply or does not go through, which shows no leak. Like any result,
// theirs count only if the planner stands afterwards. docs/symmetry.md has the proofs.
#pragma once

#include "simulator/plan/planner.hpp"
#include "verifier/privacy/properties.hpp"

namespace jplt {

/// An experiment, with what its runs have shown so far.
struct Trial {
  Trial(const Cell& cell, const Options& given, const Budget& budget, std::span<const Property> properties);

  /// All of a verdict that is known before its figures: the engine, the view, the parts, and what the runs
  /// have broken. It names these symmetries as used.
  [[nodiscard]] Verdict verdict(const Symmetries& used = {}, bool is_cut = false) const;

  CellExperiment experiment;
  const Options& options;
  EnumerationContext context;
  Planner planner;
  bool tried_without_known = false;
};

/// If the protocol never reads the known messages, the cell without them has the same figures.
std::optional<Verdict> by_ignoring_known(Trial& trial);
/// If the protocol gives up before it reads the demand, one run represents all.
std::optional<Verdict> by_early_abort(Trial& trial);
/// The symmetry `linear`; see linear_maps.hpp.
std::optional<Verdict> by_linear_maps(Trial& trial);
/// If the views are independent of the demand given the masks, they are so without them.
std::optional<Verdict> by_public_coins(Trial& trial);

}  // namespace jplt
