#include <cmath>
#include <set>

#include "models/random_coins.hpp"
#include "simulator/enumeration/linear_maps.hpp"
#include "simulator/enumeration/trait_check.hpp"
#include "simulator/execution/live.hpp"
#include "verifier/privacy/conclusion.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/judge.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/privacy/witness.hpp"

namespace jplt {
namespace {

/// Up to here, making every run is quicker than testing the symmetries.
constexpr double few_runs = 30000;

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
      : cell_(cell),
        protocol_(*cell.protocol),
        model_(model),
        setting_(setting_of(cell)),
        options_(options),
        context_(budget),
        team_(options.team != nullptr ? *options.team : Team::alone()),
        view_(examined_view(cell)),
        verdict_(verdict) {
    context_.sharing = {&team_, options.on_estimate};
  }

  void decide() {
    try {
      choose_engine();
      // Each attempt that is given up has found a forfeit, or that literal matrices and random bases are
      // mixed.
      for (bool done = false; !done;) {
        reduction_ = grounds_->reduction();
        done = attempt();
      }
    } catch (const LimitReached&) {
      tell_forfeits(true);
      throw;
    }
    if (const auto entry = (*context_.ledger)[Cause::unversioned]) verdict_.unversioned = entry->file;
    tell_forfeits(options_.engine == Engine::reduced || !protocol_.looks_ahead_at(shape_));
  }

 private:
  void choose_engine() {
    const bool may_reduce =
        protocol_.is_watched() || (protocol_.traits().symmetries & model_.symmetries) != Symmetries{};
    verdict_.engine = options_.engine != Engine::automatic ? options_.engine
                      : may_reduce && !is_small()          ? Engine::reduced
                                                           : Engine::exhaustive;
    grounds_.emplace(protocol_, shape_, verdict_.engine == Engine::reduced ? model_.symmetries : Symmetries{},
                     context_);
  }

  bool is_small() {
    const double letters = model_.kind == Model::Kind::signs ? 2 : static_cast<double>(shape_.q);
    const double demands =
        choose(shape_.K, shape_.D) * std::pow(letters, static_cast<double>(shape_.L * shape_.D));
    EnumerationContext trial(context_.budget, few_runs, context_.ledger);
    return demands <= few_runs &&
           is_within(few_runs, [&] { return Plan({&protocol_}, model_, setting_, trial).runs(few_runs); });
  }

  void tell_forfeits(bool of_interest) {
    if (!of_interest || !protocol_.is_watched() || options_.engine == Engine::exhaustive) return;
    verdict_.forfeits = forfeits_of(*context_.ledger, model_.symmetries - protocol_.traits().symmetries,
                                    grounds_ && has_masks());
  }

  /// Whether the runs so far, on all members of the team, leave the reduction as it was.
  bool stands() {
    grounds_->agree(team_);
    return grounds_->reduction() == reduction_;
  }

  /// False if it must be made again.
  bool attempt() {
    verdict_.symmetries = verdict_.assumed = {};
    if (options_.engine == Engine::automatic && reduction_.group == Symmetries{})
      verdict_.engine = Engine::exhaustive;
    if (grounds_->mask_use() == MaskUse::always_aborts) return abort_at_once();
    const bool is_worth_proving =
        has_masks() || row_spaces() >= std::min(few_runs, options_.public_coins_from);
    const auto proof = is_worth_proving ? linear_proof() : std::nullopt;
    if (proof && (proof->queries || least_runs(*proof) >= options_.public_coins_from))
      return conclude_linear(*proof, proof->queries);
    if (!std::exchange(probed_, true)) grounds_->probe(model_);
    if (!stands()) return false;

    Reduction used = reduction_;
    // The bases of a code do not move with its columns, so literal matrices among them fit no orbit.
    if (mixed_) used.group = used.spent = {.basis = used.group.basis};
    used.assumed = used.assumed & used.group;
    Plan plan(used, model_, setting_, context_);
    if (plan.may_use_row_group() && plan.runs() >= options_.row_group_from) {
      plan.use_row_group();
      used.group.row_group = used.assumed.row_group = true;
    }
    const double runs = used.group.public_coins || proof ? plan.runs() : 0;
    const bool large = runs >= options_.public_coins_from;
    if (proof && (large || runs > few_runs) && stands())
      return conclude_linear(*proof, large ? std::nullopt : std::optional(count_queries(plan)));
    used.group.public_coins = plan.group.public_coins && plan.masks && large;
    used.assumed = used.assumed & used.group;
    if (!stands() || !check_assumptions(used, plan)) return false;
    if (used.group.public_coins && holds_with_public_coins(plan)) return true;
    return stands() && decide_by_table(plan);
  }

  [[nodiscard]] bool has_masks() const { return grounds_->mask_use() == MaskUse::some; }

  [[nodiscard]] double row_spaces() const { return code_count(shape_.q, shape_.D, shape_.L).to_double(); }

  /// About the fewest runs that a table of the queries would take. Finding a class of masks costs as much as
  /// many.
  [[nodiscard]] double least_runs(const LinearProof& proof) const {
    if (!has_masks())
      return row_spaces() / orbit_size(reduction_.group, shape_.q, shape_.D, shape_.D - 1, {}).to_double();
    return std::max({row_spaces(), row_spaces() * proof.mask_classes * choose(shape_.K, shape_.D),
                     1000 * proof.mask_classes});
  }

  void rest_on(const Symmetries& used) {
    verdict_.symmetries = used;
    verdict_.assumed = used & (reduction_.assumed | Symmetries{.row_group = true});
  }

  /// The protocol gives up before it looks at the demand, so one run stands for all.
  bool abort_at_once() {
    RandomCoins coins(1, context_.budget);
    const auto demand = draw_demand(model_, shape_, coins);
    if (!demand) {
      conclude_empty(verdict_);
      return true;
    }
    verdict_.loss = Loss{true, {demand->W, demand->V, {}}};
    RunTotals one;
    one.runs = 1;
    conclude_private(setting_, 1, one, verdict_);
    return true;
  }

  bool check_assumptions(const Reduction& used, const Plan& plan) {
    if (used.assumed == Symmetries{}) return true;
    try {
      verdict_.unchecked = !spot_check(used, model_, shape_, view_, matrices_of(plan), context_);
    } catch (const InputError&) {
      // A rejection may have made the laws for fixed masks differ, though those of the whole draw do not.
      if (grounds_->reduction() == reduction_) throw;
    }
    return stands();
  }

  static DrawV matrices_of(const Plan& plan) {
    return [&plan](Coins& coins) { return plan.coefficients->any(coins); };
  }

  /// Entries that went unexamined on the protocol's word must say no more than their code.
  void check_view(const RunTotals& totals, const Plan& plan) {
    const bool is_echelon_form = protocol_.is_watched() && !(*context_.ledger)[Cause::matrix];
    if (!totals.unexamined || cell_.view == View::code || is_echelon_form) return;
    if (!check_claims(protocol_, {.shows_code_only = true}, model_, shape_, matrices_of(plan), context_))
      verdict_.unchecked = true;
  }

  bool decide_by_table(const Plan& plan) {
    const Enumeration enumeration = prepare(plan);
    if (!stands()) return false;
    rest_on(plan.group - Symmetries{.public_coins = true});
    if (enumeration.matrices().is_zero()) {
      conclude_empty(verdict_);
      return true;
    }
    const Judgement found =
        judge(plan, enumeration, {view_, plan.group, mixed_, &protocol_.traits().row_group},
              setting_.supports(), team_);
    if (!stands()) return false;
    if (found.totals.literal && found.totals.coded && !std::exchange(mixed_, true)) return false;
    check_view(found.totals, plan);
    if (found.leakage.telling) verdict_.leak = find_leak(plan, found.view_spec, *found.leakage.telling);
    if (found.totals.first_failure != RunTotals::no_failure)
      verdict_.loss = find_loss(plan, found.totals.first_failure);
    conclude(found.leakage, found.totals, verdict_);
    return true;
  }

  Enumeration prepare(const Plan& plan) const {
    if (options_.on_estimate) options_.on_estimate(plan.runs() / fastest_runs(plan));
    return {plan, team_.size()};
  }

  std::optional<LinearProof> linear_proof() {
    if (!reduction_.group.linear) return std::nullopt;
    auto proof = prove_by_linear_maps(reduction_, shape_, view_, context_);
    return stands() ? proof : std::nullopt;
  }

  /// Given the masks, every support has been proved to send the same queries, so one will do.
  Count count_queries(Plan plan) {
    if (plan.masks) {
      plan.slices.clear();
      for (const MaskClass& drawn : *plan.masks)
        plan.slices.push_back(
            {set_of(run_of(0, shape_.D)), context_.weights.intern(drawn.probability), &drawn});
    }
    return judge(plan, prepare(plan), {view_, plan.group}, setting_.supports(), team_).leakage.queries;
  }

  bool conclude_linear(const LinearProof& proof, const std::optional<Count>& queries) {
    rest_on(reduction_.group);
    if (const auto& run = proof.failure)
      verdict_.loss = Loss{run->query.aborted, {run->demand.W, run->demand.V, run->tape}};
    conclude_private(setting_, proof.aborted, proof.totals, verdict_);
    if (queries) verdict_.queries = queries;
    return true;
  }

  bool holds_with_public_coins(const Plan& plan) {
    const Plan whole = plan.restricted_to(plan.slices);
    context_.budget.expect(whole.runs(), fastest_runs(whole) * static_cast<double>(team_.size()), "runs");
    Probability aborted;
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
      if (found.leakage.telling || !stands()) return false;
      if (!loss && found.totals.first_failure != RunTotals::no_failure)
        loss = find_loss(given, found.totals.first_failure);
      found.totals.rows *= masks.probability;
      totals.add(found.totals);
      aborted += masks.probability * found.leakage.aborted;
    }
    if (totals.literal && totals.coded) return false;
    check_view(totals, plan);
    rest_on(plan.group);
    verdict_.loss = loss;
    conclude_private(setting_, aborted, totals, verdict_);
    return true;
  }

  const Cell& cell_;
  const Protocol& protocol_;
  const Model& model_;
  Setting setting_;
  const Shape& shape_ = setting_.shape;
  const Options& options_;
  EnumerationContext context_;
  Team& team_;
  View view_;
  Verdict& verdict_;
  std::optional<Grounds> grounds_;
  Reduction reduction_;
  bool probed_ = false, mixed_ = false;
};

}  // namespace

void decide_exactly(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                    Verdict& verdict) {
  Exact(cell, model, options, budget, verdict).decide();
}

}  // namespace jplt
