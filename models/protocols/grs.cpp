// The Specialized GRS Code protocol. With known messages it is run on them and the support together.
#include "models/grs.hpp"

#include "models/algebra/linear.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

/// Row l holds the coefficients of f_l(x) = x^l times the product of x - w over the roots w.
Matrix decoding_polynomials(const Field& f, const Elements& roots, std::size_t count) {
  Elements product{1};
  for (const Element root : roots) {
    product.insert(product.begin(), 0);
    for (std::size_t i = 0; i + 1 < product.size(); ++i)
      product[i] = f.sub(product[i], f.mul(root, product[i + 1]));
  }
  Matrix c(f, count, roots.size() + count);
  for (std::size_t l = 0; l < count; ++l) {
    for (std::size_t i = 0; i < product.size(); ++i) c.set(l, l + i, product[i]);
  }
  return c;
}

Query grs_query(const Demand& demand, const std::optional<GrsPair>& pair, Coins& coins) {
  if (!pair) return Query::abort();
  const Field& f = demand.field();
  const auto [K, D, L, q] = demand.shape();
  const std::size_t M = demand.known.size();
  const auto lengthen = [&](GrsPair shorter, std::size_t count, Role role) {
    for (const Element multiplier : coins.nonzero(f, count, role)) shorter.multipliers.push_back(multiplier);
    for (const Element point : coins.distinct(demand.shape().q, count, shorter.points, role))
      shorter.points.push_back(point);
    return shorter;
  };
  Positions order = demand.W;
  order.insert(order.end(), demand.known.begin(), demand.known.end());
  for (const std::size_t j : complement(order, K)) order.push_back(j);

  GrsPair parity = dual_pair(f, M == 0 ? *pair : lengthen(*pair, M, Role::fixes_demand));
  if (coins.watched()) coins.note("Lambda", grs_generator(f, parity, D + M - L));
  parity = lengthen(parity, K - D - M, Role::free_columns);
  if (coins.watched()) coins.note("H", spread(grs_generator(f, parity, D + M - L), order, K));
  const Matrix G = spread(grs_generator(f, dual_pair(f, parity), K - D - M + L), order, K);
  const Elements further_points(parity.points.begin() + static_cast<std::ptrdiff_t>(D + M),
                                parity.points.end());

  // The polynomials recover the Vandermonde form of V, of which V itself is a change of basis.
  const Matrix c = decoding_polynomials(f, further_points, L);
  coins.note("c", c);
  return {G, Basis::literal, *solve_left(grs_generator(f, *pair, L), demand.V) * c};
}

/// An affine map of the points turns each power of x into a combination of the lower ones. These are the
/// rows' changes under x + 1, and under g x for a primitive element g.
std::vector<Matrix> affine_maps(const Field& f, std::size_t rows) {
  Matrix shift = Matrix::identity(f, rows, rows);
  for (std::size_t i = 1; i < rows; ++i) {
    for (std::size_t j = 0; j < i; ++j)
      shift.set(i, j, f.add(shift(i - 1, j), j > 0 ? shift(i - 1, j - 1) : 0));
  }
  const auto generates = [&](Element g) {
    std::uint64_t order = 1;
    for (Element power = g; power != 1; power = f.mul(power, g)) ++order;
    return order == f.order() - 1;
  };
  Element g = 1;
  while (!generates(g)) ++g;
  Matrix stretch(f, rows, rows);
  for (std::size_t i = 0; i < rows; ++i) stretch.set(i, i, f.pow(g, i));
  return {shift, stretch};
}

bool has_enough_points(const Demand& demand) { return demand.field().order() >= demand.U.columns(); }

}  // namespace

ProtocolPtr grs() {
  return make_protocol({.name = "grs",
                        .summary = "Specialized GRS Code: (v, w) is uniform over the pairs that give V",
                        .model = "grs",
                        .symmetries = {.basis = true, .scaling = true, .relabelling = true},
                        .view = View::matrix,
                        .contains_demand = true,
                        .row_group = affine_maps,
                        .symmetric_in_all_settings = true,
                        .needs = needs_one_server},
                       [](const Demand& demand, Coins& coins) {
                         if (!has_enough_points(demand)) return Query::abort();
                         return grs_query(demand, draw_grs_pair(demand.V, coins), coins);
                       });
}

ProtocolPtr grs_first() {
  return make_protocol({.name = "grs-first",
                        .summary = "the same, with the least pair",
                        .model = "grs",
                        .symmetries = {.basis = true},
                        .view = View::matrix,
                        .contains_demand = true,
                        .needs = needs_one_server},
                       [](const Demand& demand, Coins& coins) {
                         if (!has_enough_points(demand)) return Query::abort();
                         return grs_query(demand, least_grs_pair(demand.V), coins);
                       });
}

}  // namespace jplt::protocols
