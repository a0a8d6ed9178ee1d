// The Specialized MDS Code protocol.
#include "models/mds.hpp"

#include "models/algebra/linear.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

using Extension = std::optional<Matrix> (*)(const Matrix& parity_check, std::size_t count, Coins& coins);

std::optional<Matrix> extend_uniformly(const Matrix& parity_check, std::size_t count, Coins& coins) {
  const auto columns = coins.mds_columns(parity_check, count, Role::free_columns);
  return columns ? std::optional(beside(parity_check, *columns)) : std::nullopt;
}

std::optional<Matrix> extend_greedily(const Matrix& parity_check, std::size_t count, Coins& coins) {
  std::optional<Matrix> h = parity_check;
  for (std::size_t i = 0; h && i < count; ++i) h = extend_uniformly(*h, 1, coins);
  return h;
}

template <Extension Extend>
Query mds_query(const Demand& demand, Coins& coins) {
  const std::size_t K = demand.U.columns();
  if (!is_mds(demand.V)) return Query::abort();
  const Matrix parity_check = dual(demand.V);
  coins.note("Lambda", parity_check);
  const auto extension = Extend(parity_check, K - demand.W.size(), coins);
  if (!extension) return Query::abort();
  const Matrix H = spread(*extension, demand.support_first(), K);
  coins.note("H", H);
  const Matrix G = dual(H);
  // The decoder is the elimination that clears G's columns outside the support, and leaves V on it.
  return {G, Basis::random, solve_left(G, demand.U)};
}

}  // namespace

ProtocolPtr mds() {
  return make_protocol({.name = "mds",
                        .summary = "Specialized MDS Code: H is uniform over all MDS extensions",
                        .model = "I",
                        .symmetries = {.basis = true, .scaling = true, .relabelling = true},
                        .view = View::code,
                        .contains_demand = true},
                       mds_query<extend_uniformly>);
}

ProtocolPtr mds_greedy() {
  return make_protocol({.name = "mds-greedy",
                        .summary = "the same, with the new columns drawn one at a time",
                        .model = "I",
                        .symmetries = {.basis = true, .scaling = true},
                        .view = View::code,
                        .contains_demand = true},
                       mds_query<extend_greedily>);
}

}  // namespace jplt::protocols
