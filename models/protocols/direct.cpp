// The control: ask for the demand itself.
#include "models/protocols/registry.hpp"

namespace jplt::protocols {

ProtocolPtr direct() {
  return make_protocol({.name = "direct",
                        .summary = "U itself: the control that leaks",
                        .symmetries = {.basis = true, .scaling = true, .relabelling = true},
                        .view = View::code,
                        .contains_demand = true},
                       [](const Demand& demand, Coins& /*coins*/) {
                         const std::size_t L = demand.V.rows();
                         return Query{demand.U, Basis::random, Matrix::identity(demand.field(), L, L)};
                       });
}

}  // namespace jplt::protocols
