#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <mutex>
#include <vector>

#include "models/base/fraction.hpp"

namespace jplt {

/// The number of an exact fraction in a WeightPool. Runs are many and their probabilities few, so the
/// inner loops pass these around and do no big-number arithmetic.
using Weight = std::uint32_t;
constexpr Weight weight_zero = 0;
constexpr Weight weight_one = 1;

/// Numbers each fraction once. Threads share it.
class WeightPool {
 public:
  Weight intern(const Fraction& value);
  [[nodiscard]] Fraction operator[](Weight weight) const;
  [[nodiscard]] std::size_t size() const;

 private:
  mutable std::mutex mutex_;
  std::vector<Fraction> values_{0, 1};
  std::map<Fraction, Weight> numbers_{{0, weight_zero}, {1, weight_one}};
};

/// One thread's memory of the products that it has formed.
class Scales {
 public:
  explicit Scales(WeightPool& pool) : pool_(pool) {}
  [[nodiscard]] WeightPool& pool() const { return pool_; }

  Weight times(Weight a, Weight b) { return b == weight_one ? a : product(a, b); }
  Weight over(Weight a, std::uint64_t n);

 private:
  Weight product(Weight a, Weight b);

  WeightPool& pool_;
  absl::flat_hash_map<std::pair<Weight, std::uint64_t>, Weight> products_, quotients_;
};

}  // namespace jplt
