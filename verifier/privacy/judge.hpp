// From a plan to its leakage, in as many passes as memory asks for.
#pragma once

#include "simulator/enumeration/enumerate.hpp"
#include "verifier/privacy/leakage.hpp"

namespace jplt {

struct Judgement {
  Leakage leakage;
  RunTotals totals;
  ViewSpec view_spec;
};

/// Makes the runs of a plan and sums up their leakage, for W uniform over `supports` supports. Where the
/// joint table does not fit in memory, it takes several passes over the runs, each for a share of the
/// queries. Throws InternalError unless the probabilities add up to exactly 1.
Judgement judge(const Plan& plan, const Enumeration& enumeration, ViewSpec view_spec, const Count& supports,
                Team& team);

/// The steps of that. This calls work(passes) with more and more passes, until the memory suffices.
void in_enough_passes(Team& team, const Budget& budget, const std::function<void(std::uint64_t)>& work);
/// The sum over each member's workers. All members call it.
Leakage pooled(std::vector<Leakage> parts, Team& team);
/// Throws InternalError unless the probabilities sum to 1.
void require_whole(const Leakage& leakage, const Protocol& protocol);

}  // namespace jplt
