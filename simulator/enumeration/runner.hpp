// The inner loop of the exact engines.
#pragma once

#include "simulator/enumeration/plan.hpp"
#include "simulator/enumeration/query_classifier.hpp"
#include "simulator/enumeration/shard_router.hpp"

namespace jplt {

/// What the runs showed, apart from their queries.
struct RunTotals {
  static constexpr std::uint64_t no_failure = UINT64_MAX;

  void add(const RunTotals& other);

  std::uint64_t runs = 0;
  Fraction rows;         ///< the rows that are downloaded, weighted by their probability; none for an abort
  bool literal = false;  ///< some query was seen entry by entry
  bool coded = false;    ///< some query was sent in a random basis
  bool unexamined = false;                   ///< some query was sent literally, and seen only as a code
  std::uint64_t first_failure = no_failure;  ///< the least demand with a run that does not recover it
};

/// Some slices of a plan, with some of its V.
struct Job {
  std::uint64_t first_slice, end_slice;
  std::uint64_t first_v, end_v;
};

/// One thread's inner loop: it runs the protocol, checks recovery, and counts queries in a small table
/// of its own that stays in the cache.
class Runner {
 public:
  /// `v_weights` holds the probability that goes with each of the plan's sizes of V.
  Runner(const Plan& plan, const ViewSpec& view_spec, const std::vector<ProbabilityId>& v_weights,
         ProbabilityId mask_scale, ShardRouter& router);

  void run(const Job& job);
  /// Hands over what was counted.
  void flush();

  RunTotals totals;

 private:
  void run_slice(std::uint64_t number);
  void run_demand(const Demand& demand, const std::optional<Masks>& masks, ProbabilityId weight);
  void classify(const Demand& demand, const Query& query);
  void check(const Demand& demand, const Query& query);
  /// The fast path, for a demand's only outcome. False if the query does not suit it.
  bool count_later(const Query& query, ProbabilityId weight);
  void count_batch();
  void count(std::span<std::uint64_t> observed, ProbabilityId weight, std::size_t rows);
  void raise_count(std::uint32_t i, std::uint64_t origin, std::size_t rows) {
    if (i < counts_.size()) {
      ++counts_[i].runs;
      counts_[i].rows += rows;
      counts_[i].origin = std::min(counts_[i].origin, origin);
      return;
    }
    counts_.push_back({rows, 1, origin});
    if (counts_.size() == most_counted) send_counts();
  }
  void send_counts();

  static constexpr std::size_t most_counted = 1 << 14;

  struct Waiting {
    ColumnSet support;
    ProbabilityId weight;
    std::uint64_t origin;
  };
  struct Pending {
    std::size_t end;  ///< of its key in observed_
    ProbabilityId weight;
    std::size_t rows;
  };
  struct Counted {
    Wide rows;
    std::uint64_t runs, origin;  ///< the least origin
  };
  CodeBatch batch_;
  std::array<Waiting, CodeBatch::capacity> waiting_{};

  const Plan& plan_;
  View view_;
  bool plain_keys_, has_rejected_ = false;
  const std::vector<ProbabilityId>& v_weights_;
  ProbabilityId mask_scale_;
  ShardRouter& router_;
  QueryClassifier classifier_;
  EnumeratingCoins mask_enumerator_, enumerator_;
  std::vector<Demand> demands_;
  std::vector<std::pair<std::uint64_t, Matrix>> vs_;
  ColumnSet support_ = 0;
  std::uint64_t origin_ = 0;
  Key observed_;  // the outcomes of one demand, end to end
  std::vector<Pending> pending_;
  KeyIndex seen_{2 * most_counted};  // sparse, so that few look-ups meet another key first
  std::vector<Counted> counts_;
  absl::flat_hash_map<ProbabilityId, Wide> rows_by_weight_;
};

}  // namespace jplt
