// Chooses the runs of a cell: which supports, masks and V stand for all, and with what probability.
#pragma once

#include <cmath>

#include "models/setting.hpp"
#include "simulator/enumeration/coefficients.hpp"
#include "simulator/enumeration/grounds.hpp"

namespace jplt {

/// A support, with masks if those were drawn ahead. It is run with every V of a plan.
struct Slice {
  ColumnSet support = 0;
  ProbabilityId weight = probability_one;  ///< the probability of all that it stands for
  const MaskClass* masks = nullptr;
};

/// The runs that stand for all the runs of a cell. The demand with slice s and V number v has the number
/// s coefficients.size() + v.
struct Plan {
  /// With no symmetry in the group, this is every support and every V.
  Plan(const Reduction& reduction, const Model& model, const Setting& cell, EnumerationContext& shared);
  /// Only these slices, with the masks made public: no symmetry acts on the queries.
  [[nodiscard]] Plan restricted_to(std::vector<Slice> few) const;
  /// Whether the protocol has a row group, and the plan all that it must go with.
  [[nodiscard]] bool may_use_row_group() const;
  void use_row_group() { group.row_group = residual.group.row_group = true; }

  /// An estimate, from a few seeded probes. They stop once it is sure to be above `enough`.
  [[nodiscard]] double runs_per_demand(double enough = HUGE_VAL) const;
  [[nodiscard]] double runs(double enough = HUGE_VAL) const;
  /// The symmetries that move queries.
  [[nodiscard]] bool has_orbits() const { return group.scaling || group.relabelling; }

  const Protocol& protocol;
  Setting setting;
  bool is_outside;  ///< another program lists the outcomes of each demand
  EnumerationContext& context;
  Symmetries group;
  ResidualSymmetry residual;                            ///< for the coins of the query
  std::shared_ptr<const std::vector<MaskClass>> masks;  ///< null if they are drawn for each slice
  std::shared_ptr<const Coefficients> coefficients;
  std::vector<Slice> slices;
};

/// One run, and the coins that give it again.
struct RecordedRun {
  Demand demand;
  Tape tape;
  Query query;
};

/// The first run of that demand whose query is wanted.
RecordedRun replay(const Plan& plan, std::uint64_t demand,
                   const std::function<bool(const Demand&, const Query&)>& wanted);

}  // namespace jplt
