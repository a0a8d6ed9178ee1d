#include "verifier/privacy/conclusion.hpp"

#include <fmt/format.h>

#include <numbers>

namespace jplt {
namespace {

Finding finding_of(bool holds) { return holds ? Finding::holds : Finding::fails; }

}  // namespace

void conclude(const Leakage& leakage, const RunTotals& totals, Verdict& verdict) {
  Verdict& v = verdict;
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
  v.max_ratio = leakage.evenness.is_zero() ? Ratio{} : Ratio{1 / leakage.evenness};
  v.download = totals.rows / (1 - leakage.aborted);
  if (v.download->is_zero()) return;
  v.rate = v.shape.L / *v.download;
  compare_with_capacity(leakage.setting, v);
}

void compare_with_capacity(const Setting& setting, Verdict& v) {
  const auto capacity = setting.capacity();
  v.converse.reset();
  if (!capacity || !v.rate) return;
  v.converse = *v.rate == *capacity  ? Converse::tight
               : *v.rate < *capacity ? Converse::slack
                                     : Converse::exceeded;
  if (v.holds() && v.converse == Converse::exceeded) {
    throw InternalError(
        fmt::format("{} at {} seems private and recoverable at the rate {}, above the capacity {}",
                    v.protocol, setting.str(), v.rate->str(), capacity->str()));
  }
}

void conclude_private(const Setting& setting, const Probability& aborted, const RunTotals& totals,
                      Verdict& verdict) {
  Leakage none(setting, setting.supports());
  none.aborted = aborted;
  none.guess = none.highest = none.lowest = 1 / none.supports;
  conclude(none, totals, verdict);
  if (verdict.status == Status::decided) verdict.queries.reset();
}

void conclude_empty(Verdict& verdict) {
  verdict.status = Status::empty;
  verdict.runs = 0;
}

// `public-coins` and `linear` are of use only with masks, so only then is their loss worth a word.
std::vector<Forfeit> forfeits_of(const Ledger& ledger, const Symmetries& wanted, bool has_masks) {
  const Symmetries of_use = has_masks ? wanted : wanted - Symmetries{.public_coins = true, .linear = true};
  std::vector<Forfeit> forfeits;
  for (std::size_t i = 0; i < cause_count; ++i) {
    const auto cause = static_cast<Cause>(i);
    const bool folds = cause == Cause::late_reject || cause == Cause::mask_side;
    const Symmetries lost =
        (folds ? Symmetries{.public_coins = true, .linear = true} : cost_of(cause)) & of_use;
    if (const auto entry = ledger[cause]; entry && lost != Symmetries{})
      forfeits.push_back({lost, deed_of(cause), entry->file, entry->line});
  }
  return forfeits;
}

}  // namespace jplt
