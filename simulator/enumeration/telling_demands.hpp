// The demands on which a protocol most often slips, for checks that can afford only a few.
#pragma once

#include "models/model.hpp"

namespace jplt {

/// Gives a V of the model, or nothing if it finds none.
using DrawV = std::function<std::optional<Matrix>(Coins&)>;

/// The sparse and extreme V of the model: as many zeros as can be, a zero column in each place, and all
/// entries at either end of the field.
std::vector<Matrix> telling_matrices(const Model& model, const Shape& shape);

/// An endless, seeded order of demands. Every support comes before any comes again, and each meets every
/// telling V. Every fourth V is random, and so are all after the telling ones.
class TellingDemands {
 public:
  TellingDemands(const Model& model, const Shape& shape, DrawV draw_v);

  /// Nothing if no V can be found.
  std::optional<Demand> next(Coins& coins);
  /// About how many it takes to have met each telling V on each support, and some random ones.
  [[nodiscard]] std::uint64_t round() const { return 24 + supports_.size() * matrices_.size() * 4 / 3; }

 private:
  Shape shape_;
  DrawV draw_v_;
  std::vector<Support> supports_;
  std::vector<Matrix> matrices_;
  std::uint64_t given_ = 0, telling_ = 0;
};

}  // namespace jplt
