// The PLC-based scheme: an independent run of the augmented protocol for each row of V.
#include "models/protocols/augmented.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

class Plc final : public Protocol {
 public:
  using Protocol::Protocol;

  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    Masks all;
    while (all.size() < shape.L) {
      const auto M = draw_mask(shape, coins, all.empty());
      if (!M) return std::nullopt;
      coins.note("M", *M);
      all.push_back(*M);
    }
    return all;
  }

  Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
    const std::size_t height = masks[0].rows() + 1;
    Query all{Matrix(demand.field(), masks.size() * height, demand.U.columns()), Basis::random,
              Matrix(demand.field(), masks.size(), masks.size() * height), Positions(masks.size(), height)};
    for (std::size_t l = 0; l < masks.size(); ++l) {
      const Query one = augment(take_rows(demand.U, l, 1), masks[l]);
      std::memcpy(all.G.bytes(l * height), one.G.bytes(0), height * one.G.stride());
      for (std::size_t i = 0; i < height; ++i) all.decoder->set(l, l * height + i, (*one.decoder)(0, i));
    }
    return all;
  }
};

}  // namespace

ProtocolPtr plc() {
  return std::make_shared<Plc>(
      Traits{.name = "plc",
             .summary = "PLC-based: one run of augmented for each row of V",
             .symmetries = {.scaling = true, .relabelling = true, .public_coins = true},
             .view = View::code,
             .contains_demand = true});
}

}  // namespace jplt::protocols
