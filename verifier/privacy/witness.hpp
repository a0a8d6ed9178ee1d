// Finds the run behind a failure, so that a user can replay it.
#pragma once

#include "simulator/enumeration/runner.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// Runs again a demand that leads to the class, and reads the class's posterior off the query it sends.
Leak find_leak(const Plan& plan, const ViewSpec& view_spec, const QueryClass& telling);
/// The first run of that demand which does not recover it.
Loss find_loss(const Plan& plan, std::uint64_t demand);

/// Fills in the first of the most likely supports, and the first of the least likely.
void note_extremes(Leak& leak, const Shape& shape, const std::function<Probability(ColumnSet)>& posterior);

/// As note_extremes(), for the query of the class that has this orbit. The leak has its run already.
void note_extremes(Leak& leak, const Shape& shape, const QueryClass& telling, const Orbit& orbit,
                   const Budget& budget);
/// A demand on the support that the class favours most.
std::uint64_t likeliest_origin(const QueryClass& telling);

/// Enters a sampled query and its run in the verdict, unless its posterior is uniform.
bool note_leak(Leak leak, const std::vector<Probability>& posterior, Verdict& verdict);
std::string nothing_sampled_leaks(std::uint64_t examined);

}  // namespace jplt
