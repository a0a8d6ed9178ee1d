// The joint distribution of secret and view, from which every figure on privacy follows.
//
// Passes. A query's posterior needs all of that query's runs and none of any other's. So the table is cut by
// a hash of the key: into shards, so that threads rarely wait; among ranks; and, if memory is short, into
// passes. With four passes every run is made four times, and each pass keeps a quarter of the queries, judges
// them and frees them. The invariant: all tallies of one query meet in one shard, of one rank, in one pass.
// The figures are exact sums over queries, so no way of cutting changes them.
#pragma once

#include <array>
#include <functional>
#include <mutex>

#include "models/algebra/counting.hpp"
#include "models/base/budget.hpp"
#include "simulator/keys/key.hpp"
#include "simulator/outcomes/probability_pool.hpp"

namespace jplt {

/// Runs that agree in view, secret and probability.
struct Tally {
  KeyView view;
  std::uint64_t secret = 0;  ///< the numbers of the question and of the secret's value; see Secret
  std::uint32_t copies = 1;  ///< the values that symmetries of the view make of this one
  ProbabilityId weight = probability_one;
  std::uint64_t count = 1;
  std::uint64_t origin = 0;  ///< the least number of a demand among them
};

/// The probability that goes with one value of a secret, or one orbit of values.
struct Share {
  std::uint64_t secret = 0;
  std::uint64_t copies = 1;
  Probability mass;
  std::uint64_t origin = 0;
};

/// Queries with the same header, tag and tallies, which therefore have the same posterior.
struct TableRow {
  Key query;  ///< the least of them
  std::uint64_t queries = 1;
  std::vector<Share> shares;  ///< of one query, ascending by secret
};

/// P(secret, view), exactly, for all questions. Memory grows with the distinct views and their secrets, not
/// with the runs.
class JointTable {
 public:
  static constexpr std::size_t shard_count = 64;

  explicit JointTable(ProbabilityPool& weights, const Budget& budget = Budget::unlimited())
      : weights_(weights), budget_(budget) {}

  /// Threads may call this at the same time.
  void add(std::span<const Tally> tallies);
  /// Empties a shard into its rows. With `merge`, queries that have one posterior share a row.
  void harvest(std::size_t index, bool merge, const std::function<void(TableRow)>& take);

 private:
  struct Entry {
    std::uint64_t place;  ///< the numbers of the query and of the slot
    std::uint64_t count;
    std::uint64_t origin;
  };
  struct Shard {
    std::mutex mutex;
    KeyIndex queries;
    KeyIndex slots;  // secret, copies and weight
    std::vector<Entry> log;
    std::size_t folded = 0;  // so many entries of the log are sorted and distinct
  };
  void add_to(Shard& shard, std::span<const Tally> tallies, std::span<const std::size_t> chosen,
              const std::uint64_t* hashes);
  void fold(Shard& shard);
  [[nodiscard]] std::vector<Share> shares_of(const Shard& shard, std::span<const Entry> entries) const;

  ProbabilityPool& weights_;
  const Budget& budget_;
  std::array<Shard, shard_count> shards_;
};

}  // namespace jplt
