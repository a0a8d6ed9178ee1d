#include "simulator/servers/secrets.hpp"

#include <absl/container/flat_hash_set.h>

#include "models/base/errors.hpp"

namespace jplt {

Secrets::Secrets(const Setting& setting) : support_size_(setting.shape.D), binomials_(65, {1}) {
  const auto [K, D, L, q] = setting.shape;
  require_few_subsets(K, D);
  const Count known_sets = binomial(K, setting.parties.known);
  const Count pairs = setting.supports() * binomial(K - D, setting.parties.known);
  if (known_sets * setting.supports() >= Count(2).pow(number_bits) || pairs > UINT32_MAX) {
    throw LimitReached(
        LimitReached::Kind::size,
        "there are too many ways to choose the support and the known messages: " + pairs.str());
  }
  known_sets_ = known_sets.to_unsigned().value();
  pairs_ = pairs.to_unsigned().value();
  for (std::size_t n = 1; n <= 64; ++n) {
    for (std::size_t k = 1; k <= n; ++k) binomials_[n][k] = binomials_[n - 1][k - 1] + binomials_[n - 1][k];
  }
}

// The combinatorial number system: the i-th member, at place n, counts C(n, i).
std::uint64_t Secrets::number_of(ColumnSet set) const {
  std::uint64_t number = 0;
  for (std::size_t i = 1; set != 0; set &= set - 1, ++i) number += binomials_[lowest_of(set)][i];
  return number;
}

ColumnSet Secrets::support_of(std::uint64_t word) const {
  std::uint64_t number = word & ((std::uint64_t{1} << number_bits) - 1);
  ColumnSet set = 0;
  for (std::size_t i = support_size_, n = 63; i > 0; --i) {
    while (binomials_[n][i] > number) --n;
    number -= binomials_[n][i];
    set |= ColumnSet{1} << n;
  }
  return set;
}

Secrets::Entry Secrets::of_support(std::size_t coalition, ColumnSet support, const Orbit* orbit,
                                   const Budget& budget) const {
  const auto [least, copies] = orbit != nullptr ? orbit->least_image(orbit->to_places(support), budget)
                                                : std::array<ColumnSet, 2>{support, 1};
  return {2 * coalition << number_bits | number_of(least), copies};
}

Secrets::Entry Secrets::of_pair(std::size_t coalition, ColumnSet support, ColumnSet known, const Orbit* orbit,
                                const Budget& budget) const {
  using Pair = std::pair<ColumnSet, ColumnSet>;
  Pair least =
      orbit != nullptr ? Pair(orbit->to_places(support), orbit->to_places(known)) : Pair(support, known);
  std::uint64_t copies = 1;
  if (orbit != nullptr && !orbit->generators.empty()) {
    absl::flat_hash_set<Pair> seen{least};
    for (std::vector<Pair> open{least}; !open.empty();) {
      const Pair pair = open.back();
      open.pop_back();
      least = std::min(least, pair);
      for (const Positions& generator : orbit->generators) {
        const Pair moved(image(generator, pair.first), image(generator, pair.second));
        if (!seen.insert(moved).second) continue;
        open.push_back(moved);
        if (seen.size() % 4096 == 0) budget.poll();
      }
    }
    copies = seen.size();
  }
  return {
      (2 * coalition + 1) << number_bits | (number_of(least.first) * known_sets_ + number_of(least.second)),
      copies};
}

}  // namespace jplt
