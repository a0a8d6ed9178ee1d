#include "verifier/privacy/judge.hpp"

#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

constexpr std::uint64_t most_passes = 256;

Judgement judge_in_passes(const Plan& plan, const Enumeration& enumeration, const ViewSpec& view_spec,
                          const Count& supports, Team& team, std::uint64_t passes) {
  Judgement result{{plan.setting, supports}, {}, view_spec};
  std::vector<Leakage> parts(worker_count(), result.leakage);
  for (std::uint64_t pass = 0; pass < passes; ++pass) {
    if (passes > 1) release_memory();
    result.totals =
        enumeration.run(view_spec, team, {pass, passes},
                        [&](std::size_t worker, const QueryClass& found) { parts[worker].add(found); });
  }
  for (std::size_t i = 1; i < parts.size(); ++i) parts[0].add(parts[i]);
  if (team.size() == 1) {
    result.leakage = parts[0];
  } else {
    for (const std::string& packed : team.share(parts[0].pack())) result.leakage.add_packed(packed);
  }
  return result;
}

}  // namespace

Judgement judge(const Plan& plan, const Enumeration& enumeration, ViewSpec view_spec, const Count& supports,
                Team& team) {
  std::optional<Judgement> result;
  for (std::uint64_t passes = 1; !result; passes *= 2) {
    try {
      team.together([&] { result = judge_in_passes(plan, enumeration, view_spec, supports, team, passes); });
    } catch (const LimitReached& limit) {
      if (limit.kind() != LimitReached::Kind::memory || passes == most_passes) throw;
      result.reset();
      release_memory();
      plan.context.budget.reserve(0);  // if it is not the table that fills the memory, passes cannot help
    }
  }
  if (result->leakage.total != 1) {
    throw InternalError(fmt::format("the runs of {} at {} have the total probability {}, not 1",
                                    plan.protocol.traits().name, plan.setting.shape.str(),
                                    result->leakage.total.str()));
  }
  return *result;
}

}  // namespace jplt
