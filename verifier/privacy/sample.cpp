#include "models/random_coins.hpp"
#include "simulator/enumeration/linear_maps.hpp"
#include "simulator/enumeration/trait_check.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/posterior/posterior_search.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/privacy/witness.hpp"

namespace jplt {
namespace {

/// The symmetries, if `linear` shows that every query has the uniform posterior.
std::optional<Symmetries> posteriors_are_uniform(const Cell& cell, const Model& model, const Budget& budget) {
  if (!model.symmetries.linear || !cell.protocol->is_watched() || cell.protocol->looks_ahead_at(cell.shape))
    return std::nullopt;
  EnumerationContext context(budget);
  const Grounds grounds(*cell.protocol, cell.shape, model.symmetries, context);
  const Reduction reduction = grounds.reduction();
  const bool proved =
      reduction.group.linear && prove_by_linear_maps(reduction, cell.shape, examined_view(cell), context);
  return proved && grounds.reduction() == reduction ? std::optional(reduction.group) : std::nullopt;
}

}  // namespace

// Without a query that narrows the demands down, one posterior takes all the runs of the cell. With masks, it
// takes all their relabellings. And it takes the law of a demand for each support, which may be all the
// classes there are.
bool sampling_may_reach(const Cell& cell) {
  constexpr std::size_t most_relabelled_messages = 10;
  const Protocol& protocol = *cell.protocol;
  const Shape& shape = cell.shape;
  const Model& model = Model::named(blank_verdict(cell).model);
  if (!cell.parties.is_default() && !ignores_known(cell, Budget::unlimited())) return false;
  if (protocol.looks_ahead_at(shape)) return false;
  EnumerationContext context(Budget::unlimited(), 1e5);
  const Survey paths = survey(protocol, shape, context);
  if (!protocol.traits().contains_demand && !(paths.complete && paths.holds_demand)) return false;
  const Symmetries group =
      (protocol.traits().symmetries | (paths.complete ? context.ledger->kept() : Symmetries{})) &
      model.symmetries;
  if (paths.complete ? paths.has_masks : group.public_coins) return shape.K <= most_relabelled_messages;
  const auto matrices = model.count(shape);
  const Count largest_class = orbit_size(group, shape.q, shape.D, group.scaling ? shape.D - 1 : 0, {}) *
                              (group.basis ? full_rank_count(shape.q, shape.L, shape.L) : 1);
  return !matrices || *matrices > largest_class * binomial(shape.K, shape.D);
}

void decide_by_sampling(const Cell& cell, const Model& model, const Options& options, const Budget& budget,
                        Verdict& verdict) {
  verdict.engine = Engine::sample;
  verdict.examined = 0;
  const View view = examined_view(cell);
  RandomCoins coins(options.seed, budget);
  const auto uniform = posteriors_are_uniform(cell, model, budget);
  verdict.symmetries = uniform.value_or(Symmetries{});
  std::optional<PosteriorSearch> backward;
  if (!uniform) backward.emplace(*cell.protocol, model, setting_of(cell), view, budget);
  const std::size_t batch = backward && backward->prefers_batches() ? 1000 : 1;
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
    if (uniform) {
      *verdict.examined += std::exchange(queries, {}).size();
      runs.clear();
      verdict.runs = drawn;
      continue;
    }
    if (queries.size() < batch && drawn < options.samples) continue;
    const auto posteriors = backward->posteriors(queries);
    const auto reliance = backward->reliance();
    std::tie(verdict.symmetries, verdict.assumed, verdict.unversioned) =
        std::tie(reliance.symmetries, reliance.assumed, reliance.unversioned);
    verdict.unchecked = !reliance.checked;
    for (std::size_t i = 0; i < queries.size(); ++i) {
      ++*verdict.examined;
      if (note_leak({queries[i].blocks, {}, {}, {}, {}, runs[i]}, posteriors[i], verdict)) break;
    }
    verdict.runs = drawn + backward->runs();
    queries.clear();
    runs.clear();
  }
  if (!verdict.leak) verdict.reason = nothing_sampled_leaks(*verdict.examined);
}

}  // namespace jplt
