// Makes a run of a plan again, with the coins that give it.
#pragma once

#include "simulator/plan/plan.hpp"

namespace jplt {

struct RecordedRun {
  Demand demand;
  Tape tape;
  Transcript sent;
};

/// The first run of the demand with that number which is wanted. Throws InputError if there is none.
RecordedRun replay(const Plan& plan, std::uint64_t demand,
                   const std::function<bool(const RecordedRun&)>& wanted);

}  // namespace jplt
