// The Specialized MDS Code protocol.
#include "models/mds.hpp"

#include "models/algebra/linear.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

Code mds_query(const CodeDemand& demand, CodeCoins& coins) {
  const Code parity_check = coins.note("Lambda", demand.code.dual());
  const Code extension = coins.note("H", coins.extend_mds(parity_check, demand.outside));
  return extension.dual();
}

/// It fills the columns in ascending order, which a protocol on codes cannot tell.
Query greedy_query(const Demand& demand, Coins& coins) {
  const std::size_t K = demand.U.columns();
  if (!is_mds(demand.V)) return Query::abort();
  Matrix extension = dual(demand.V);
  coins.note("Lambda", extension);
  while (extension.columns() < K) {
    const auto column = coins.mds_columns(extension, 1, Role::free_columns);
    if (!column) return Query::abort();
    extension = beside(extension, *column);
  }
  const Matrix H = spread(extension, demand.support_first(), K);
  coins.note("H", H);
  const Matrix G = dual(H);
  // The decoder is the elimination that clears G's columns outside the support, and leaves V on it.
  return {G, Basis::random, solve_left(G, demand.U)};
}

}  // namespace

ProtocolPtr mds() {
  return on_codes(
      {.name = "mds", .summary = "Specialized MDS Code: H is uniform over all MDS extensions", .model = "I"},
      mds_query);
}

ProtocolPtr mds_greedy() {
  return make_protocol({.name = "mds-greedy",
                        .summary = "the same, with the new columns drawn one at a time",
                        .model = "I",
                        .symmetries = {.basis = true, .scaling = true},
                        .view = View::code,
                        .contains_demand = true,
                        .needs = needs_one_server},
                       greedy_query);
}

}  // namespace jplt::protocols
