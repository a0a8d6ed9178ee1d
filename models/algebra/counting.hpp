// Closed forms for the numbers of subsets, matrices and codes; and subsets of columns as bits of a word.
#pragma once

#include <bit>
#include <optional>

#include "models/algebra/matrix.hpp"
#include "models/base/fraction.hpp"

namespace jplt {

Count binomial(std::uint64_t n, std::uint64_t k);
/// n (n-1) ... (n-k+1)
Count falling(std::uint64_t n, std::uint64_t k);
/// The k by n matrices of rank k. It is also the number of n-row matrices with a given row space of
/// dimension k.
Count full_rank_count(std::uint64_t q, std::size_t k, std::size_t n);
/// The Gaussian binomial: codes of length n and dimension k.
Count code_count(std::uint64_t q, std::size_t n, std::size_t k);
/// False where a theorem rules out every [n, k] MDS code.
bool mds_code_may_exist(std::uint64_t q, std::size_t n, std::size_t k);
/// The [n, k] MDS codes, where a closed form or a published count is known.
std::optional<Count> mds_code_count(std::uint64_t q, std::size_t n, std::size_t k);

/// The binomial coefficient, roughly: for estimates of cost.
double choose(std::uint64_t n, std::uint64_t k);

/// Steps an ascending subset of 0..n-1 to the next in lexicographic order; false after the last.
bool next_subset(Positions& subset, std::size_t n);

/// C(n, k), if the k-subsets of n are few enough to be numbered in a word.
std::optional<std::uint64_t> subset_count(std::uint64_t n, std::size_t k);
/// The ascending k-subset of 0..n-1 that has this number, of `total`, in lexicographic order.
Elements numbered_subset(std::uint64_t n, std::size_t k, std::uint64_t total, std::uint64_t number);

/// A set of at most 64 columns, a bit each.
using ColumnSet = std::uint64_t;
constexpr std::size_t most_enumerated_messages = 64;
/// The first column of a set that is not empty.
inline std::size_t lowest_of(ColumnSet set) { return static_cast<std::size_t>(std::countr_zero(set)); }
ColumnSet set_of(const Positions& positions);
Positions positions_of(ColumnSet set);
/// Throws LimitReached if n is above 64, or there are more than 2^24 subsets.
void require_few_subsets(std::size_t n, std::size_t k);
/// Every k-subset of n columns, in lexicographic order.
std::vector<ColumnSet> all_subsets(std::size_t n, std::size_t k);

}  // namespace jplt
