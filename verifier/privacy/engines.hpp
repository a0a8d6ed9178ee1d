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

/// Any of those engines, for a cell with servers, known messages, parts or pads. The others throw NotOneQuery
/// when they meet one.
void decide_for_coalitions(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                           Verdict& verdict);

/// Whether there is one server, and no path of the protocol looks at the known messages. Its queries are then
/// those of the cell without any.
bool ignores_known(const Cell& cell, const Budget& budget);

}  // namespace jplt
