#include "models/algebra/linear.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/algebra/packed.hpp"
#include "models/base/deadline.hpp"
#include "models/base/errors.hpp"
#include "models/base/wide.hpp"
#include "models/base/wording.hpp"

namespace jplt {
namespace {

/// Row i of `to` gains `factor` times row k of `from`, from column `start` on.
void add_multiple(Matrix& to, std::size_t i, const Matrix& from, std::size_t k, Element factor,
                  std::size_t start) {
  if (factor == 0) return;
  const Field& f = to.field();
  const std::size_t width = to.columns();
  if (f.is_small() || !f.is_prime()) {
    for (std::size_t j = start; j < width; ++j)
      to.unchecked_set(
          i, j, f.unchecked_add(to.unchecked_get(i, j), f.unchecked_mul(factor, from.unchecked_get(k, j))));
    return;
  }
  const std::uint64_t p = f.order();
  const FixedFactor times(factor, p);
  Element* target = to.words(i);
  const Element* source = from.words(k);
  for (std::size_t j = start; j < width; ++j) {
    const Element sum = target[j] + times(source[j]);
    target[j] = std::min(sum, sum - p);
  }
}

void pivot_scalar(Matrix& a, std::size_t first, std::size_t count, std::size_t row, std::size_t column) {
  const Field& f = a.field();
  count_work(count * a.columns());
  const Element inverse = f.inv(a(row, column));
  std::size_t start = 0;
  while (a.unchecked_get(row, start) == 0) ++start;
  for (std::size_t j = start; j < a.columns(); ++j)
    a.unchecked_set(row, j, f.unchecked_mul(a.unchecked_get(row, j), inverse));
  for (std::size_t i = first; i < first + count; ++i) {
    if (i != row) add_multiple(a, i, a, row, f.unchecked_neg(a.unchecked_get(i, column)), start);
  }
}

void require_product(const Matrix& a, const Matrix& b) {
  if (a.columns() == b.rows() && &a.field() == &b.field()) return;
  throw InputError(
      fmt::format("cannot multiply {} with {}: expected one field, and a row of the second for each "
                  "column of the first",
                  a.description(), b.description()));
}

/// It takes the matrix to be in echelon form.
Positions leading_columns(const Matrix& echelon) {
  Positions pivots;
  for (std::size_t j = 0; j < echelon.columns() && pivots.size() < echelon.rows(); ++j) {
    if (echelon.unchecked_get(pivots.size(), j) != 0) pivots.push_back(j);
  }
  return pivots;
}

}  // namespace

void swap_rows(Matrix& a, SizeArgument i, SizeArgument k) {
  if (i >= a.rows() || k >= a.rows()) {
    throw InputError(fmt::format("cannot swap rows {} and {} of {}; rows are counted from 0", std::size_t{i},
                                 std::size_t{k}, a.description()));
  }
  unchecked_swap_rows(a, i, k);
}

void pivot(Matrix& a, SizeArgument first, SizeArgument count, SizeArgument row, SizeArgument column) {
  if (first + count > a.rows() || row < first || row >= first + count) {
    throw InputError(fmt::format("cannot pivot on row {} within {} after the first {} of {}",
                                 std::size_t{row}, quantity(std::size_t{count}, "row", "rows"),
                                 std::size_t{first}, a.description()));
  }
  if (a(row, column) == 0) {
    throw InputError(fmt::format("cannot pivot on row {}, column {}: expected a nonzero entry, found 0",
                                 std::size_t{row}, std::size_t{column}));
  }
  unchecked_pivot(a, first, count, row, column);
}

void unchecked_swap_rows(Matrix& a, std::size_t i, std::size_t k) {
  if (i != k) std::swap_ranges(a.bytes(i), a.bytes(i + 1), a.bytes(k));
}

void unchecked_pivot(Matrix& a, std::size_t first, std::size_t count, std::size_t row, std::size_t column) {
  if (const PackedField* packed = a.packed()) {
    packed->pivot(*packed, a.bytes(first), count, row - first, column);
  } else {
    pivot_scalar(a, first, count, row, column);
  }
}

std::size_t reduce_scalar(Matrix& a) {
  std::size_t found = 0;
  for (std::size_t j = 0; j < a.columns() && found < a.rows(); ++j) {
    std::size_t i = found;
    while (i < a.rows() && a.unchecked_get(i, j) == 0) ++i;
    if (i == a.rows()) continue;
    unchecked_swap_rows(a, i, found);
    pivot_scalar(a, 0, a.rows(), found++, j);
  }
  return found;
}

std::size_t reduce(Matrix& a) {
  const PackedField* packed = a.packed();
  return packed != nullptr ? packed->reduce(*packed, a.bytes(0), a.rows()) : reduce_scalar(a);
}

Matrix multiply_scalar(const Matrix& a, const Matrix& b) {
  require_product(a, b);
  Matrix c(a.field(), a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows(); ++i) {
    count_work(a.columns() * b.columns());
    for (std::size_t k = 0; k < a.columns(); ++k) add_multiple(c, i, b, k, a.unchecked_get(i, k), 0);
  }
  return c;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  const PackedField* packed = a.packed();
  const bool vector = packed != nullptr && packed == b.packed() && a.columns() == b.rows();
  Matrix c = vector ? Matrix(a.field(), a.rows(), b.columns()) : multiply_scalar(a, b);
  if (vector) packed->multiply(*packed, a.bytes(0), a.rows(), b.bytes(0), c.bytes(0));
  return c;
}

bool is_product(const Matrix& a, const Matrix& b, const Matrix& c) {
  const PackedField* packed = a.packed();
  if (packed == nullptr || packed != b.packed() || packed != c.packed() || a.columns() != b.rows())
    return a * b == c;
  return a.rows() == c.rows() && b.columns() == c.columns() &&
         packed->is_product(*packed, a.bytes(0), a.rows(), b.bytes(0), c.bytes(0));
}

std::size_t rank(Matrix a) { return reduce(a); }

Matrix row_space(Matrix a) {
  a.keep_rows(reduce(a));
  return a;
}

Positions pivot_columns(const Matrix& echelon) {
  Positions pivots = leading_columns(echelon);
  for (std::size_t i = 1; i < echelon.rows(); ++i) {
    const std::size_t zeros = i < pivots.size() ? pivots[i] : echelon.columns();
    for (std::size_t j = 0; j < zeros; ++j) {
      if (echelon.unchecked_get(i, j) == 0) continue;
      throw InputError(
          fmt::format("pivot_columns: expected an echelon form, such as row_space() gives; found "
                      "a nonzero entry in row {}, column {} (counted from 0)",
                      i, j));
    }
  }
  return pivots;
}

Matrix dual_scalar(const Matrix& a) {
  Matrix basis = a;
  reduce_scalar(basis);
  const Positions pivots = leading_columns(basis);
  const Positions free = complement(pivots, a.columns());
  Matrix checks(a.field(), free.size(), a.columns());
  for (std::size_t k = 0; k < free.size(); ++k) {
    checks.set(k, free[k], 1);
    for (std::size_t i = 0; i < pivots.size(); ++i)
      checks.unchecked_set(k, pivots[i], a.field().unchecked_neg(basis.unchecked_get(i, free[k])));
  }
  return checks;
}

Matrix dual(const Matrix& a) {
  const PackedField* packed = a.packed();
  Matrix checks = packed != nullptr ? Matrix(a.field(), a.columns(), a.columns()) : dual_scalar(a);
  if (packed != nullptr)
    checks.keep_rows(packed->dual(*packed, a.bytes(0), a.rows(), (1U << a.columns()) - 1, checks.bytes(0)));
  return checks;
}

Matrix shorten(const Matrix& code, const Positions& support) {
  Positions order = complement(support, code.columns());
  const std::size_t outside = order.size();
  order.insert(order.end(), support.begin(), support.end());
  Matrix echelon = take_columns(code, order);
  if (order.size() != code.columns()) {
    throw InputError(fmt::format("shorten: expected distinct positions, found {} of which {} distinct",
                                 support.size(), quantity(code.columns() - outside, "is", "are")));
  }
  const std::size_t found = reduce(echelon);
  std::size_t first = 0;
  for (std::size_t j = 0; j < outside && first < found; ++j) first += echelon(first, j) != 0 ? 1U : 0U;
  return take_columns(take_rows(echelon, first, found - first), run_of(outside, support.size()));
}

bool spans(const Matrix& a, const Matrix& b) {
  const PackedField* packed = a.packed();
  if (packed != nullptr && packed == b.packed() && a.columns() == b.columns())
    return packed->spans(*packed, a.bytes(0), a.rows(), b.bytes(0), b.rows());
  return rank(stack(a, b)) == rank(a);
}

std::optional<Matrix> solve_left(const Matrix& a, const Matrix& b) {
  Matrix system = transpose(stack(a, b));
  reduce(system);
  const Positions pivots = leading_columns(system);
  if (!pivots.empty() && pivots.back() >= a.rows()) return std::nullopt;
  Matrix t(a.field(), b.rows(), a.rows());
  for (std::size_t i = 0; i < pivots.size(); ++i) {
    for (std::size_t l = 0; l < b.rows(); ++l)
      t.unchecked_set(l, pivots[i], system.unchecked_get(i, a.rows() + l));
  }
  return t;
}

}  // namespace jplt
