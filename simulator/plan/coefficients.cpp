#include "simulator/plan/coefficients.hpp"

#include <fmt/format.h>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "models/random_coins.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {

Coefficients::Coefficients(const Model& model, const Shape& shape, const Symmetries& group,
                           const Budget& budget, const Sharing& sharing)
    : model_(model), shape_(shape), group_(group) {
  const auto [K, D, L, q] = shape;
  const bool moves_columns = group.scaling || group.relabelling;
  if (!moves_columns && !(group.basis && model.is_mds_only())) {
    if (const auto count = model.count(shape)) {
      budget.expect((*count / (group.basis ? full_rank_count(q, L, L) : 1)).to_double(), 1e8, "matrices V");
    }
    listing_ = group.basis ? Listing::subspaces(shape.field(), L, D)
                           : Listing::matrices(shape.field(), L, D, model.alphabet(shape.field()));
    sizes_ = {group.basis ? full_rank_count(q, L, L) : 1};
    size_ = listing_->size();
    return;
  }
  // MDS codes can be rare among all codes, so they are listed as classes under scaling, each in all its
  // scalings. Those are distinct once the first column is left alone.
  const Count scalings = moves_columns || L == D ? 1 : Count(q - 1).pow(D - 1);
  budget.expect(scalings.to_double(), 1e8, "matrices V");
  for (MatrixClass& found :
       demand_classes(model, shape, moves_columns ? group : Symmetries{true, true}, budget, sharing)) {
    members_.push_back(std::move(found.member));
    sizes_.push_back(found.size / scalings);
  }
  budget.expect((scalings * members_.size()).to_double(), 1e8, "matrices V");
  scalings_ = *scalings.to_unsigned();
  size_ = scalings_ * members_.size();
}

std::optional<Matrix> Coefficients::operator[](std::uint64_t i) const {
  if (listing_) {
    std::optional<Matrix> V = (*listing_)[i];
    if (!model_.contains(*V)) V.reset();
    return V;
  }
  if (scalings_ == 1) return members_[i];
  Elements factors(shape_.D, 1);
  std::uint64_t digits = i % scalings_;
  for (std::size_t j = 1; j < shape_.D; ++j, digits /= shape_.q - 1) factors[j] += digits % (shape_.q - 1);
  return scale_columns(members_[i / scalings_], factors);
}

Count Coefficients::census(const Budget& budget) const {
  constexpr std::uint64_t batch = 1 << 14;
  Count total;
  for (const Count& size : sizes_) total += size * scalings_;
  if (listing_) {
    std::atomic<std::uint64_t> found = 0;
    const double since = budget.elapsed();
    parallel_for((size_ + batch - 1) / batch, [&](std::size_t /*worker*/, std::uint64_t part) {
      std::uint64_t here = 0;
      const std::uint64_t end = std::min(size_, (part + 1) * batch);
      for (std::uint64_t i = part * batch; i < end; ++i) here += model_.contains((*listing_)[i]) ? 1U : 0U;
      found += here;
      budget.report(since, static_cast<double>(end) / static_cast<double>(size_), static_cast<double>(end));
    });
    total *= found.load();
  }
  if (const auto closed = model_.count(shape_); closed && *closed != total) {
    throw InternalError(fmt::format("model {} at {} has {} matrices, but {} were counted", model_.name,
                                    shape_.str(), closed->str(), total.str()));
  }
  return total;
}

bool Coefficients::weigh(ProbabilityPool& pool, const Budget& budget) {
  if (!weights_.empty()) return true;
  const Count matrices = census(budget);
  if (matrices.is_zero()) return false;
  for (const Count& size : sizes_) weights_.push_back(pool.intern(size / matrices));
  return true;
}

std::optional<Matrix> Coefficients::any(Coins& coins) const {
  const Field& field = shape_.field();
  for (int attempt = 0; attempt < 4096 && size_ > 0; ++attempt) {
    auto V = (*this)[coins.pick(size_)];
    if (!V) continue;
    if (group_.basis) V = random_full_rank(field, shape_.L, shape_.L, coins) * *V;
    if (group_.scaling) V = scale_columns(*V, coins.nonzero(field, shape_.D));
    if (group_.relabelling) V = take_columns(*V, coins.shuffle(shape_.D));
    return V;
  }
  return std::nullopt;
}

}  // namespace jplt
