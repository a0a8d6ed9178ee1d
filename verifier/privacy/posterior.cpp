#include "verifier/privacy/posterior.hpp"

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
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

bool add_posteriors(std::vector<SupportReport>& reports, const SentQuery& query, const Cell& cell,
                    const Budget& budget) {
  const Model& model = Model::named(blank_verdict(cell).model);
  if (!cell.protocol->serves(cell.shape))
    throw InputError(cell.protocol->traits().name + " was not made for " + cell.shape.str());
  const auto posterior = PosteriorSearch(*cell.protocol, model, setting_of(cell), examined_view(cell), budget)
                             .posteriors({query})[0];
  for (std::size_t w = 0; w < posterior.size(); ++w) reports[w].posterior = posterior[w];
  return !posterior.empty();
}

}  // namespace jplt
