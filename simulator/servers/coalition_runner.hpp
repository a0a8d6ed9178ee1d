// One thread's inner loop for a cell with servers, known messages, parts or pads: it runs the protocol,
// checks recovery, and counts what each coalition sees.
#pragma once

#include <set>

#include "simulator/enumeration/runner.hpp"
#include "simulator/servers/demand_list.hpp"
#include "simulator/servers/recovery.hpp"
#include "simulator/servers/secrets.hpp"
#include "simulator/servers/view_namer.hpp"

namespace jplt {

/// What the threads of one pass have in common.
struct CoalitionPlan {
  const Protocol& protocol;  ///< with its masks folded into its query
  bool is_outside;           ///< another program lists the outcomes of each demand
  const DemandList& demands;
  const Secrets& secrets;
  ResidualSymmetry residual;
  Naming naming;
  EnumerationContext& context;
  /// If set, only the classes with these keys are counted.
  const std::set<Key>* only = nullptr;
};

class CoalitionRunner {
 public:
  CoalitionRunner(const CoalitionPlan& plan, ShardRouter& router);

  /// The demands with these numbers.
  void run(std::uint64_t first, std::uint64_t end);
  /// Hands over what was counted. The rows are those of all servers, and are not yet divided by the parts.
  void flush();

  RunTotals totals;

 private:
  void run_demand(const Demand& demand, ProbabilityId weight);
  void observe(const Demand& demand, const Query& query, ProbabilityId path);
  void keep(const ViewNamer::Named& named, const Secrets::Entry& secret);
  /// Counts what waits, with this factor on each probability.
  void settle(ProbabilityId weight);

  const CoalitionPlan& plan_;
  TallyBuffer tallies_;
  EnumeratingCoins enumerator_;
  ViewNamer namer_;
  Recovery recovery_;
  ViewNamer::Visit visit_;
  std::map<std::pair<ProbabilityId, std::size_t>, std::uint64_t> downloads_;  // runs, by weight and rows

  // The demand and the run in hand.
  std::uint64_t origin_ = 0;
  ColumnSet support_ = 0, known_ = 0;
  ProbabilityId path_ = probability_one;
  std::optional<ProbabilityId> scale_;  // once it is known, nothing need wait
  bool overflowed_ = false;
  Key waiting_;  // tallies, end to end
  std::vector<std::size_t> ends_;
  std::vector<std::pair<ProbabilityId, std::size_t>> waiting_downloads_;
};

}  // namespace jplt
