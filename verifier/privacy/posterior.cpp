#include "verifier/privacy/posterior.hpp"

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "simulator/servers/coalition_study.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {

std::vector<SupportReport> examine_supports(const SentQuery& query, const Model& model, const Shape& shape,
                                            const Budget& budget) {
  const Matrix code = row_space(query.stacked());
  budget.reserve(choose(shape.K, shape.D) * 2 * sizeof(SupportReport));
  std::vector<SupportReport> reports;
  for (const ColumnSet set : all_subsets(shape.K, shape.D)) {
    budget.poll();
    const Matrix subcode = shorten(code, positions_of(set));
    reports.push_back(
        {positions_of(set), subcode.rows(), model.find_in(subcode, shape.L, budget).has_value()});
  }
  return reports;
}

namespace {

std::vector<Probability> posterior_of_coalition(const Positions& servers,
                                                const std::vector<SentQuery>& queries, const Cell& cell,
                                                const Budget& budget) {
  const Model& model = Model::named(blank_verdict(cell).model);
  require_served(cell);
  if (cell.parties.servers == 1 && queries[0].blocks[0].columns() == cell.shape.K &&
      (cell.parties.is_default() || ignores_known(cell, budget))) {
    try {
      return PosteriorSearch(*cell.protocol, model, {cell.shape}, examined_view(cell), budget)
          .posteriors(queries)[0];
    } catch (const NotOneQuery&) {  // NOLINT(bugprone-empty-catch): the study below takes such runs
    }
  }
  EnumerationContext context(budget);
  CoalitionStudy study(*cell.protocol, model, setting_of(cell), {cell.view, 30000}, context);
  const auto& all = study.coalitions();
  CoalitionStudy::Given given{static_cast<std::size_t>(std::ranges::find(all, servers) - all.begin()), {}};
  if (given.coalition == all.size())
    throw InputError("the servers " + support_text(servers) + " are no coalition");
  for (const SentQuery& query : queries) {
    Query& own = given.of_member.emplace_back(query.stacked());
    for (const Matrix& block : query.blocks) own.block_rows.push_back(block.rows());
  }
  return study.posteriors({given})[0];
}

}  // namespace

bool add_posteriors(std::vector<SupportReport>& reports, const SentQuery& query, const Cell& cell,
                    const Budget& budget) {
  const auto posterior = posterior_of_coalition({0}, {query}, cell, budget);
  for (std::size_t w = 0; w < posterior.size(); ++w) reports[w].posterior = posterior[w];
  return !posterior.empty();
}

std::vector<SupportReport> coalition_posteriors(const Positions& servers,
                                                const std::vector<SentQuery>& queries, const Cell& cell,
                                                const Budget& budget) {
  const auto posterior = posterior_of_coalition(servers, queries, cell, budget);
  const auto supports = all_subsets(cell.shape.K, cell.shape.D);
  std::vector<SupportReport> reports;
  reports.reserve(posterior.size());
  for (std::size_t w = 0; w < posterior.size(); ++w)
    reports.push_back({positions_of(supports[w]), 0, !posterior[w].is_zero(), posterior[w]});
  return reports;
}

}  // namespace jplt
