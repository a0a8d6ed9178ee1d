// The demands on which a protocol most often slips, for checks that can afford only a few.
#pragma once

#include "simulator/experiment/experiment.hpp"

namespace jplt {

/// Gives a V of the model, or nothing if it finds none.
using DrawV = std::function<std::optional<Matrix>(Coins&)>;

/// The sparse and extreme V of the model: as many zeros as can be, a zero column in each place, and all
/// entries at either end of the field.
std::vector<Matrix> extreme_matrices(const Model& model, const Shape& shape);

/// The first of those on the first support; nothing if there is none.
std::optional<Demand> first_test_demand(const Model& model, const Setting& setting);

/// An endless, seeded order of demands. Every support comes before any comes again, and each meets every
/// extreme V. Every fourth V is random, and so are all after the extreme ones. The known messages are random.
class TestDemands {
 public:
  TestDemands(const Model& model, const Setting& cell, DrawV draw_v);

  /// Nothing if no V can be found.
  std::optional<Demand> next(Coins& coins);
  /// About how many it takes to have met each extreme V on each support, and some random ones.
  [[nodiscard]] std::uint64_t round() const { return 24 + supports_.size() * matrices_.size() * 4 / 3; }

  Setting setting;

 private:
  DrawV draw_v_;
  std::vector<Support> supports_;
  std::vector<Matrix> matrices_;
  std::uint64_t given_ = 0, extreme_ = 0;
};

}  // namespace jplt
