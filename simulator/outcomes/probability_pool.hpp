// Probabilities by number, so that the inner loop does no arithmetic on fractions.
//
// A cell has millions of runs but few distinct probabilities. Each gets a number when it first comes up, and
// products are remembered by the numbers of their factors. Runs are then only counted: 4,000 runs of
// probability number 7 become one multiplication, when the table is read. The invariant: within one pool,
// equal fractions have equal numbers. The numbers depend on the order in which threads meet them, so no
// result may.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <map>
#include <mutex>
#include <vector>

#include "models/base/fraction.hpp"

namespace jplt {

/// The number of an exact fraction in a ProbabilityPool. Runs are many and their probabilities few, so the
/// inner loops pass these around and do no big-number arithmetic.
using ProbabilityId = std::uint32_t;
constexpr ProbabilityId probability_zero = 0;
constexpr ProbabilityId probability_one = 1;

/// Numbers each fraction once. Threads share it.
class ProbabilityPool {
 public:
  ProbabilityId intern(const Fraction& value);
  [[nodiscard]] Fraction operator[](ProbabilityId weight) const;
  [[nodiscard]] std::size_t size() const;

 private:
  mutable std::mutex mutex_;
  std::vector<Fraction> values_{0, 1};
  std::map<Fraction, ProbabilityId> numbers_{{0, probability_zero}, {1, probability_one}};
};

/// One thread's memory of the products that it has formed.
class ProbabilityProducts {
 public:
  explicit ProbabilityProducts(ProbabilityPool& pool) : pool_(pool) {}
  [[nodiscard]] ProbabilityPool& pool() const { return pool_; }

  ProbabilityId times(ProbabilityId a, ProbabilityId b) {
    if (b == probability_one) return a;
    if (a != last_.a || b != last_.b) last_ = {a, b, product(a, b)};
    return last_.product;
  }
  ProbabilityId over(ProbabilityId a, std::uint64_t n);

 private:
  ProbabilityId product(ProbabilityId a, ProbabilityId b);

  ProbabilityPool& pool_;
  struct {
    ProbabilityId a, b, product;
  } last_{probability_zero, probability_zero, probability_zero};
  absl::flat_hash_map<std::pair<ProbabilityId, std::uint64_t>, ProbabilityId> products_, quotients_;
};

}  // namespace jplt
