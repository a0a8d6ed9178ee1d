// The two ways to a verdict: all runs, and a sample of them.
#pragma once

#include "verifier/privacy/properties.hpp"

namespace jplt {

/// `exhaustive`, `reduced`, or whichever of them is cheaper. A limit gives Status::undecided.
Verdict decide_exactly(const Cell& cell, const Options& options, const Budget& budget,
                       std::span<const Property> properties = all_properties());

/// Draws runs until a view leaks. It never finds that a property holds.
Verdict decide_by_sampling(const Cell& cell, const Options& options, const Budget& budget);

/// A guess at whether one view's posterior can be found in a cell that is too large for all its runs.
bool sampling_may_reach(const Cell& cell);

}  // namespace jplt
