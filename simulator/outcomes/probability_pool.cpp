#include "simulator/outcomes/probability_pool.hpp"

#include "models/base/errors.hpp"

namespace jplt {

ProbabilityId ProbabilityPool::intern(const Fraction& value) {
  const std::scoped_lock lock(mutex_);
  if (values_.size() == UINT32_MAX) {
    throw LimitReached(LimitReached::Kind::size, "the runs have over 2^32 different probabilities");
  }
  const auto [at, fresh] = numbers_.try_emplace(value, static_cast<ProbabilityId>(values_.size()));
  if (fresh) values_.push_back(value);
  return at->second;
}

Fraction ProbabilityPool::operator[](ProbabilityId weight) const {
  const std::scoped_lock lock(mutex_);
  return values_[weight];
}

std::size_t ProbabilityPool::size() const {
  const std::scoped_lock lock(mutex_);
  return values_.size();
}

ProbabilityId ProbabilityProducts::product(ProbabilityId a, ProbabilityId b) {
  if (const auto known = products_.find({a, b}); known != products_.end()) return known->second;
  return products_[{a, b}] = pool_.intern(pool_[a] * pool_[b]);
}

ProbabilityId ProbabilityProducts::over(ProbabilityId a, std::uint64_t n) {
  if (const auto known = quotients_.find({a, n}); known != quotients_.end()) return known->second;
  return quotients_[{a, n}] = pool_.intern(pool_[a] / n);
}

}  // namespace jplt
