// A protocol with its masks folded into its query.
//
// Drawing the masks once for all demands is right only if their law is the same for all. A reject() that
// comes after the demand was read conditions the masks too, differently for each demand. Such a protocol
// is run in this form, in which the whole draw is one walk.
#pragma once

#include "models/codes/symmetry_tracker.hpp"

namespace jplt {

class WholeDraw final : public Protocol {
 public:
  explicit WholeDraw(const Protocol& inner) : Protocol(inner.traits()), inner_(inner) {}

  Query query(const Demand& demand, const Masks& /*masks*/, Coins& coins) const override {
    const FixedDemand fixed(coins.watch(), demand);
    const auto masks = inner_.masks_in(demand.setting(), coins);
    return masks && !coins.is_rejected() ? inner_.query(demand, *masks, coins) : Query::abort();
  }
  [[nodiscard]] bool serves(const Shape& shape) const override { return inner_.serves(shape); }
  [[nodiscard]] bool looks_ahead_in(const Setting& setting) const override {
    return inner_.looks_ahead_in(setting);
  }
  void foresee(std::span<const Demand> demands) const override { inner_.foresee(demands); }
  [[nodiscard]] bool is_watched() const override { return inner_.is_watched(); }

 private:
  class FixedDemand {
   public:
    FixedDemand(RunMonitor* watch, const Demand& demand) : monitor_(watch) {
      if (monitor_ != nullptr) monitor_->demand = &demand;
    }
    ~FixedDemand() {
      if (monitor_ != nullptr) monitor_->demand = nullptr;
    }
    FixedDemand(const FixedDemand&) = delete;
    FixedDemand& operator=(const FixedDemand&) = delete;

   private:
    RunMonitor* monitor_;
  };

  const Protocol& inner_;
};

}  // namespace jplt
