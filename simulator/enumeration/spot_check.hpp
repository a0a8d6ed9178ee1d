// Looks for a counter-example to the symmetries that a protocol declares, before an engine relies on them.
#pragma once

#include "simulator/enumeration/grounds.hpp"
#include "simulator/enumeration/telling_demands.hpp"

namespace jplt {

/// Tests each assumed symmetry, and the roles of the coins, on as many telling demands as it can afford: it
/// compares exact distributions of queries. Throws InputError, with the counter-example, if one is false.
///
/// What has too many outcomes to compare in this cell is tested in the nearest smaller one. Returns false if
/// no cell was small enough.
bool spot_check(const Reduction& reduction, const Model& model, const Shape& shape, View view,
                const DrawV& draw_v, EnumerationContext& context);

/// Cells that fit inside this one, largest first, that are small enough to have few outcomes.
std::vector<Shape> smaller_cells(const Protocol& protocol, const Shape& shape);

/// Whether the estimate is at most `most`. One that cannot be made is not.
bool is_within(double most, const std::function<double()>& estimate);

}  // namespace jplt
