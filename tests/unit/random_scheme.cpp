#include "tests/unit/random_scheme.hpp"

#include <algorithm>

#include "models/queries.hpp"
#include "models/random_coins.hpp"

namespace jplt::test {
namespace {

/// One run. Its choices come from a generator that is seeded by the branch alone, and are made in one order
/// whatever the demand is.
class SchemeRun {
 public:
  SchemeRun(std::uint64_t seed, const Demand& demand, std::size_t parts)
      : plan_(seed), demand_(demand), f_(demand.field()), parts_(parts), width_(demand.U.columns() * parts) {}

  Query run(Relabel relabel, bool symbolic, Coins& coins) {
    const std::size_t most = f_.order() == 2 ? 4 : 3;
    const std::size_t count = plan_.pick(3) == 0 ? 0 : std::min(most, width_ - plan_.pick(2));
    if (symbolic) pads_ = coins.pads(f_, count);
    while (pads_.size() < count) pads_.emplace_back(f_, coins.pick(f_.order()));
    Queries queries{{}, parts_, relabel};
    for (std::size_t n = 0; n < demand_.servers; ++n) queries.each.push_back(server_query());
    // A pad may be drawn after it has gone into a query.
    const std::uint64_t ending = plan_.pick(12);
    if (ending < 3 && count > 0 && (pads_[0] + pads_.back()).value() == demand_.W[0] % 2) {
      if (ending == 0) return Query::abort();
      coins.reject();
    }
    return queries;
  }

 private:
  /// By which the subspace of the pads differs between runs.
  Element factor(std::uint64_t kind, std::size_t message) const {
    if (kind == 0) return std::ranges::count(demand_.W, message) == 0 ? 1 : 0;
    if (kind == 1) return std::ranges::count(demand_.known, message) == 0 ? 1 : 0;
    return kind == 2 ? demand_.V(0, 0) : 1;
  }

  std::vector<Pad> row() {
    const std::uint64_t body = plan_.pick(5);
    const std::uint64_t pick = plan_.pick(width_ * demand_.U.rows());
    const std::uint64_t masking = plan_.pick(10);
    const std::size_t shift = plan_.pick(2);
    std::vector<Pad> entries;
    for (std::size_t j = 0; j < width_; ++j) {
      const bool in_part = j % parts_ == pick % parts_;
      const Element wanted = in_part ? demand_.U(pick / width_, j / parts_) : 0;
      const Element known = in_part ? 1 - factor(1, j / parts_) : 0;
      const Element plain = plan_.pick(f_.order());
      const Element unit = j == pick % width_ ? 1 : 0;
      Pad& entry = entries.emplace_back(
          f_, std::array{wanted, f_.add(wanted, known), plain, unit, Element{0}}.at(body));
      // With fewer pads than entries, some are used twice.
      if (!pads_.empty() && masking < 8)
        entry.add(factor(masking, j / parts_), pads_[(j + shift) % pads_.size()]);
    }
    return entries;
  }

  ServerQuery server_query() {
    const std::uint64_t kind = plan_.pick(10);
    if (kind == 0) return {};
    PadRows rows{row()};
    if (plan_.pick(2) == 0 && (f_.order() == 2 || kind > 2)) rows.push_back(row());
    if (kind == 9) {
      for (std::size_t j = 0; j < width_; ++j) rows.emplace_back(width_, Pad(f_))[j] = Pad(f_, 1);
    }
    ServerQuery query(rows);
    if (rows.size() == 2 && kind % 2 == 1) query.query.block_rows = {1, 1};
    if (kind > 2) return query;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j < width_; ++j) query.query.G.set(i, j, rows[i][j].value());
    }
    query.pads.clear();
    query.query.basis = Basis::random;
    return query;
  }

  RandomCoins plan_;
  const Demand& demand_;
  const Field& f_;
  std::size_t parts_, width_;
  std::vector<Pad> pads_;
};

}  // namespace

Cell random_scheme(std::uint64_t seed, bool symbolic) {
  constexpr std::array<Shape, 6> shapes{
      {{2, 1, 1, 2}, {2, 1, 1, 3}, {3, 1, 1, 2}, {3, 2, 1, 2}, {2, 1, 1, 4}, {3, 2, 2, 2}}};
  RandomCoins plan(seed);
  const Shape shape = shapes.at(plan.pick(shapes.size()));
  const std::size_t servers = 1 + plan.pick(3);
  const Parties parties{servers, 1 + plan.pick(std::min<std::size_t>(servers, 2)), plan.pick(3) / 2};
  const std::size_t parts = shape.K == 2 && shape.q < 4 ? 1 + plan.pick(2) : 1;
  const Relabel relabel = shape.D == 1 && plan.pick(2) == 0 ? Relabel::shuffle : Relabel::none;
  const std::vector<Fraction> weights(1 + plan.pick(3), 1);
  const bool depends_on_support = plan.pick(3) == 0;
  const auto query = [=](const Demand& demand, Coins& coins) {
    std::vector<Fraction> own = weights;
    if (depends_on_support) own[demand.W[0] % own.size()] = 2;
    return SchemeRun(seed * 4 + coins.weighted(own), demand, parts).run(relabel, symbolic, coins);
  };
  return {make_protocol({.name = "random"}, query), shape, "II",
          plan.pick(6) == 0 ? std::optional(View::code) : std::nullopt, parties};
}

}  // namespace jplt::test
