// Looks for a counter-example to the symmetries that a protocol declares, before the engine relies on them.
#pragma once

#include "simulator/plan/plan.hpp"
#include "simulator/plan/test_demands.hpp"

namespace jplt {

/// Tests each assumed symmetry, and the roles of the coins, on as many test demands as it can afford. It
/// compares the exact distributions of what all servers get, where the known messages move with the support.
/// Throws InputError, with the counter-example, if one is false.
///
/// What has too many outcomes to compare in this cell is tested in the nearest smaller one. Returns false if
/// no cell was small enough.
bool spot_check(const Experiment& experiment, const Reduction& reduction, const DrawV& draw_v,
                ViewRules& rules, EnumerationContext& context);

/// Calls check(demands, tracker) for the experiment's cell, and then for smaller ones, largest first, until
/// it returns true.
bool check_in_some_cell(const Experiment& experiment, const DrawV& draw_v, EnumerationContext& context,
                        const std::function<bool(TestDemands, std::shared_ptr<SymmetryTracker>)>& check);

/// Whether the estimate is at most `most`. One that cannot be made is not.
bool is_within(double most, const std::function<double()>& estimate);

}  // namespace jplt
