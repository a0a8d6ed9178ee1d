// Looks for a counter-example to what a protocol declares of its queries, apart from symmetries.
#pragma once

#include "simulator/plan/spot_check.hpp"

namespace jplt {

struct QueryClaims {
  bool shows_code_only = false;  ///< Traits::view: the entries of a literal query say no more than its code
  bool contains_demand = false;  ///< Traits::contains_demand
};

/// Tests the claims on test demands of this cell and of smaller ones. Throws InputError, with the
/// counter-example, if one is false. Returns false if every cell had too many outcomes.
bool check_claims(const Experiment& experiment, QueryClaims claims, const DrawV& draw_v,
                  EnumerationContext& context);

/// Throws InputError unless the demand lies in all the queries together with the known messages, and mask b
/// in block b.
void require_contained(const Protocol& protocol, const Demand& demand, const Masks& masks, Transcript run,
                       const Budget& budget);

}  // namespace jplt
