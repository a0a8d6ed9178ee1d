// The engines. Each fills in a blank verdict, and throws LimitReached if it cannot finish.
#pragma once

#include "models/model.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// `exhaustive`, `reduced`, or whichever of them is cheaper.
void decide_exactly(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                    Verdict& verdict);

/// A guess at whether one query's posterior can be found in a cell that the exact engines gave up.
bool sampling_may_reach(const Cell& cell);

/// Draws queries until one leaks. It never finds that a property holds.
void decide_by_sampling(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                        Verdict& verdict);

}  // namespace jplt
