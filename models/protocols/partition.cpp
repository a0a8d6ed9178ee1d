// One server and known messages: a sum for each part of a partition, in which the wanted message shares a
// part with known ones. After Kadhe, Garcia, Heidarzadeh, El Rouayheb and Sprintson, "Private Information
// Retrieval with Side Information".
#include "models/codes/draws.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

Query partition_query(const Demand& demand, Coins& coins) {
  const std::size_t K = demand.U.columns();
  const std::size_t size = demand.known.size() + 1;
  Matrix sums(demand.field(), (K + size - 1) / size, K);
  MessageSet rest = MessageSet::all(K);
  std::size_t row = 0;
  const auto add_part = [&](const MessageSet& part) {
    part.for_each([&](std::size_t j) { sums.set(row, j, 1); });
    rest = rest - part;
    ++row;
  };
  // The wanted message lands in the short part, if there is one, as often as any message does.
  const std::size_t short_size = K % size;
  const bool in_short =
      short_size > 0 && coins.weighted(std::array<Fraction, 2>{K - short_size, short_size}) == 1;
  add_part(MessageSet(K, demand.W) |
           draws::subset(coins, MessageSet(K, demand.known), K, (in_short ? short_size : size) - 1, {}));
  if (short_size > 0 && !in_short) add_part(draws::subset(coins, rest, K, short_size, {}));
  // The random basis hides the order of the parts, so each is drawn around the first message that is left.
  while (row < sums.rows()) {
    const MessageSet first(K, {rest.members()[0]});
    add_part(first | draws::subset(coins, rest - first, K, size - 1, {}));
  }
  return {sums, Basis::random};
}

}  // namespace

ProtocolPtr partition() {
  return make_protocol({.name = "partition",
                        .summary = "for D = 1 and known messages: a sum for each part of a partition",
                        .view = View::code,
                        .needs =
                            [](const Setting& setting) {
                              return setting.shape.D == 1 ? needs_one_server(setting) : "D = L = 1";
                            }},
                       partition_query);
}

}  // namespace jplt::protocols
