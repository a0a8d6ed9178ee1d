#include "verifier/privacy/posterior.hpp"

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "simulator/posterior/posterior_search.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {

std::vector<SupportReport> examine_supports(const Query& query, const Model& model, const Shape& shape,
                                            const Budget& budget) {
  const Matrix code = row_space(query.G);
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

std::vector<Probability> posterior_of(const Positions& servers, const std::vector<Query>& queries,
                                      const Cell& cell, const Budget& budget) {
  setting_of(cell).validate();
  require_served(cell);
  const Experiment experiment(*cell.protocol, model_of(cell), setting_of(cell), cell.view);
  const auto coalition = std::ranges::find(experiment.observers, servers);
  if (coalition == experiment.observers.end())
    throw InputError("the servers " + support_text(servers) + " are no coalition");
  return PosteriorSearch(experiment, budget)
      .posteriors({{static_cast<std::size_t>(coalition - experiment.observers.begin()), queries}})[0];
}

}  // namespace jplt
