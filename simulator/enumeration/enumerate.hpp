// Cuts a plan into jobs, runs them on all threads and ranks, and reads the joint table that results.
#pragma once

#include "simulator/enumeration/runner.hpp"

namespace jplt {

/// Makes every run of a plan, with its exact probability, and passes on the classes of queries.
class Enumeration {
 public:
  /// Throws LimitReached if the plan is clearly out of reach. `members` is the size of the team.
  Enumeration(const Plan& plan, std::size_t members);

  /// The number of V in the model.
  [[nodiscard]] const Count& matrices() const { return matrices_; }

  /// Calls take(worker, class) for this team member's queries of that pass. The totals are the team's.
  RunTotals run(const ViewSpec& view_spec, Team& team, Pass pass,
                const std::function<void(std::size_t, const QueryClass&)>& take) const;

 private:
  [[nodiscard]] Job job(std::uint64_t number) const;

  const Plan& plan_;
  Count matrices_;
  std::vector<ProbabilityId> v_weights_;
  ProbabilityId mask_scale_ = probability_one;
  std::uint64_t slice_step_ = 1, v_step_ = 1, slice_jobs_ = 0, jobs_ = 0;
  std::vector<std::uint64_t> v_order_;  // empty for the order of the list
};

/// The sum over the members, all of which call it.
RunTotals totals_of_team(const RunTotals& own, Team& team);

/// The most runs that one processor can make in a second; the hopeless are told by it.
double fastest_runs(const Plan& plan);

}  // namespace jplt
