// What the threads of one enumeration share: its limits, its probabilities, and its lists of MDS extensions.
#pragma once

#include <memory>

#include "models/codes/symmetry_tracker.hpp"
#include "models/mds.hpp"
#include "simulator/keys/key.hpp"
#include "simulator/outcomes/probability_pool.hpp"
#include "simulator/symmetry/extension_index.hpp"

namespace jplt {

class EnumerationContext {
 public:
  /// The outcomes of a draw of MDS columns.
  struct Extensions {
    Columns columns;                                ///< outcome k is the k-th run of columns
    std::vector<ProbabilityId> weights;             ///< for classes; none for plain sets of points
    std::optional<ExtensionIndex::List> indexed{};  ///< if there is one, it makes the columns when asked

    /// The number of outcomes of `count` columns each, and one of them.
    [[nodiscard]] std::size_t size(std::size_t count) const {
      return indexed ? indexed->size() : columns.count / count;
    }
    [[nodiscard]] Matrix outcome(const Field& field, std::size_t k, std::size_t count) const {
      return indexed ? indexed->columns(k) : columns.matrix(field, k * count, count);
    }
  };
  enum class Listed {
    sets,          ///< of points, unordered
    isometries,    ///< one of each class; see Role::any_isometry
    codes,         ///< the same, for Role::any_code. The matrix to extend is the identity
    one_extension  ///< of the identity
  };

  /// A listing of MDS extensions as plain sets is given up after `effort` steps.
  explicit EnumerationContext(const Budget& limits, double effort = 1e18,
                              std::shared_ptr<SymmetryTracker> shared = std::make_shared<SymmetryTracker>())
      : budget(limits), tracker(std::move(shared)), effort_(effort) {}
  /// Remembers recent lists, since many demands have one parity check.
  std::shared_ptr<const Extensions> extensions(const Matrix& h, std::size_t count, Listed listed);
  /// Says that V will go through every MDS code of this cell. The extensions of V and of its dual are then
  /// listed for all V at once. No thread may be drawing.
  void expect_every_code(const Shape& shape) { every_code_ = shape; }
  /// Has the team make together the index that `probe` asks for, if any. All members must call it.
  void index_together(const std::function<void()>& probe);

  const Budget& budget;
  Sharing sharing;  ///< for the listings that all members of a team reach at the same step
  ProbabilityPool weights;
  const std::shared_ptr<SymmetryTracker> tracker;

 private:
  Extensions list(const Matrix& h, std::size_t count, Listed listed);
  [[nodiscard]] bool suits_index(const Matrix& h, std::size_t count) const;
  Extensions list_by_index(const Matrix& h, std::size_t count);

  double effort_;
  std::optional<Shape> every_code_;
  std::mutex index_mutex_;
  std::map<std::array<std::size_t, 2>, std::shared_ptr<const ExtensionIndex>> indexes_;  // by rows and count
  std::string* wanted_ = nullptr;  // while it is set, a missing index is noted there and not made
  std::mutex mutex_;
  std::map<Key, std::shared_ptr<const Extensions>> lists_;
  std::size_t listed_entries_ = 0;
};

}  // namespace jplt
