#include "verifier/privacy/verify.hpp"

#include "models/algebra/counting.hpp"
#include "simulator/parallel/team.hpp"
#include "simulator/parallel/threads.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {

Verdict verify(const Cell& cell, const Options& options) {
  Verdict verdict = blank_verdict(cell);
  const Model& model = Model::named(verdict.model);
  if (!cell.protocol->serves(cell.shape))
    throw InputError(verdict.protocol + " was not made for " + cell.shape.str());
  const Budget budget(options.limits);
  const auto decide = [&] {
    verdict.engine = options.engine;
    require_few_subsets(cell.shape.K, cell.shape.D);
    if (model.count(cell.shape) == Count(0)) {
      verdict.status = Status::empty;
      verdict.runs = 0;
    } else {
      (options.engine == Engine::sample ? decide_by_sampling : decide_exactly)(cell, model, options, budget,
                                                                               verdict);
    }
  };
  try {
    with_threads(options.threads,
                 [&] { (options.team != nullptr ? *options.team : Team::alone()).together(decide); });
  } catch (const LimitReached& limit) {
    Verdict open = blank_verdict(cell);
    open.engine = verdict.engine;
    open.reason = limit.what();
    open.limit = limit.kind();
    open.forfeits = verdict.forfeits;
    if (verdict.engine == Engine::sample) {
      std::tie(open.examined, open.loss, open.recoverability) =
          std::tie(verdict.examined, verdict.loss, verdict.recoverability);
    }
    verdict = open;
  }
  verdict.seconds = budget.elapsed();
  if (verdict.seconds > 0.02) release_memory();
  return verdict;
}

}  // namespace jplt
