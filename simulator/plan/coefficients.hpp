// The matrices V that a cell runs: all of the model's, or one of each orbit.
#pragma once

#include "models/algebra/listing.hpp"
#include "simulator/outcomes/probability_pool.hpp"
#include "simulator/symmetry/classes.hpp"

namespace jplt {

/// The matrices V that are run: a numbered list in which each represents its orbit under the group.
/// Without scaling and relabelling the list is never stored, and has gaps where the model has no V.
class Coefficients {
 public:
  Coefficients(const Model& model, const Shape& shape, const Symmetries& group, const Budget& budget,
               const Sharing& sharing = {});

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Nothing at a gap.
  [[nodiscard]] std::optional<Matrix> operator[](std::uint64_t i) const;
  /// Entry i represents sizes()[size_index(i)] matrices.
  [[nodiscard]] const std::vector<Count>& sizes() const { return sizes_; }
  [[nodiscard]] std::size_t size_index(std::uint64_t i) const { return listing_ ? 0 : i / scalings_; }

  /// Counts the matrices that the list represents, once, and checks that against the model's closed form.
  /// False if there are none.
  bool weigh(ProbabilityPool& pool, const Budget& budget);
  /// After weigh(): the probability of all that entry i represents.
  [[nodiscard]] ProbabilityId weight(std::uint64_t i) const { return weights_[size_index(i)]; }
  /// A random V of the model, not uniform; nothing if many tries all hit gaps.
  std::optional<Matrix> any(Coins& coins) const;

 private:
  [[nodiscard]] Count census(const Budget& budget) const;

  const Model& model_;
  Shape shape_;
  Symmetries group_;
  std::optional<Listing> listing_;
  std::vector<Matrix> members_;
  std::uint64_t scalings_ = 1;  // entries for each member
  std::vector<Count> sizes_;
  std::vector<ProbabilityId> weights_;
  std::uint64_t size_ = 0;
};

}  // namespace jplt
