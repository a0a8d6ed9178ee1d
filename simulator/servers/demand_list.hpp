// The demands that stand for all those of a cell with servers or known messages, each with its probability.
#pragma once

#include "simulator/enumeration/coefficients.hpp"
#include "simulator/outcomes/probability_pool.hpp"

namespace jplt {

/// A demand with the servers of the setting.
Demand demand_in(const Setting& setting, const Support& support, const Matrix& V, const Positions& known);
/// The first M messages outside the support.
Positions first_known(const Setting& setting, const Support& support);

/// Every pair of a support and known messages, or one if relabelling links them, with every V or one of each
/// orbit.
class DemandList {
 public:
  DemandList(const Model& model, const Setting& setting, const Symmetries& group, const Budget& budget,
             const Sharing& sharing = {});

  [[nodiscard]] std::uint64_t size() const { return sets_.size() * coefficients_.size(); }
  /// Nothing at a gap.
  [[nodiscard]] std::optional<Demand> operator[](std::uint64_t i) const;
  /// Counts the V, which takes as long as listing them. False if the model has none.
  bool weigh(ProbabilityPool& pool, const Budget& budget);
  /// After weigh().
  [[nodiscard]] ProbabilityId weight(std::uint64_t i) const {
    return weights_[coefficients_.size_index(i % coefficients_.size())];
  }
  [[nodiscard]] const Coefficients& coefficients() const { return coefficients_; }

 private:
  Setting setting_;
  Coefficients coefficients_;
  std::vector<std::pair<ColumnSet, ColumnSet>> sets_;
  std::vector<ProbabilityId> weights_;
};

}  // namespace jplt
