#include "verifier/privacy/judge.hpp"

#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "simulator/external/json.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

constexpr std::uint64_t most_passes = 256;

/// Whether the class gives each value of the secret the same mass.
bool is_uniform(const ViewClass& found, const Secret& secret) {
  const Share& first = found.shares[0];
  std::uint64_t values = 0;
  for (const Share& share : found.shares) {
    if (share.copies == first.copies ? share.mass != first.mass
                                     : share.mass * first.copies != first.mass * share.copies)
      return false;
    values += share.copies;
  }
  return secret.values == values;
}

void add_class(Judgement& sum, const Experiment& experiment, std::size_t question, const ViewClass& found) {
  if (question < sum.leakages.size()) return sum.leakages[question].add(found);
  if (!sum.not_hidden.contains(question) && !is_uniform(found, *experiment.questions[question].secret))
    sum.not_hidden.insert(question);
  if (question > 0) return;
  for (const Share& share : found.shares) {
    sum.total += share.mass;
    if (found.aborted) sum.aborted += share.mass;
  }
}

/// The sum over each member's workers. All members call it.
Judgement pooled(const Judgement& none, std::vector<Judgement> parts, Team& team) {
  Judgement own = std::move(parts[0]);
  for (Judgement& part : std::span(parts).subspan(1)) {
    for (std::size_t i = 0; i < own.leakages.size(); ++i) own.leakages[i].add(part.leakages[i]);
    own.not_hidden.merge(part.not_hidden);
    own.total += part.total;
    own.aborted += part.aborted;
  }
  if (team.size() == 1) return own;
  nlohmann::json told = nlohmann::json::array({own.not_hidden, own.total, own.aborted});
  for (const Leakage& leakage : own.leakages) told.push_back(leakage.pack());
  Judgement all = none;
  for (const std::string& letter : team.share(told.dump())) {
    const auto one = nlohmann::json::parse(letter);
    all.not_hidden.merge(one[0].get<std::set<std::size_t>>());
    all.total += one[1].get<Probability>();
    all.aborted += one[2].get<Probability>();
    for (std::size_t i = 0; i < all.leakages.size(); ++i) all.leakages[i].add_packed(one[3 + i]);
  }
  return all;
}

std::optional<Judgement> judge_in_passes(Planner& planner, const Plan& plan, const Enumeration& enumeration,
                                         std::uint64_t passes) {
  Judgement none;
  none.leakages.assign(plan.experiment->coalitions, Leakage(plan.setting));
  std::vector parts(worker_count(), none);
  std::optional<RunTotals> totals;
  for (std::uint64_t pass = 0; pass < passes; ++pass) {
    if (passes > 1) release_memory();
    totals = enumeration.run(planner, {pass, passes},
                             [&](std::size_t worker, std::size_t question, const ViewClass& found) {
                               add_class(parts[worker], *plan.experiment, question, found);
                             });
    if (!totals) return std::nullopt;
  }
  Judgement all = pooled(none, std::move(parts), *plan.context.sharing.team);
  all.totals = *totals;
  if (!all.leakages.empty()) all.aborted = all.leakages[0].aborted;
  for (const Leakage& leakage : all.leakages) {
    all.total = leakage.total;
    if (all.total != 1) break;
  }
  if (all.total == 1) return all;
  throw InternalError(fmt::format("the runs of {} at {} have the total probability {}, not 1",
                                  plan.protocol.traits().name, plan.setting.str(), all.total.str()));
}

}  // namespace

std::optional<Judgement> judge(Planner& planner, const Plan& plan, const Enumeration& enumeration,
                               std::uint64_t least_passes) {
  for (std::uint64_t passes = least_passes;; passes *= 2) {
    try {
      std::optional<Judgement> found;
      plan.context.sharing.team->together(
          [&] { found = judge_in_passes(planner, plan, enumeration, passes); });
      return found;
    } catch (const LimitReached& limit) {
      if (limit.kind() != LimitReached::Kind::memory || passes >= most_passes) throw;
      release_memory();
      plan.context.budget.reserve(0);  // if it is not the table that fills the memory, passes cannot help
    }
  }
}

}  // namespace jplt
