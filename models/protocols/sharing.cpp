// Several servers, and any V: pads hide the demand from every coalition.
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

/// Each server gets one additive share of U. After Chor, Goldreich, Kushilevitz and Sudan, "Private
/// Information Retrieval".
Query shares_query(const Demand& demand, Coins& coins) {
  const Field& f = demand.field();
  const auto [K, D, L, q] = demand.shape();
  PadRows last(L);
  for (std::size_t l = 0; l < L; ++l) {
    for (const Element u : demand.U.row(l)) last[l].emplace_back(f, u);
  }
  Queries queries;
  for (std::size_t n = 0; n + 1 < demand.servers; ++n) {
    PadRows share;
    for (std::size_t l = 0; l < L; ++l) {
      share.push_back(coins.pads(f, K));
      for (std::size_t j = 0; j < K; ++j) last[l][j].add(f.neg(1), share[l][j]);
    }
    queries.each.emplace_back(share);
  }
  queries.each.emplace_back(last);
  return queries;
}

/// Pads from a Reed-Solomon code of dimension T hide N - T parts of the demand. After Freij-Hollanti, Gnilke,
/// Hollanti and Karpuk, "Private Information Retrieval from Coded Databases with Colluding Servers".
Query star_query(const Demand& demand, Coins& coins) {
  const Field& f = demand.field();
  const auto [K, D, L, q] = demand.shape();
  const std::size_t P = demand.servers - demand.colluding;
  std::vector<PadRows> each(demand.servers, PadRows(L, std::vector(K * P, Pad(f))));
  for (std::size_t l = 0; l < L; ++l) {
    for (std::size_t p = 0; p < P; ++p) {
      for (const std::size_t k : demand.W) each[p][l][k * P + p] = Pad(f, demand.U(l, k));
    }
    for (std::size_t t = 0; t < demand.colluding; ++t) {
      const std::vector<Pad> mask = coins.pads(f, K * P);
      for (std::size_t n = 0; n < demand.servers; ++n) {
        const Element power = f.pow(n, t);
        for (std::size_t j = 0; j < K * P; ++j) each[n][l][j].add(power, mask[j]);
      }
    }
  }
  return Queries{{each.begin(), each.end()}, P};
}

}  // namespace

ProtocolPtr shares() {
  return make_protocol({.name = "shares", .summary = "for N servers: an additive share of U for each"},
                       shares_query);
}

ProtocolPtr star() {
  return make_protocol({.name = "star",
                        .summary = "for T < N <= q: pads from a Reed-Solomon code hide N - T parts at once",
                        .needs =
                            [](const Setting& setting) {
                              const auto [N, T, M] = setting.parties;
                              return T < N && N <= setting.shape.q ? "" : "T < N <= q";
                            }},
                       star_query);
}

}  // namespace jplt::protocols
