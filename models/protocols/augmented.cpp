// The Specialized Augmented Code protocol.
#include "models/grs.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

Code augmented_query(const CodeDemand& demand, CodeCoins& coins) {
  const std::size_t rows = demand.K - demand.D;
  const Code mask =
      demand.q >= demand.K ? coins.grs_code(demand.messages, rows) : coins.mds_code(demand.messages, rows);
  return demand.code + coins.note("M", mask);
}

/// Its mask prefers certain field elements, which a protocol on codes cannot name.
class AugmentedFixed final : public Protocol {
 public:
  using Protocol::Protocol;

  std::optional<Masks> masks(const Shape& s, Coins& coins) const override {
    if (s.q < s.K) return std::nullopt;
    const Positions points = run_of(0, s.K);
    const Matrix M =
        grs_generator(s.field(), {Elements(s.K, 1), Elements(points.begin(), points.end())}, s.K - s.D);
    coins.note("M", M);
    return Masks{M};
  }

  Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
    const std::size_t L = demand.U.rows();
    return {stack(demand.U, masks[0]), Basis::random,
            Matrix::identity(demand.field(), L, L + masks[0].rows())};
  }
};

}  // namespace

ProtocolPtr augmented() {
  return on_codes({.name = "augmented",
                   .summary = "Specialized Augmented Code: M is a random GRS generator",
                   .symmetries = {.public_coins = true}},
                  augmented_query);
}

ProtocolPtr augmented_fixed() {
  return std::make_shared<AugmentedFixed>(Traits{.name = "augmented-fixed",
                                                 .summary = "the same, with M[i][j] = j^i",
                                                 .symmetries = {.basis = true},
                                                 .view = View::code,
                                                 .contains_demand = true,
                                                 .needs = needs_one_server});
}

}  // namespace jplt::protocols
