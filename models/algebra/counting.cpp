#include "models/algebra/counting.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <map>

#include "models/base/errors.hpp"
#include "models/base/wide.hpp"

namespace jplt {
namespace {

/// Ordered 6-, 7- and 8-arcs of the projective plane that begin with the standard frame. From Glynn, and
/// from Kaplan, Kimport, Lawrence, Peilen and Weinreich, "Counting arcs in projective planes via Glynn's
/// algorithm".
std::optional<Count> published_arcs(std::uint64_t q, std::size_t n) {
  static const std::map<std::uint64_t, std::array<int, 3>> table{
      {5, {6, 0, 0}},         {7, {140, 120, 120}},        {8, {390, 1200, 3600}},
      {9, {882, 6120, 7560}}, {11, {3096, 61392, 389592}}, {13, {8030, 323760, 5656080}}};
  const auto found = table.find(q);
  if (found == table.end() || n < 6 || n > 8) return std::nullopt;
  return found->second[n - 6];
}

}  // namespace

Count falling(std::uint64_t n, std::uint64_t k) {
  if (k > n) return 0;
  Count product = 1;
  for (std::uint64_t i = 0; i < k; ++i) product *= n - i;
  return product;
}

Count binomial(std::uint64_t n, std::uint64_t k) { return k > n ? 0 : falling(n, k) / falling(k, k); }

Count full_rank_count(std::uint64_t q, std::size_t k, std::size_t n) {
  if (k > n) return 0;
  Count product = 1;
  for (std::size_t i = 0; i < k; ++i) product *= Count(q).pow(n) - Count(q).pow(i);
  return product;
}

Count code_count(std::uint64_t q, std::size_t n, std::size_t k) {
  return full_rank_count(q, k, n) / full_rank_count(q, k, k);
}

bool mds_code_may_exist(std::uint64_t q, std::size_t n, std::size_t k) {
  k = std::min(k, n - k);
  // Shortening leaves a code of dimension 2, whose length is at most q + 1. Over a prime field that is
  // the bound for every dimension (Ball, "On sets of vectors of a finite vector space in which every
  // subset of basis size is a basis", 2012).
  return k < 2 || n <= (Field::of(q).is_prime() ? q + 1 : q + k - 1);
}

std::optional<Count> mds_code_count(std::uint64_t q, std::size_t n, std::size_t k) {
  if (!mds_code_may_exist(q, n, k)) return 0;
  k = std::min(k, n - k);
  if (k == 0) return 1;
  const Count scalings = Count(q - 1).pow(n - 1);
  if (k == 1) return scalings;
  if (k == 2) return scalings * falling(q - 2, n - 3);
  const auto arcs = k == 3 ? published_arcs(q, n) : std::nullopt;
  return arcs ? std::optional(scalings * *arcs) : std::nullopt;
}

double choose(std::uint64_t n, std::uint64_t k) {
  if (k > n) return 0;
  double ways = 1;
  for (std::uint64_t i = 0; i < std::min(k, n - k); ++i) {
    ways = ways * static_cast<double>(n - i) / static_cast<double>(i + 1);
  }
  return ways;
}

bool next_subset(Positions& subset, std::size_t n) {
  const std::size_t k = subset.size();
  for (std::size_t i = k; i-- > 0;) {
    if (subset[i] + k - i >= n) continue;
    ++subset[i];
    for (std::size_t j = i + 1; j < k; ++j) subset[j] = subset[j - 1] + 1;
    return true;
  }
  return false;
}

std::optional<std::uint64_t> subset_count(std::uint64_t n, std::size_t k) {
  if (choose(n, k) > 0x1p62 || n > 1 << 20) return std::nullopt;
  Wide total = 1;
  for (std::uint64_t i = 0; i < std::min<std::uint64_t>(k, n - k); ++i) total = total * (n - i) / (i + 1);
  return static_cast<std::uint64_t>(total);
}

Elements numbered_subset(std::uint64_t n, std::size_t k, std::uint64_t total, std::uint64_t number) {
  Elements subset;
  for (Element x = 0; k > 0; ++x, --n) {
    const auto with_x = number == 0 ? 1 : static_cast<std::uint64_t>(Wide{total} * k / n);
    if (number < with_x) {
      subset.push_back(x);
      total = with_x;
      --k;
    } else {
      number -= with_x;
      total -= with_x;
    }
  }
  return subset;
}

ColumnSet set_of(const Positions& positions) {
  ColumnSet set = 0;
  for (const std::size_t j : positions) set |= ColumnSet{1} << j;
  return set;
}

Positions positions_of(ColumnSet set) {
  Positions positions;
  for (; set != 0; set &= set - 1) positions.push_back(lowest_of(set));
  return positions;
}

void require_few_subsets(std::size_t n, std::size_t k) {
  if (n > most_enumerated_messages) {
    throw LimitReached(LimitReached::Kind::size,
                       fmt::format("enumeration serves K up to {}", most_enumerated_messages));
  }
  if (choose(n, k) > (1 << 24)) {
    throw LimitReached(LimitReached::Kind::size,
                       fmt::format("there are {:.1e} supports, and the limit is 2^24", choose(n, k)));
  }
}

std::vector<ColumnSet> all_subsets(std::size_t n, std::size_t k) {
  require_few_subsets(n, k);
  std::vector<ColumnSet> sets;
  Positions subset = run_of(0, k);
  do {
    sets.push_back(set_of(subset));
  } while (next_subset(subset, n));
  return sets;
}

}  // namespace jplt
