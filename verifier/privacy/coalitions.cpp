// The verdict on a cell with servers, known messages, parts or pads. A property holds if it holds for every
// coalition, and each figure is the worst over them.
#include <algorithm>
#include <cmath>

#include "models/random_coins.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/servers/coalition_study.hpp"
#include "verifier/privacy/conclusion.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/judge.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/privacy/witness.hpp"

namespace jplt {
namespace {

bool is_uniform_over(std::uint64_t pairs, const QueryClass& found) {
  const Share& first = found.shares[0];
  for (const Share& share : found.shares) {
    if (share.copies == first.copies ? share.mass != first.mass
                                     : share.mass * first.copies != first.mass * share.copies)
      return false;
    pairs -= share.copies;
  }
  return pairs == 0;
}

Leakage worst_of(const std::vector<Leakage>& coalitions) {
  Leakage worst = coalitions[0];
  for (const Leakage& one : coalitions) {
    for (const auto most :
         {&Leakage::queries, &Leakage::guess, &Leakage::leaking, &Leakage::nats, &Leakage::highest})
      worst.*most = std::max(worst.*most, one.*most);
    for (const auto least : {&Leakage::lowest, &Leakage::evenness})
      worst.*least = std::min(worst.*least, one.*least);
    worst.hides_each_index = worst.hides_each_index && one.hides_each_index;
  }
  return worst;
}

Run witness_run(const Demand& demand, const Tape& tape) { return {demand.W, demand.V, tape, demand.known}; }

class Coalitions {
 public:
  Coalitions(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
             Verdict& verdict)
      : protocol_(*cell.protocol),
        model_(model),
        setting_(setting_of(cell)),
        options_(options),
        context_(budget),
        team_(options.team != nullptr ? *options.team : Team::alone()),
        verdict_(verdict) {
    constexpr double few_runs_to_reduce = 30000;
    context_.sharing = {&team_, options.on_estimate};
    if (options.engine == Engine::sample) context_.sharing = {};
    const double reduce_from = options.engine == Engine::exhaustive ? HUGE_VAL
                               : options.engine == Engine::reduced  ? 0
                                                                    : few_runs_to_reduce;
    study_.emplace(protocol_, model, setting_, CoalitionStudy::Choices{cell.view, reduce_from}, context_);
  }

  void decide() {
    try {
      options_.engine == Engine::sample ? sample() : decide_by_table();
    } catch (const LimitReached&) {
      tell_method(true);
      throw;
    }
    tell_method(options_.engine == Engine::reduced || !protocol_.looks_ahead_in(setting_));
    if (verdict_.status == Status::empty) return;
    const ViewRules& rules = study_->rules();
    verdict_.symmetries = study_->reduction().group;
    verdict_.assumed = study_->reduction().assumed;
    verdict_.unchecked = !study_->is_checked();
    if (rules.parts() > 0) verdict_.parts = rules.parts();
    if ((rules.literal() | rules.coded()) != 0)
      verdict_.view = rules.literal() != 0 ? View::matrix : View::code;
    if (const auto entry = (*context_.ledger)[Cause::unversioned]) verdict_.unversioned = entry->file;
  }

 private:
  void tell_method(bool forfeits_matter) {
    if (options_.engine == Engine::automatic)
      verdict_.engine = study_->reduction().group == Symmetries{} ? Engine::exhaustive : Engine::reduced;
    if (forfeits_matter && protocol_.is_watched() && options_.engine != Engine::exhaustive)
      verdict_.forfeits =
          forfeits_of(*context_.ledger, model_.symmetries - protocol_.traits().symmetries, false);
  }

  [[nodiscard]] Leak leak_of(std::size_t coalition, const std::vector<Query>& of_member, Run run) const {
    Leak leak;
    leak.run = std::move(run);
    for (const Query& query : of_member) {
      const std::vector<Matrix> blocks = query.blocks();
      leak.query.insert(leak.query.end(), blocks.begin(), blocks.end());
      leak.block_counts.push_back(blocks.size());
    }
    leak.coalition = study_->coalitions()[coalition];
    return leak;
  }

  /// Nothing if the model has no V.
  std::optional<RunTotals> tabulate(std::uint64_t passes) {
    const Leakage none(setting_, setting_.supports());
    std::vector parts(study_->coalitions().size(), std::vector(worker_count(), none));
    std::atomic<bool> hides_known = true;
    const auto take = [&](std::size_t worker, std::size_t coalition, bool of_pairs, const QueryClass& found) {
      if (!of_pairs) return parts[coalition][worker].add(found);
      if (hides_known && !is_uniform_over(study_->pairs(), found)) hides_known = false;
    };
    std::optional<RunTotals> totals;
    for (std::uint64_t pass = 0; pass < passes; ++pass) {
      if (passes > 1) release_memory();
      totals = study_->run({pass, passes}, take);
      if (!totals) return std::nullopt;
    }
    leakages_.clear();
    for (auto& of_coalition : parts) {
      leakages_.push_back(pooled(std::move(of_coalition), team_));
      require_whole(leakages_.back(), protocol_);
    }
    hides_known_ = std::ranges::count(team_.share(hides_known ? "" : "no"), "no") == 0;
    return totals;
  }

  void decide_by_table() {
    std::optional<RunTotals> totals;
    in_enough_passes(team_, context_.budget, [&](std::uint64_t passes) { totals = tabulate(passes); });
    if (!totals) return conclude_empty(verdict_);
    const auto most = std::ranges::max_element(leakages_, {}, &Leakage::guess);
    if (const auto& telling = most->telling) {
      const auto coalition = static_cast<std::size_t>(most - leakages_.begin());
      const auto run = study_->run_that_shows(likeliest_origin(*telling), coalition, telling->key);
      verdict_.leak = leak_of(coalition, run.of_member, witness_run(run.demand, run.tape));
      note_extremes(*verdict_.leak, setting_.shape, *telling, run.orbit, context_.budget);
      verdict_.coalition = verdict_.leak->coalition;
    }
    if (totals->first_failure != RunTotals::no_failure) {
      const auto run = study_->run_that_fails(totals->first_failure);
      verdict_.loss = Loss{run.aborted, witness_run(run.demand, run.tape)};
    }
    conclude(worst_of(leakages_), *totals, verdict_);
    if (setting_.parties.known > 0 && verdict_.status == Status::decided)
      verdict_.side_privacy = hides_known_ ? Finding::holds : Finding::fails;
  }

  /// Each coalition's queries in one random run; none for an abort. False if the model has no V.
  bool draw(RandomCoins& coins, std::vector<CoalitionStudy::Given>& given, std::vector<Run>& runs) {
    const auto drawn = draw_demand(model_, setting_.shape, coins);
    if (!drawn) return false;
    const Demand demand = with_parties(*drawn, setting_.parties, coins);
    Recorder recorder(coins);
    const auto queries =
        settled(draw_query(protocol_, demand, recorder, [&] { recorder.tape.clear(); }), demand);
    const auto sent = queries ? std::optional(as_sent(*queries, recorder)) : std::nullopt;
    const Run run = witness_run(demand, recorder.tape);
    if (!verdict_.loss && (!sent || Recovery(context_.budget).failure(*sent, demand))) {
      verdict_.recoverability = Finding::fails;
      verdict_.loss = Loss{!sent, run};
    }
    for (std::size_t coalition = 0; sent && coalition < study_->coalitions().size(); ++coalition) {
      given.push_back({coalition, {}});
      for (const std::size_t server : study_->coalitions()[coalition])
        given.back().of_member.push_back(sent->each[server].query);
      runs.push_back(run);
    }
    return true;
  }

  // One pass over the runs gives the posteriors of a whole batch.
  void sample() {
    constexpr std::size_t batch = 1 << 14;
    const std::size_t coalitions = study_->coalitions().size();
    verdict_.examined = 0;
    RandomCoins coins(options_.seed, context_.budget);
    std::vector<CoalitionStudy::Given> given;
    std::vector<Run> runs;
    std::uint64_t backward_runs = 0;
    for (std::uint64_t drawn = 1; drawn <= options_.samples && !verdict_.leak; ++drawn) {
      if (!draw(coins, given, runs)) return conclude_empty(verdict_);
      verdict_.runs = drawn + backward_runs;
      if (given.empty() || (given.size() < batch && drawn < options_.samples)) continue;
      const auto posteriors = study_->posteriors(given);
      verdict_.runs = drawn + (backward_runs += study_->runs());
      for (std::size_t i = 0; i < given.size() && !verdict_.leak; ++i) {
        if (i % coalitions == 0) ++*verdict_.examined;
        note_leak(leak_of(given[i].coalition, given[i].of_member, runs[i]), posteriors[i], verdict_);
      }
      given.clear();
      runs.clear();
    }
    if (!verdict_.leak) {
      verdict_.reason = nothing_sampled_leaks(*verdict_.examined);
      return;
    }
    verdict_.coalition = verdict_.leak->coalition;
    if (setting_.parties.known > 0) verdict_.side_privacy = Finding::fails;
  }

  const Protocol& protocol_;
  const Model& model_;
  Setting setting_;
  const Options& options_;
  EnumerationContext context_;
  Team& team_;
  Verdict& verdict_;
  std::optional<CoalitionStudy> study_;
  std::vector<Leakage> leakages_;
  bool hides_known_ = true;
};

}  // namespace

void decide_for_coalitions(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                           Verdict& verdict) {
  Coalitions(cell, model, options, budget, verdict).decide();
}

}  // namespace jplt
