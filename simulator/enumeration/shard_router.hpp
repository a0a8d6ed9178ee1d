// Sends each tally to the rank and pass that own its query; see joint_table.hpp.
#pragma once

#include "simulator/enumeration/joint_table.hpp"
#include "simulator/parallel/team.hpp"

namespace jplt {

/// The share of the queries that is tabled in one pass over the runs.
struct Pass {
  std::uint64_t index = 0;
  std::uint64_t count = 1;
};

/// Takes each tally to the table of the team member that owns its query, and drops those of other passes.
class ShardRouter {
 public:
  ShardRouter(JointTable& table, ProbabilityPool& weights, Team& team, Pass pass);

  /// It may remove tallies from the list. Threads may call this at the same time.
  void send(std::vector<Tally>& tallies);
  /// Swaps what was sent to other members. All of them call it.
  void deliver();

 private:
  void receive(const std::string& letter, std::size_t sender);

  JointTable& table_;
  ProbabilityPool& weights_;
  Team& team_;
  Pass pass_;
  std::mutex mutex_;
  std::vector<std::string> outboxes_;
  std::size_t weights_told_ = 0;
  std::vector<std::vector<ProbabilityId>>
      foreign_weights_;  // each sender numbers its fractions in its own way
};

}  // namespace jplt
