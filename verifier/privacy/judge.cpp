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
  result.leakage = pooled(std::move(parts), team);
  return result;
}

}  // namespace

void in_enough_passes(Team& team, const Budget& budget, const std::function<void(std::uint64_t)>& work) {
  for (std::uint64_t passes = 1;; passes *= 2) {
    try {
      return team.together([&] { work(passes); });
    } catch (const LimitReached& limit) {
      if (limit.kind() != LimitReached::Kind::memory || passes == most_passes) throw;
      release_memory();
      budget.reserve(0);  // if it is not the table that fills the memory, passes cannot help
    }
  }
}

Leakage pooled(std::vector<Leakage> parts, Team& team) {
  for (std::size_t i = 1; i < parts.size(); ++i) parts[0].add(parts[i]);
  if (team.size() == 1) return parts[0];
  Leakage all(parts[0].setting, parts[0].supports);
  for (const std::string& packed : team.share(parts[0].pack())) all.add_packed(packed);
  return all;
}

void require_whole(const Leakage& leakage, const Protocol& protocol) {
  if (leakage.total == 1) return;
  throw InternalError(fmt::format("the runs of {} at {} have the total probability {}, not 1",
                                  protocol.traits().name, leakage.setting.str(), leakage.total.str()));
}

Judgement judge(const Plan& plan, const Enumeration& enumeration, ViewSpec view_spec, const Count& supports,
                Team& team) {
  std::optional<Judgement> result;
  in_enough_passes(team, plan.context.budget, [&](std::uint64_t passes) {
    result = judge_in_passes(plan, enumeration, view_spec, supports, team, passes);
  });
  require_whole(result->leakage, plan.protocol);
  return *result;
}

}  // namespace jplt
