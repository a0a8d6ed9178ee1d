// A protocol on entries: hide the demand among K - D random rows.
#include <iostream>
#include <jplt/jplt.hpp>

namespace {

jplt::Query padded(const jplt::Demand& demand, jplt::Coins& coins, bool repaired) {
  const auto [K, D, L, q] = demand.shape();
  jplt::Matrix padding(demand.field(), K - D, K);
  for (std::size_t i = 0; i < K - D; ++i) {
    for (std::size_t j = 0; j < K; ++j) padding.set(i, j, coins.pick(q));
  }
  const jplt::Matrix G = stack(demand.U, padding);
  if (repaired ? !is_mds(padding) : rank(G) < G.rows()) coins.reject();
  return {G, jplt::Basis::random};
}

jplt::Verdict verdict_on(bool repaired) {
  const auto protocol = jplt::make_protocol(
      {.name = "padded"},
      [=](const jplt::Demand& demand, jplt::Coins& coins) { return padded(demand, coins, repaired); });
  return jplt::verify({protocol, {.K = 3, .D = 2, .L = 1, .q = 3}, "II"});
}

}  // namespace

int main() {
  const jplt::Verdict first = verdict_on(false);
  const jplt::Verdict second = verdict_on(true);
  std::cout << "first try: privacy " << name_of(first.joint_privacy)
            << "; repaired: " << name_of(second.joint_privacy) << '\n';
  return first.guess_probability == jplt::Fraction(11, 24) && second.holds() ? 0 : 1;
}
