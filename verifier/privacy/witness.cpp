#include "verifier/privacy/witness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/random_coins.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/posterior/posterior_search.hpp"

namespace jplt {
namespace {

/// The echelon form stands for a code, unless that very matrix is judged apart.
std::vector<Matrix> shown_blocks(const Query& query, const ViewSpec& view_spec, const QueryClass& telling) {
  if (query.aborted || is_seen_literally(query, view_spec.view)) return query.blocks();
  std::vector<Matrix> blocks = query.blocks();
  for (Matrix& block : blocks) reduce(block);
  Query sent = query;
  sent.G = SentQuery{blocks}.stacked();
  sent.basis = Basis::literal;
  for (RandomCoins coins(1);; sent = as_sent(query, coins)) {
    Key key;
    write_key(sent, View::matrix, key);
    if (std::ranges::count(telling.exceptions, key) == 0) return sent.blocks();
  }
}

bool hides_each_index(const std::vector<Probability>& posterior, const Shape& shape) {
  const auto supports = all_subsets(shape.K, shape.D);
  std::vector<Probability> inside(shape.K);
  for (std::size_t w = 0; w < supports.size(); ++w) {
    for (const std::size_t j : positions_of(supports[w])) inside[j] += posterior[w];
  }
  return std::ranges::count(inside, Fraction(shape.D, shape.K)) == std::ssize(inside);
}

}  // namespace

void note_extremes(Leak& leak, const Shape& shape, const std::function<Probability(ColumnSet)>& posterior) {
  leak.highest = -1;
  leak.lowest = 2;
  Support W = run_of(0, shape.D);
  do {
    const Probability chance = posterior(set_of(W));
    if (chance > leak.highest) std::tie(leak.highest, leak.most_likely) = std::tie(chance, W);
    if (chance < leak.lowest) std::tie(leak.lowest, leak.least_likely) = std::tie(chance, W);
  } while (next_subset(W, shape.K));
}

void note_extremes(Leak& leak, const Shape& shape, const QueryClass& telling, const Orbit& orbit,
                   const Budget& budget) {
  auto posterior = posterior_in(telling, orbit, budget);
  note_extremes(leak, shape, [&](ColumnSet support) {
    if (mix(0, support) % 4096 == 0) budget.poll();
    return posterior.contains(support) ? posterior[support] : 0;
  });
  if (posterior[set_of(leak.run.W)] == leak.highest) leak.most_likely = leak.run.W;
}

std::uint64_t likeliest_origin(const QueryClass& telling) {
  return std::ranges::max_element(telling.shares, {},
                                  [](const Share& share) { return share.mass / share.copies; })
      ->origin;
}

bool note_leak(Leak leak, const std::vector<Probability>& posterior, Verdict& verdict) {
  if (posterior.empty()) {
    throw InputError(
        fmt::format("{} sent {}, but does not send it again; it must draw all its randomness from the coins",
                    verdict.protocol, SentQuery{leak.query}.stacked().str()));
  }
  std::size_t next = 0;
  note_extremes(leak, verdict.shape, [&](ColumnSet /*support*/) { return posterior[next++]; });
  if (leak.highest == leak.lowest) return false;
  verdict.status = Status::decided;
  verdict.joint_privacy = Finding::fails;
  if (!hides_each_index(posterior, verdict.shape)) verdict.individual_privacy = Finding::fails;
  verdict.leak = std::move(leak);
  return true;
}

std::string nothing_sampled_leaks(std::uint64_t examined) {
  if (examined == 1) return "the one sampled query does not leak, which proves nothing";
  return fmt::format("none of {} sampled queries leaks, which proves nothing", examined);
}

Leak find_leak(const Plan& plan, const ViewSpec& view_spec, const QueryClass& telling) {
  QueryClassifier classifier(plan.setting, view_spec, plan.context.budget);
  const RecordedRun run = replay(plan, likeliest_origin(telling), [&](const Demand&, const Query& query) {
    return classifier.matches(query, telling.key);
  });
  Leak leak;
  leak.query = shown_blocks(run.query, view_spec, telling);
  leak.run = {run.demand.W, run.demand.V, run.tape};
  note_extremes(leak, plan.setting.shape, telling, classifier.orbit(run.query), plan.context.budget);
  return leak;
}

Loss find_loss(const Plan& plan, std::uint64_t demand) {
  const RecordedRun run =
      replay(plan, demand, [](const Demand& wanted, const Query& query) { return !query.recovers(wanted); });
  return {run.query.aborted, {run.demand.W, run.demand.V, run.tape}};
}

}  // namespace jplt
