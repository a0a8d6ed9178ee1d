// Looks for a counter-example to what a protocol declares of itself, before an engine relies on it.
#pragma once

#include "models/model.hpp"

namespace jplt {

/// Gives a V of the model, or nothing if it finds none.
using DrawV = std::function<std::optional<Matrix>(Coins&)>;

/// Tests each symmetry in the group, and the roles of the coins, on seeded random demands: it compares
/// exact distributions of queries. Throws InputError, with the counter-example, if one is false.
///
/// What has too many outcomes to compare in this cell is tested in the nearest smaller one.
void spot_check(const Protocol& protocol, const Model& model, const Shape& shape, const Symmetries& group,
                View view, const DrawV& draw_v, const Budget& budget);

}  // namespace jplt
