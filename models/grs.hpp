// Generalised Reed-Solomon codes with distinct finite points: building one, and finding the points and
// multipliers of a given one.
#pragma once

#include <optional>

#include "models/algebra/matrix.hpp"
#include "models/coins.hpp"

namespace jplt {

struct GrsPair {
  Elements multipliers;
  Elements points;
};

/// Entry (i, j) is multiplier j times the i-th power of point j.
Matrix grs_generator(const Field& field, const GrsPair& pair, SizeArgument rows);
/// The pair of the dual code: multiplier j becomes 1 / (v_j times the product of w_j - w_k over k != j).
/// Throws InputError if a point repeats or a multiplier is 0.
GrsPair dual_pair(const Field& field, const GrsPair& pair);

/// Of the pairs whose code has the rows of v as a basis, the least: by points, then by multipliers.
std::optional<GrsPair> least_grs_pair(const Matrix& v);
/// One of those pairs, uniformly.
std::optional<GrsPair> draw_grs_pair(const Matrix& v, Coins& coins);

}  // namespace jplt
