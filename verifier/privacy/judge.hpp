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

}  // namespace jplt
