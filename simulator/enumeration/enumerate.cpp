#include "simulator/enumeration/enumerate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "simulator/parallel/rounds.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

constexpr std::uint64_t few_classes = 64;

std::uint64_t parts(std::uint64_t whole, std::uint64_t step) { return (whole + step - 1) / step; }

}  // namespace

RunTotals totals_of_team(const RunTotals& own, Team& team) {
  RunTotals all;
  for (const std::string& letter :
       team.share(fmt::format("{} {:d} {:d} {:d} {} {}", own.runs, own.literal, own.coded, own.unexamined,
                              own.first_failure, own.rows.str()))) {
    RunTotals one;
    std::string rows;
    std::istringstream(letter) >> one.runs >> one.literal >> one.coded >> one.unexamined >>
        one.first_failure >> rows;
    one.rows = Fraction::parse(rows).value();
    all.add(one);
  }
  return all;
}

double fastest_runs(const Plan& plan) { return plan.is_outside ? 1e6 : plan.has_orbits() ? 2e6 : 3e7; }

Enumeration::Enumeration(const Plan& plan, std::size_t members) : plan_(plan) {
  const std::uint64_t vs = plan.coefficients->size();
  const double demands = static_cast<double>(plan.slices.size()) * static_cast<double>(vs);
  const double forks = plan.runs_per_demand();
  plan.context.budget.expect(demands * forks, fastest_runs(plan) * static_cast<double>(members), "runs");
  matrices_ = plan.coefficients->census(plan.context.budget);
  if (matrices_.is_zero()) return;
  for (const Count& size : plan.coefficients->sizes())
    v_weights_.push_back(plan.context.weights.intern(size / matrices_));
  if (!plan.masks) {
    EnumeratingCoins enumerator(plan.context);
    mask_scale_ = enumerator.walk(
        {}, [&] { return plan.protocol.masks_in(plan.setting, enumerator); },
        [](const auto&, ProbabilityId) {});
  }
  const double job_runs = plan.is_outside || plan.has_orbits() ? 2048 : 8192;
  const auto job_demands =
      static_cast<std::uint64_t>(std::max(1.0, std::min(job_runs / forks, demands / 64)));
  // Slices share the work of making each V, but an outside protocol gains more from long runs of V.
  slice_step_ =
      std::min<std::uint64_t>({plan.slices.size(), plan.is_outside ? 1U : 32U, parts(job_demands, 64)});
  v_step_ = std::min(vs, job_demands / slice_step_);
  slice_step_ = std::max(slice_step_, job_demands / v_step_);
  slice_jobs_ = parts(plan.slices.size(), slice_step_);
  jobs_ = slice_jobs_ * parts(vs, v_step_);
  // A larger class of V has fewer symmetries, and so more runs. Of a few, none should start last.
  if (v_step_ > 1 || vs > few_classes) return;
  for (std::uint64_t v = 0; v < vs; ++v) v_order_.push_back(v);
  const Coefficients& list = *plan.coefficients;
  std::ranges::stable_sort(v_order_, std::greater(),
                           [&](std::uint64_t v) { return list.sizes()[list.size_index(v)]; });
}

Job Enumeration::job(std::uint64_t number) const {
  const std::uint64_t slice = number % slice_jobs_ * slice_step_;
  const std::uint64_t v = v_order_.empty() ? number / slice_jobs_ * v_step_ : v_order_[number / slice_jobs_];
  return {slice, std::min<std::uint64_t>(slice + slice_step_, plan_.slices.size()), v,
          std::min(v + v_step_, plan_.coefficients->size())};
}

RunTotals Enumeration::run(const ViewSpec& view_spec, Team& team, Pass pass,
                           const std::function<void(std::size_t, const QueryClass&)>& take) const {
  const Budget& budget = plan_.context.budget;
  JointTable table(plan_.context.weights, budget);
  ShardRouter router(table, plan_.context.weights, team, pass);
  std::vector<std::unique_ptr<Runner>> runners(worker_count());
  run_in_rounds(
      jobs_, team, budget,
      [&](std::size_t worker, std::uint64_t number) {
        auto& runner = runners[worker];
        if (!runner) runner = std::make_unique<Runner>(plan_, view_spec, v_weights_, mask_scale_, router);
        const std::uint64_t before = runner->totals.runs;
        runner->run(job(number));
        return runner->totals.runs - before;
      },
      [&] {
        for (const auto& runner : runners) {
          if (runner) runner->flush();
        }
        router.deliver();
      });
  RunTotals totals;
  for (const auto& runner : runners) {
    if (runner) totals.add(runner->totals);
  }
  const QueryClassifier classifier(plan_.setting, view_spec, budget);
  parallel_for(JointTable::shard_count, [&](std::size_t worker, std::uint64_t shard) {
    classifier.harvest(table, shard, [&](const QueryClass& found) {
      budget.poll();
      take(worker, found);
    });
  });
  return totals_of_team(totals, team);
}

}  // namespace jplt
