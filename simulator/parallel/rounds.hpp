// Shares numbered jobs among the members of a team and their threads.
#pragma once

#include "models/base/budget.hpp"
#include "simulator/parallel/team.hpp"

namespace jplt {

/// Calls work(worker, job) for this member's share of the jobs; it returns the runs that it made, for the
/// report of progress. All members call `end_round` equally often, while no job is running, and last of all.
void run_in_rounds(std::uint64_t jobs, const Team& team, const Budget& budget,
                   const std::function<std::uint64_t(std::size_t, std::uint64_t)>& work,
                   const std::function<void()>& end_round);

}  // namespace jplt
