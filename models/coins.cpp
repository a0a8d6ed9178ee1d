#include "models/coins.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "models/base/wording.hpp"
#include "models/mds.hpp"

namespace jplt {
namespace {

[[noreturn]] void refuse_pick(IntegerArgument n) {
  throw InputError(fmt::format("the protocol asked for a pick among {} values", n.str()));
}

}  // namespace

std::uint64_t Coins::pick(IntegerArgument n, Role role) {
  if (n.bits() == 0 || n.is_negative()) refuse_pick(n);
  return failure_.guard([&] { return draw(n.bits(), role); });
}

std::size_t Coins::weighted(std::span<const Fraction> weights) {
  if (std::ranges::all_of(weights, &Fraction::is_zero)) {
    throw InputError("the protocol asked for a weighted pick in which no weight is positive");
  }
  return failure_.guard([&] { return draw_weighted(weights); });
}

Elements Coins::distinct(IntegerArgument n, SizeArgument count, const Elements& taken, Role role) {
  const std::uint64_t values = n.to_unsigned();
  Elements sorted = taken;
  std::sort(sorted.begin(), sorted.end());
  if (!sorted.empty() && sorted.back() >= values && IntegerArgument(sorted.back()).is_below_zero()) {
    throw InputError("distinct: expected taken values that are not negative, found " +
                     IntegerArgument(sorted.back()).str());
  }
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  sorted.erase(std::lower_bound(sorted.begin(), sorted.end(), values), sorted.end());
  if (count + sorted.size() > values) {
    throw InputError(fmt::format("the protocol asked for {}, and only {} left",
                                 quantity(std::size_t{count}, "distinct value", "distinct values"),
                                 quantity(values - sorted.size(), "is", "are")));
  }
  return failure_.guard([&] { return draw_distinct(values, count, sorted, role); });
}

Positions Coins::shuffle(SizeArgument n, Role role) {
  const Elements order = distinct(n, n, {}, role);
  return {order.begin(), order.end()};
}

std::optional<Matrix> Coins::mds_columns(const Matrix& h, SizeArgument count, Role role) {
  if (h.columns() < h.rows()) {
    throw InputError(fmt::format("cannot extend a {} by {} matrix: it is not MDS", h.rows(), h.columns()));
  }
  if (count == 0 && !is_mds(h)) return std::nullopt;
  if (h.rows() == 0 || count == 0) return Matrix(h.field(), h.rows(), count);
  return failure_.guard([&] { return draw_mds_columns(h, count, role); });
}

Matrix Coins::subspace(const Field& field, SizeArgument k, SizeArgument n, const Positions& scalable) {
  if (k > n)
    throw InputError(fmt::format("there is no subspace of dimension {} in {}", std::size_t{k},
                                 quantity(std::size_t{n}, "coordinate", "coordinates")));
  return failure_.guard([&] { return draw_subspace(field, k, n, scalable); });
}

Matrix Coins::draw_subspace(const Field& field, std::size_t k, std::size_t n, const Positions& /*scalable*/) {
  Matrix basis(field, k, n);
  while (rank(basis) < k) {
    for (std::size_t i = 0; i < k; ++i) {
      for (std::size_t j = 0; j < n; ++j) basis.set(i, j, draw(field.order(), Role::plain));
    }
  }
  return basis;
}

Elements Coins::draw_nonzero(const Field& field, std::size_t count, Role /*role*/) {
  Elements values(count, boost::container::default_init);
  for (Element& value : values) value = 1 + draw(field.order() - 1, Role::plain);
  return values;
}

Elements Coins::draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role /*role*/) {
  // Each draw is a place among the values that are left, which are put back from the last to the first.
  Elements values(count, boost::container::default_init);
  for (std::size_t i = 0; i < count; ++i) values[i] = draw(n - taken.size() - i, Role::plain);
  for (std::size_t i = count; i-- > 0;) {
    for (std::size_t later = i + 1; later < count; ++later)
      values[later] += values[later] >= values[i] ? 1U : 0U;
  }
  for (const Element used : taken) {
    for (Element& value : values) value += value >= used ? 1 : 0;
  }
  return values;
}

void Coins::refuse_negative(std::span<const Fraction> weights) {
  for (const Fraction& weight : weights) {
    if (weight < 0) throw InputError("the protocol gave a weighted pick the negative weight " + weight.str());
  }
}

Fraction Coins::total_weight(std::span<const Fraction> weights) {
  refuse_negative(weights);
  Fraction total;
  for (const Fraction& weight : weights) total += weight;
  return total;
}

Matrix Coins::arrange(const Matrix& points, Role role) {
  const Matrix ordered = points.rows() == 1 ? points : take_columns(points, shuffle(points.columns(), role));
  return scale_columns(ordered, nonzero(points.field(), points.columns(), role));
}

}  // namespace jplt
