#include "verifier/privacy/verify.hpp"

#include "models/algebra/counting.hpp"
#include "simulator/parallel/team.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/servers/demand_list.hpp"
#include "verifier/privacy/conclusion.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {

namespace {

/// False if the known messages might mend a wrong decoding. S is uniform given W whatever is sent, so it is
/// hidden just if W is.
bool add_known(const Cell& cell, Verdict& v) {
  if (v.loss && !v.loss->aborted) return false;
  const Setting setting = setting_of(cell);
  if (v.leak) v.leak->run.known = first_known(setting, v.leak->run.W);
  if (v.loss) v.loss->run.known = first_known(setting, v.loss->run.W);
  v.side_privacy = v.joint_privacy;
  compare_with_capacity(setting, v);
  return true;
}

void decide_by_any_engine(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                          Verdict& verdict) {
  Team& team = options.team != nullptr ? *options.team : Team::alone();
  const Verdict blank = verdict;
  try {
    bool done = false;
    team.together([&] {
      require_few_subsets(cell.shape.K, cell.shape.D);
      if (model.count(cell.shape) == Count(0)) {
        conclude_empty(verdict);
        done = true;
      } else if (cell.parties.is_default() || ignores_known(cell, budget)) {
        (options.engine == Engine::sample ? decide_by_sampling : decide_exactly)(
            {cell.protocol, cell.shape, cell.model, cell.view}, model, options, budget, verdict);
        done = cell.parties.is_default() || add_known(cell, verdict);
      }
    });
    if (done) return;
  } catch (const NotOneQuery&) {  // NOLINT(bugprone-empty-catch): the engine below takes such runs
  }
  verdict = blank;
  team.together([&] { decide_for_coalitions(cell, model, options, budget, verdict); });
}

}  // namespace

bool ignores_known(const Cell& cell, const Budget& budget) {
  if (cell.parties.servers > 1) return false;
  EnumerationContext context(budget);
  return survey(*cell.protocol, cell.shape, context).complete && !(*context.ledger)[Cause::reads_known];
}

Verdict verify(const Cell& cell, const Options& options) {
  Verdict verdict = blank_verdict(cell);
  const Model& model = Model::named(verdict.model);
  require_served(cell);
  const Budget budget(options.limits);
  verdict.engine = options.engine;
  try {
    with_threads(options.threads, [&] { decide_by_any_engine(cell, model, options, budget, verdict); });
    if (verdict.status == Status::decided && !verdict.parts) verdict.parts = 1;
    if (verdict.joint_privacy == Finding::fails && verdict.coalition.empty()) verdict.coalition = {0};
  } catch (const LimitReached& limit) {
    // What a computation had found when it was cut may rest on steps that it did not reach.
    Verdict open = blank_verdict(cell);
    open.engine = verdict.engine;
    open.reason = limit.what();
    open.limit = limit.kind();
    open.forfeits = verdict.forfeits;
    open.examined = verdict.examined;
    verdict = open;
  }
  verdict.seconds = budget.elapsed();
  if (verdict.seconds > 0.02) release_memory();
  return verdict;
}

}  // namespace jplt
