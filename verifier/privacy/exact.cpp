#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <set>

#include "models/random_coins.hpp"
#include "simulator/enumeration/spot_check.hpp"
#include "simulator/execution/live.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/judge.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/privacy/witness.hpp"

namespace jplt {
namespace {

/// Up to here, making every run is quicker than testing the symmetries.
constexpr double few_runs = 30000;

Finding finding_of(bool holds) { return holds ? Finding::holds : Finding::fails; }

/// One support of each orbit, and the images of the first under the generators. If all these give one law,
/// that law is invariant under the symmetries of the masks, and so every support gives it.
std::set<ColumnSet> supports_to_compare(const MaskClass& masks, const Shape& shape, const Budget& budget) {
  std::set<ColumnSet> supports;
  for (const auto& [support, copies] : support_classes(masks.orbit, shape, budget)) supports.insert(support);
  const ColumnSet first = masks.orbit.to_places(*supports.begin());
  for (const Positions& generator : masks.orbit.generators)
    supports.insert(masks.orbit.to_columns(image(generator, first)));
  return supports;
}

class Exact {
 public:
  Exact(const Cell& cell, const Model& model, const Options& options, const Budget& budget, Verdict& verdict)
      : protocol_(*cell.protocol),
        model_(model),
        setting_(setting_of(cell)),
        options_(options),
        context_(budget),
        team_(options.team != nullptr ? *options.team : Team::alone()),
        view_(examined_view(cell)),
        verdict_(verdict) {}

  void decide() {
    Symmetries group = protocol_.traits().symmetries & model_.symmetries;
    verdict_.engine = options_.engine != Engine::automatic  ? options_.engine
                      : group == Symmetries{} || is_small() ? Engine::exhaustive
                                                            : Engine::reduced;
    if (verdict_.engine == Engine::exhaustive) group = {};
    if (mask_use(protocol_, shape_, group, context_) == MaskUse::always_aborts) return abort_at_once();
    if (decide_with(group)) return;
    // The bases of a code do not move with its columns, so literal matrices among them fit no orbit.
    mixed_ = true;
    decide_with({.basis = group.basis});
  }

 private:
  bool is_small() {
    const double letters = model_.kind == Model::Kind::signs ? 2 : static_cast<double>(shape_.q);
    const double demands =
        choose(shape_.K, shape_.D) * std::pow(letters, static_cast<double>(shape_.L * shape_.D));
    if (demands > few_runs || protocol_.looks_ahead()) return false;
    try {
      EnumerationContext trial(context_.budget, few_runs);
      return Plan(protocol_, model_, setting_, {}, trial).runs() <= few_runs;
    } catch (const LimitReached& limit) {
      if (limit.kind() != LimitReached::Kind::size) throw;
      return false;
    }
  }

  /// The protocol gives up before it looks at the demand, so one run stands for all.
  void abort_at_once() {
    RandomCoins coins(1, context_.budget);
    const auto demand = draw_demand(model_, shape_, coins);
    if (!demand) return conclude_empty();
    Leakage all(setting_, 1);
    all.aborted = 1;
    verdict_.loss = Loss{true, {demand->W, demand->V, {}}};
    RunTotals one;
    one.runs = 1;
    conclude(all, one);
  }

  /// False if literal matrices and random bases turn out to be mixed.
  bool decide_with(Symmetries group) {
    const Plan plan(protocol_, model_, setting_, group, context_);
    group.public_coins = plan.group.public_coins && plan.masks && plan.runs() >= options_.public_coins_from;
    verdict_.symmetries = group;
    if (group != Symmetries{}) {
      spot_check(
          protocol_, model_, shape_, group, view_,
          [&](Coins& coins) { return plan.coefficients->any(coins); }, context_.budget);
    }
    if (group.public_coins && holds_with_public_coins(plan)) return true;
    verdict_.symmetries.public_coins = false;

    const Enumeration enumeration = prepare(plan);
    if (enumeration.matrices().is_zero()) {
      conclude_empty();
      return true;
    }
    const Judgement found = judge(plan, enumeration, {view_, plan.group, mixed_}, setting_.supports(), team_);
    if (found.totals.literal && found.totals.coded && !mixed_) return false;
    if (found.leakage.telling) verdict_.leak = find_leak(plan, found.view_spec, *found.leakage.telling);
    if (found.totals.first_failure != RunTotals::no_failure)
      verdict_.loss = find_loss(plan, found.totals.first_failure);
    conclude(found.leakage, found.totals);
    return true;
  }

  Enumeration prepare(const Plan& plan) const {
    if (options_.on_estimate) options_.on_estimate(plan.runs() / fastest_runs(plan));
    return {plan, team_.size()};
  }

  bool holds_with_public_coins(const Plan& plan) {
    const Plan whole = plan.restricted_to(plan.slices);
    context_.budget.expect(whole.runs(), fastest_runs(whole) * static_cast<double>(team_.size()), "runs");
    Leakage sum(setting_, setting_.supports());
    RunTotals totals;
    std::optional<Loss> loss;
    for (const MaskClass& masks : *plan.masks) {
      const auto supports = supports_to_compare(masks, shape_, context_.budget);
      std::vector<Slice> slices;
      slices.reserve(supports.size());
      for (const ColumnSet support : supports)
        slices.push_back({support, context_.weights.intern(Fraction(1, supports.size())), &masks});
      const Plan given = plan.restricted_to(std::move(slices));
      const Enumeration enumeration = prepare(given);
      if (enumeration.matrices().is_zero()) return false;
      Judgement found = judge(given, enumeration, {view_, given.group}, supports.size(), team_);
      if (found.leakage.telling) return false;
      if (!loss && found.totals.first_failure != RunTotals::no_failure)
        loss = find_loss(given, found.totals.first_failure);
      found.totals.rows *= masks.probability;
      totals.add(found.totals);
      sum.aborted += masks.probability * found.leakage.aborted;
    }
    if (totals.literal && totals.coded) return false;
    sum.guess = sum.highest = sum.lowest = 1 / sum.supports;
    verdict_.loss = loss;
    conclude(sum, totals);
    if (verdict_.status == Status::decided) verdict_.queries.reset();
    return true;
  }

  void conclude_empty() {
    verdict_.status = Status::empty;
    verdict_.runs = 0;
  }

  void conclude(const Leakage& leakage, const RunTotals& totals) {
    Verdict& v = verdict_;
    if (totals.coded && !totals.literal) v.view = View::code;
    v.runs = totals.runs;
    v.queries = leakage.queries;
    v.abort_probability = leakage.aborted;
    v.recoverability = finding_of(!v.loss);
    v.status = leakage.aborted == 1 ? Status::infeasible : Status::decided;
    if (v.status == Status::infeasible) return;
    v.joint_privacy = finding_of(leakage.leaking.is_zero());
    v.individual_privacy = finding_of(leakage.hides_each_index);
    v.guess_probability = leakage.guess;
    v.max_posterior = leakage.highest;
    v.min_posterior = leakage.lowest;
    v.leak_probability = leakage.leaking;
    v.leak_bits = leakage.nats.to_double() / std::numbers::ln2;
    v.download = totals.rows / (1 - leakage.aborted);
    if (v.download->is_zero()) return;
    v.rate = shape_.L / *v.download;
    const auto capacity = setting_.capacity();
    if (!capacity) return;
    v.converse = *v.rate == *capacity  ? Converse::tight
                 : *v.rate < *capacity ? Converse::slack
                                       : Converse::exceeded;
    if (v.holds() && v.converse == Converse::exceeded) {
      throw InternalError(
          fmt::format("{} at {} seems private and recoverable at the rate {}, above the capacity {}",
                      v.protocol, shape_.str(), v.rate->str(), v.capacity.str()));
    }
  }

  const Protocol& protocol_;
  const Model& model_;
  Setting setting_;
  const Shape& shape_ = setting_.shape;
  const Options& options_;
  EnumerationContext context_;
  Team& team_;
  View view_;
  Verdict& verdict_;
  bool mixed_ = false;
};

}  // namespace

void decide_exactly(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                    Verdict& verdict) {
  Exact(cell, model, options, budget, verdict).decide();
}

}  // namespace jplt
