// Two PLC-based schemes. Each runs the augmented protocol for each row of V: one draws a new mask for every
// run, and the other uses one mask for all.
#include "models/protocols/augmented.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

enum class MaskSharing { one_for_each_run, one_for_all };

class Plc final : public Protocol {
 public:
  Plc(Traits traits, MaskSharing sharing) : Protocol(std::move(traits)), sharing_(sharing) {}

  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    Masks all;
    while (all.size() < (sharing_ == MaskSharing::one_for_all ? 1 : shape.L)) {
      const auto M = draw_mask(shape, coins, all.empty());
      if (!M) return std::nullopt;
      coins.note("M", *M);
      all.push_back(*M);
    }
    return all;
  }

  Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
    const std::size_t runs = demand.U.rows();
    const std::size_t height = masks[0].rows() + 1;
    Query all{Matrix(demand.field(), runs * height, demand.U.columns()), Basis::random,
              Matrix(demand.field(), runs, runs * height), Positions(runs, height)};
    for (std::size_t l = 0; l < runs; ++l) {
      const Query one =
          augment(take_rows(demand.U, l, 1), masks[sharing_ == MaskSharing::one_for_all ? 0 : l]);
      std::memcpy(all.G.bytes(l * height), one.G.bytes(0), height * one.G.stride());
      for (std::size_t i = 0; i < height; ++i) all.decoder->set(l, l * height + i, (*one.decoder)(0, i));
    }
    return all;
  }

 private:
  MaskSharing sharing_;
};

ProtocolPtr plc_based(const char* name, const char* summary, MaskSharing sharing) {
  return std::make_shared<Plc>(
      Traits{.name = name,
             .summary = summary,
             .symmetries = {.scaling = true, .relabelling = true, .public_coins = true},
             .view = View::code,
             .contains_demand = true},
      sharing);
}

}  // namespace

ProtocolPtr plc() {
  return plc_based("plc", "PLC-based: one run of augmented for each row of V", MaskSharing::one_for_each_run);
}

ProtocolPtr plc_one_mask() {
  return plc_based("plc-one-mask", "the same, with one M for all the runs", MaskSharing::one_for_all);
}

}  // namespace jplt::protocols
