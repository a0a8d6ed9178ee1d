#include "simulator/servers/demand_list.hpp"

#include "models/base/errors.hpp"
#include "simulator/symmetry/canonical.hpp"

namespace jplt {

Demand demand_in(const Setting& setting, const Support& support, const Matrix& V, const Positions& known) {
  Demand demand(support, V, setting.shape.K);
  demand.known = known;
  demand.servers = setting.parties.servers;
  demand.colluding = setting.parties.colluding;
  return demand;
}

Positions first_known(const Setting& setting, const Support& support) {
  Positions others = complement(support, setting.shape.K);
  others.resize(setting.parties.known);
  return others;
}

DemandList::DemandList(const Model& model, const Setting& setting, const Symmetries& group,
                       const Budget& budget, const Sharing& sharing)
    : setting_(setting), coefficients_(model, setting.shape, group, budget, sharing) {
  const auto [K, D, L, q] = setting.shape;
  const std::size_t M = setting.parties.known;
  if (group.relabelling) {
    sets_ = {{set_of(run_of(0, D)), set_of(run_of(D, M))}};
    return;
  }
  require_few_subsets(K - D, M);
  const double sets = choose(K, D) * choose(K - D, M);
  budget.expect(sets * static_cast<double>(coefficients_.size()), 3e7, "demands");
  if (sets * static_cast<double>(coefficients_.size()) > 0x1p62)
    throw LimitReached(LimitReached::Kind::size, "there are too many demands to number");
  budget.reserve(32 * sets);
  const std::vector<ColumnSet> choices = all_subsets(K - D, M);
  for (const ColumnSet support : all_subsets(K, D)) {
    const Positions others = complement(positions_of(support), K);
    for (const ColumnSet choice : choices) sets_.emplace_back(support, image(others, choice));
  }
}

std::optional<Demand> DemandList::operator[](std::uint64_t i) const {
  const auto V = coefficients_[i % coefficients_.size()];
  if (!V) return std::nullopt;
  const auto [support, known] = sets_[i / coefficients_.size()];
  return demand_in(setting_, positions_of(support), *V, positions_of(known));
}

bool DemandList::weigh(ProbabilityPool& pool, const Budget& budget) {
  const Count matrices = coefficients_.census(budget);
  if (matrices.is_zero()) return false;
  weights_.clear();
  for (const Count& size : coefficients_.sizes())
    weights_.push_back(pool.intern(size / matrices / sets_.size()));
  return true;
}

}  // namespace jplt
