// Sparse linear systems over the fractions.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "models/base/budget.hpp"
#include "models/base/fraction.hpp"

namespace jplt {

/// Nonzero entries, by position.
using SparseVector = std::map<std::size_t, Fraction>;

/// The x with rows[i] x = sides[i] for a square system, in exact fractions; nothing if it is singular.
std::optional<std::vector<Fraction>> solve_exactly(std::vector<SparseVector> rows,
                                                   std::vector<Fraction> sides, const Budget& budget);

}  // namespace jplt
