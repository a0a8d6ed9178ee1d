// The inner loop of the exact engines.
#pragma once

#include "simulator/enumeration/plan.hpp"
#include "simulator/enumeration/query_classifier.hpp"
#include "simulator/enumeration/tally_buffer.hpp"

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

/// One thread's inner loop: it runs the protocol, checks recovery, and counts queries.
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
  void note_basis(const Query& query);
  void note_failure(std::uint64_t origin) { totals.first_failure = std::min(totals.first_failure, origin); }
  /// Checks an outcome of the demand in hand, whose count waits for settle().
  void observe(const Demand& demand, const Query& query, ProbabilityId path);
  /// The fast path of observe(). False if the query does not suit it.
  bool add_to_batch(const Demand& demand, const Query& query, ProbabilityId path);
  void observe_alone(const Demand& demand, const Query& query, ProbabilityId path);
  void empty_batch();
  /// Counts the outcomes that wait, each with this factor on the probability of its path.
  void settle(ProbabilityId weight);
  void count_pending(ProbabilityId weight);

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
  CodeBatch batch_;
  std::array<Waiting, CodeBatch::capacity> waiting_{};
  std::size_t settled_ = 0;  // so many of the batch have their whole probability
  std::size_t misfits_ = 0;  // queries that the batch refused

  const Plan& plan_;
  View view_;
  bool plain_keys_, has_rejected_ = false;
  const std::vector<ProbabilityId>& v_weights_;
  ProbabilityId mask_scale_;
  TallyBuffer tallies_;
  QueryClassifier classifier_;
  EnumeratingCoins mask_enumerator_, enumerator_;
  std::vector<Demand> demands_;
  std::vector<std::pair<std::uint64_t, Matrix>> vs_;
  ColumnSet support_ = 0;
  std::uint64_t origin_ = 0;
  Key observed_;  // the outcomes of one demand, end to end
  std::vector<Pending> pending_;
};

}  // namespace jplt
