// MDS matrices, those of r rows in which every r columns are independent: the test, and the columns that
// extend one.
#pragma once

#include "models/algebra/matrix.hpp"
#include "models/base/budget.hpp"

namespace jplt {

/// Throws LimitReached if there are too many minors to test and the code is not a GRS code.
bool is_mds(const Matrix& a);

/// Columns of one length, stored end to end.
struct Columns {
  std::size_t height = 0;
  std::size_t count = 0;
  std::vector<Element> entries;

  /// Asks the budget before its storage doubles.
  void push(const Element* column, const Budget& budget);
  /// `width` columns from the one numbered `first`, as a matrix.
  [[nodiscard]] Matrix matrix(const Field& field, std::size_t first, std::size_t width = 1) const;
};

/// The columns that keep the MDS matrix h MDS, one for each class of multiples. Throws InputError unless
/// h is MDS and has a row.
Columns extending_points(const Matrix& h, const Budget& budget);

/// Every way to add `width` such points, as an unordered set: set k is columns k width, k width + 1, ...
/// If h has one row, the only point is repeated. Throws LimitReached after `most_steps` search steps.
Columns extending_sets(const Matrix& h, SizeArgument width, const Budget& budget, double most_steps);

}  // namespace jplt
