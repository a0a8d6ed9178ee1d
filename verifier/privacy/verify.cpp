#include "verifier/privacy/verify.hpp"

#include "simulator/parallel/threads.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {

Verdict verify(const Cell& cell, const Options& options) {
  Verdict verdict = blank_verdict(cell);
  require_served(cell);
  const Budget budget(options.limits);
  with_threads(options.threads, [&] {
    verdict = options.engine == Engine::sample ? decide_by_sampling(cell, options, budget)
                                               : decide_exactly(cell, options, budget);
  });
  if (verdict.status == Status::decided && !verdict.parts) verdict.parts = 1;
  verdict.seconds = budget.elapsed();
  if (verdict.seconds > 0.02) release_memory();
  return verdict;
}

}  // namespace jplt
