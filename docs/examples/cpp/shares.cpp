// Two servers, each of which gets an additive share of the demand.
#include <jplt/jplt.hpp>

int main() {
  const auto shares =
      jplt::make_protocol({.name = "two shares"}, [](const jplt::Demand& demand, jplt::Coins& coins) {
        const std::vector<jplt::Pad> pads = coins.pads(demand.field(), demand.U.columns());
        std::vector<jplt::Pad> rest;
        rest.reserve(pads.size());
        for (std::size_t j = 0; j < pads.size(); ++j) rest.push_back(demand.U(0, j) - pads[j]);
        return jplt::Queries{{jplt::PadRows{pads}, jplt::PadRows{rest}}};
      });
  const auto holds_against = [&](std::size_t colluding) {
    return jplt::verify({.protocol = shares, .shape = {20, 1, 1, 7}, .parties = {2, colluding}}).holds();
  };
  return holds_against(1) && !holds_against(2) ? 0 : 1;
}
