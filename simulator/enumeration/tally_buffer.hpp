// Where one thread's runs wait on their way to the joint table.
//
// Runs that agree in view, secret and probability are merged in a small table that stays in the cache.
// Where queries are so many that it merges few, it only costs time, and is passed by for a while.
#pragma once

#include "simulator/enumeration/shard_router.hpp"

namespace jplt {

class TallyBuffer {
 public:
  explicit TallyBuffer(ShardRouter& router) : router_(router) {}

  /// The last of the words that describe a run. The view's key and the secret come before it.
  static std::uint64_t last_word(std::uint64_t copies, ProbabilityId weight) { return copies << 32 | weight; }
  /// Counts a run that downloads so many rows.
  void add(KeyView run, std::uint64_t origin, std::size_t rows) {
    if (passing_ > 0) return pass_on(run, origin, rows);
    merge(run, hash_of(run), origin, rows);
  }
  /// The same, with hash_of(run) at hand.
  [[gnu::always_inline]] void add(KeyView run, std::uint64_t hash, std::uint64_t origin, std::size_t rows) {
    if (passing_ > 0) return pass_on(run, origin, rows);
    merge(run, hash, origin, rows);
  }
  /// Hands over all runs. Returns the rows that were downloaded since the last flush, weighted.
  Fraction flush(const ProbabilityPool& weights);

 private:
  static constexpr std::size_t most_merged = 1 << 14;

  struct Counted {
    Wide rows;
    std::uint64_t runs, origin;  ///< the least origin
  };

  [[gnu::always_inline]] void merge(KeyView run, std::uint64_t hash, std::uint64_t origin, std::size_t rows) {
    const std::uint32_t i = seen_.intern(run, hash);
    if (i == counts_.size()) return open_count(origin, rows);
    ++counts_[i].runs;
    counts_[i].rows += rows;
    counts_[i].origin = std::min(counts_[i].origin, origin);
  }
  void open_count(std::uint64_t origin, std::size_t rows);
  void pass_on(KeyView run, std::uint64_t origin, std::size_t rows);
  void add_tally(KeyView run, const Counted& counted);
  void send_merged();
  void send();

  ShardRouter& router_;
  KeyIndex seen_{2 * most_merged};  // sparse, so that few look-ups meet another key first
  std::vector<Counted> counts_;
  std::size_t passing_ = 0;  // so many more runs are passed on unmerged
  Key passed_;               // the tallies point into its first `used_` words
  std::size_t used_ = 0;
  std::vector<Tally> tallies_;
  absl::flat_hash_map<ProbabilityId, Wide> rows_by_weight_;
  std::pair<const ProbabilityId, Wide>* last_rows_ = nullptr;
};

}  // namespace jplt
