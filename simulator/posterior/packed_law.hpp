// The law of one demand's queries, where it may have millions of outcomes but few distinct probabilities.
#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>
#include <deque>

#include "simulator/keys/key.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"

namespace jplt {

class PackedLaw {
 public:
  template <class Run, class Name>
  PackedLaw(EnumeratingCoins& enumerator, const ResidualSymmetry& residual, Run run, Name name)
      : pool_(&enumerator.products.pool()) {
    const auto add = [&](const Query& query, ProbabilityId weight) {
      const std::uint32_t number = keys_.intern(name(query));
      if (number == counts_.size()) counts_.emplace_back();
      auto& counts = counts_[number];
      const auto same = std::ranges::find(counts, weight, &Counted::weight);
      ++(same != counts.end() ? *same : counts.emplace_back(Counted{weight, 0})).runs;
    };
    scale_ = enumerator.walk(residual, run, add);
  }

  /// 0 for an abort that comes of rejecting all.
  Probability operator[](KeyView key) {
    Probability sum;
    if (const std::uint32_t number = keys_.intern(key); number < counts_.size()) {
      for (const Counted& counted : counts_[number]) sum += (*pool_)[counted.weight] * counted.runs;
    }
    return sum * (*pool_)[scale_];
  }

 private:
  struct Counted {
    ProbabilityId weight;
    std::uint64_t runs;
  };

  const ProbabilityPool* pool_;
  KeyIndex keys_;
  std::deque<boost::container::small_vector<Counted, 1>> counts_;
  ProbabilityId scale_;
};

}  // namespace jplt
