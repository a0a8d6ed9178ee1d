#include "verifier/privacy/witness.hpp"

#include <algorithm>

#include "simulator/experiment/recovery.hpp"

namespace jplt {
namespace {

/// The tape goes on with the pads and then the order of the parts, as with_pads_and_order() draws them.
Run with_hidden_coins(const RecordedRun& run, const Elements& pads, const Positions& order) {
  Run witness = witness_of(run.demand, run.tape);
  witness.tape.insert(witness.tape.end(), pads.begin(), pads.end());
  const std::size_t parts = run.sent.parts;
  if (run.sent.aborted() || run.sent.relabel == Relabel::none || parts == 1) return witness;
  for (std::size_t j = 0; j < run.demand.U.columns() * parts; ++j)
    witness.tape.push_back((order.empty() ? j : order[j]) % parts);
  return witness;
}

}  // namespace

Run witness_of(const Demand& demand, const Tape& tape) { return {demand.W, demand.V, tape, demand.known}; }

Leak leak_of(const std::vector<Query>& of_member, const Positions& coalition, bool is_plain, Run run) {
  Leak leak;
  leak.run = std::move(run);
  for (const Query& query : of_member) {
    const std::vector<Matrix> blocks = query.blocks();
    leak.query.insert(leak.query.end(), blocks.begin(), blocks.end());
    if (!is_plain) leak.block_counts.push_back(blocks.size());
  }
  if (!is_plain) leak.coalition = coalition;
  return leak;
}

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

Leak find_leak(const Planner& planner, const Plan& plan, std::size_t coalition, const ViewClass& revealing) {
  const Shape& shape = plan.setting.shape;
  const Budget& budget = plan.context.budget;
  const auto likeliest = std::ranges::max_element(
      revealing.shares, {}, [](const Share& share) { return share.mass / share.copies; });
  ProbabilityProducts products(plan.context.weights);
  ViewNamer namer(plan.naming(), products);
  std::optional<Leak> leak;
  std::map<ColumnSet, Probability> posterior;
  replay(plan, likeliest->origin, [&](const RecordedRun& run) {
    namer.name(run.sent, [&](const NamedView& view) {
      if (leak || view.observer != coalition || !std::ranges::equal(view.key, revealing.key)) return;
      const ViewExample example = namer.example(run.sent, coalition);
      leak = leak_of(example.of_member, plan.experiment->observers[coalition], planner.is_plain(),
                     with_hidden_coins(run, example.pads, example.order));
      posterior = posterior_in(revealing, view.orbit, shape, budget);
    });
    return leak.has_value();
  });
  note_extremes(*leak, shape, [&](ColumnSet support) {
    if (mix(0, support) % 4096 == 0) budget.poll();
    return posterior.contains(support) ? posterior[support] : 0;
  });
  if (posterior[set_of(leak->run.W)] == leak->highest) leak->most_likely = leak->run.W;
  return *leak;
}

Loss find_loss(const Plan& plan, std::uint64_t demand) {
  Recovery recovery(plan.context.budget);
  std::optional<Elements> pads;
  const RecordedRun run = replay(plan, demand, [&](const RecordedRun& tried) {
    return (pads = recovery.failure(tried.sent, tried.demand)).has_value();
  });
  return {run.sent.aborted(), with_hidden_coins(run, *pads, {})};
}

}  // namespace jplt
