#include <fmt/format.h>

#include <algorithm>
#include "models/random_coins.hpp"
#include "simulator/enumeration/trait_check.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/posterior/posterior_search.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/privacy/witness.hpp"

namespace jplt {
namespace {

bool hides_each_index(const std::vector<Probability>& posterior, const Shape& shape) {
  const auto supports = all_subsets(shape.K, shape.D);
  std::vector<Probability> inside(shape.K);
  for (std::size_t w = 0; w < supports.size(); ++w) {
    for (const std::size_t j : positions_of(supports[w])) inside[j] += posterior[w];
  }
  return std::ranges::count(inside, Fraction(shape.D, shape.K)) == std::ssize(inside);
}

/// False if the posterior is uniform.
bool note_leak(const SentQuery& query, const Run& run, const std::vector<Probability>& posterior,
               Verdict& verdict) {
  if (posterior.empty()) {
    throw InputError(
        fmt::format("{} sent {}, but does not send it again; it must draw all its randomness from the coins",
                    verdict.protocol, query.stacked().str()));
  }
  Leak leak{query.blocks, {}, {}, {}, {}, run};
  std::size_t next = 0;
  note_extremes(leak, verdict.shape, [&](ColumnSet /*support*/) { return posterior[next++]; });
  if (leak.highest == leak.lowest) return false;
  verdict.status = Status::decided;
  verdict.joint_privacy = Finding::fails;
  if (!hides_each_index(posterior, verdict.shape)) verdict.individual_privacy = Finding::fails;
  verdict.leak = leak;
  return true;
}

}  // namespace

void decide_by_sampling(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                        Verdict& verdict) {
  verdict.engine = Engine::sample;
  verdict.examined = 0;
  const View view = examined_view(cell);
  RandomCoins coins(options.seed, budget);
  PosteriorSearch backward(*cell.protocol, model, setting_of(cell), view, budget);
  const std::size_t batch = backward.prefers_batches() ? 1000 : 1;
  std::vector<SentQuery> queries;
  std::vector<Run> runs;
  bool literal = false;
  for (std::uint64_t drawn = 1; drawn <= options.samples && !verdict.leak; ++drawn) {
    const auto demand = draw_demand(model, cell.shape, coins);
    if (!demand) {
      verdict.status = Status::empty;
      return;
    }
    Recorder recorder(coins);
    const Query query = draw_query(*cell.protocol, *demand, recorder, [&] { recorder.tape.clear(); });
    const Run run{demand->W, demand->V, recorder.tape};
    if (cell.protocol->traits().contains_demand) require_contained(*cell.protocol, *demand, {}, query);
    if (!query.recovers(*demand) && !verdict.loss) {
      verdict.recoverability = Finding::fails;
      verdict.loss = Loss{query.aborted, run};
    }
    if (!query.aborted) {
      literal = literal || is_seen_literally(query, view);
      verdict.view = literal ? View::matrix : View::code;
      queries.push_back({as_sent(query, coins).blocks()});
      runs.push_back(run);
    }
    if (queries.size() < batch && drawn < options.samples) continue;
    const auto posteriors = backward.posteriors(queries);
    const auto reliance = backward.reliance();
    std::tie(verdict.symmetries, verdict.assumed, verdict.unversioned) =
        std::tie(reliance.symmetries, reliance.assumed, reliance.unversioned);
    verdict.unchecked = !reliance.checked;
    for (std::size_t i = 0; i < queries.size(); ++i) {
      ++*verdict.examined;
      if (note_leak(queries[i], runs[i], posteriors[i], verdict)) break;
    }
    verdict.runs = drawn + backward.runs();
    queries.clear();
    runs.clear();
  }
  if (!verdict.leak) {
    verdict.reason = fmt::format("none of {} sampled queries leaks, which proves nothing", *verdict.examined);
  }
}

}  // namespace jplt
