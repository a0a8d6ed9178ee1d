// Grows classes of matrices by a column at a time. One member of each class is grown further, and carries the
// number of matrices that it represents. The result is the same on any threads and ranks.
#pragma once

#include "models/algebra/counting.hpp"
#include "models/mds.hpp"
#include "models/protocol.hpp"
#include "simulator/parallel/team.hpp"

namespace jplt {

struct MatrixClass {
  Matrix member;
  Count size;  ///< how many matrices it represents
};

/// Who makes a listing. With a team of several, all members must ask for it at the same step.
struct Sharing {
  Team* team = &Team::alone();
  /// Told the processor seconds that a stage will take at least, before it starts. It may throw.
  std::function<void(double)> on_estimate{};
};

struct Growth {
  Symmetries group;
  ColumnSet marked = 0;
  /// The columns that may come next: with `scaling`, one of each class of multiples.
  std::function<Columns(const Matrix&)> candidates;
  std::function<bool(const Matrix&)> keeps = [](const Matrix&) { return true; };
};

/// The classes that are one column longer, in the order in which a single thread would meet them.
std::vector<MatrixClass> grow_once(const std::vector<MatrixClass>& classes, const Growth& growth,
                                   const Budget& budget, const Sharing& sharing = {});
std::vector<MatrixClass> grow(const Matrix& seed, std::size_t steps, const Growth& growth,
                              const Budget& budget, const Sharing& sharing = {});

}  // namespace jplt
