#include "verifier/privacy/witness.hpp"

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

Leak find_leak(const Plan& plan, const ViewSpec& view_spec, const QueryClass& telling) {
  QueryClassifier classifier(plan.setting, view_spec, plan.context.budget);
  const Share& likeliest = *std::ranges::max_element(
      telling.shares, {}, [](const Share& share) { return share.mass / share.copies; });
  const RecordedRun run = replay(plan, likeliest.origin, [&](const Demand&, const Query& query) {
    return classifier.matches(query, telling.key);
  });
  const Orbit orbit = classifier.orbit(run.query);
  Probability mass;
  for (const Share& share : telling.shares) mass += share.mass;
  std::map<ColumnSet, Probability> posterior;
  for (const Share& share : telling.shares) {
    const Probability each = share.mass / share.copies / mass;
    plan.context.budget.reserve(64 * static_cast<double>(share.copies));
    for (const ColumnSet places : orbit.images(share.support, plan.context.budget))
      posterior[orbit.to_columns(places)] = each;
  }
  Leak leak;
  leak.query = shown_blocks(run.query, view_spec, telling);
  leak.run = {run.demand.W, run.demand.V, run.tape};
  note_extremes(leak, plan.setting.shape, [&](ColumnSet support) {
    if (mix(0, support) % 4096 == 0) plan.context.budget.poll();
    return posterior.contains(support) ? posterior[support] : 0;
  });
  if (posterior[set_of(run.demand.W)] == leak.highest) leak.most_likely = run.demand.W;
  return leak;
}

Loss find_loss(const Plan& plan, std::uint64_t demand) {
  const RecordedRun run =
      replay(plan, demand, [](const Demand& wanted, const Query& query) { return !query.recovers(wanted); });
  return {run.query.aborted, {run.demand.W, run.demand.V, run.tape}};
}

}  // namespace jplt
