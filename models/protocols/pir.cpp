// The PIR-based scheme: download everything, and combine at home.
#include "models/protocols/registry.hpp"

namespace jplt::protocols {

ProtocolPtr pir() {
  return make_protocol({.name = "pir",
                        .summary = "PIR-based: download everything",
                        .symmetries = {.basis = true, .scaling = true, .relabelling = true},
                        .view = View::code,
                        .contains_demand = true},
                       [](const Demand& demand, Coins& /*coins*/) {
                         const std::size_t K = demand.U.columns();
                         return Query{Matrix::identity(demand.field(), K, K), Basis::literal, demand.U};
                       });
}

}  // namespace jplt::protocols
