// What the threads of one enumeration share: its limits, its probabilities, and its lists of MDS extensions.
#pragma once

#include <memory>

#include "models/codes/watch.hpp"
#include "models/mds.hpp"
#include "simulator/keys/key.hpp"
#include "simulator/outcomes/probability_pool.hpp"

namespace jplt {

class EnumerationContext {
 public:
  /// The outcomes of a draw of MDS columns.
  struct Extensions {
    Columns columns;                     ///< outcome k is the k-th run of columns
    std::vector<ProbabilityId> weights;  ///< for classes; none for plain sets of points
  };
  enum class Listed {
    sets,          ///< of points, unordered
    isometries,    ///< one of each class; see Role::any_isometry
    codes,         ///< the same, for Role::any_code. The matrix to extend is the identity
    one_extension  ///< of the identity
  };

  /// A listing of MDS extensions as plain sets is given up after `effort` steps.
  explicit EnumerationContext(const Budget& limits, double effort = 1e18,
                              std::shared_ptr<Ledger> forfeits = std::make_shared<Ledger>())
      : budget(limits), ledger(std::move(forfeits)), effort_(effort) {}
  /// Remembers recent lists, since many demands have one parity check.
  std::shared_ptr<const Extensions> extensions(const Matrix& h, std::size_t count, Listed listed);

  const Budget& budget;
  ProbabilityPool weights;
  const std::shared_ptr<Ledger> ledger;

 private:
  Extensions list(const Matrix& h, std::size_t count, Listed listed);

  double effort_;
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Extensions>> lists_;
  std::size_t listed_entries_ = 0;
};

}  // namespace jplt
