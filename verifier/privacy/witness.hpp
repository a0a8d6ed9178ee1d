// Finds the run behind a failure, so that a user can replay it.
#pragma once

#include "simulator/enumeration/enumerate.hpp"
#include "simulator/enumeration/replay.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// Runs again a demand that leads to the class, and reads the class's posterior off the view that it gives.
Leak find_leak(const Planner& planner, const Plan& plan, std::size_t coalition, const ViewClass& revealing);
/// The first run of that demand which does not recover it.
Loss find_loss(const Plan& plan, std::uint64_t demand);

Run witness_of(const Demand& demand, const Tape& tape);
/// What the servers of a coalition got in a run, with no posteriors yet. A plain setting names no coalition.
Leak leak_of(const std::vector<Query>& of_member, const Positions& coalition, bool is_plain, Run run);
/// Fills in the first of the most likely supports, and the first of the least likely.
void note_extremes(Leak& leak, const Shape& shape, const std::function<Probability(ColumnSet)>& posterior);

}  // namespace jplt
