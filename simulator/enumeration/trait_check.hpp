// Looks for a counter-example to what a protocol declares of its queries, apart from symmetries.
#pragma once

#include "simulator/enumeration/spot_check.hpp"

namespace jplt {

struct QueryClaims {
  bool shows_code_only = false;  ///< Traits::view: the entries of a literal query say no more than its code
  bool contains_demand = false;  ///< Traits::contains_demand
};

/// Tests the claims on telling demands of this cell and of smaller ones. Throws InputError, with the
/// counter-example, if one is false. Returns false if every cell had too many outcomes.
bool check_claims(const Protocol& protocol, QueryClaims claims, const Model& model, const Shape& shape,
                  const DrawV& draw_v, EnumerationContext& context);

/// Throws InputError unless the demand, and mask b in block b, lie in the query.
void require_contained(const Protocol& protocol, const Demand& demand, const Masks& masks,
                       const Query& query);

}  // namespace jplt
