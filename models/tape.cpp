#include "models/tape.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/wording.hpp"
#include "models/mds.hpp"

namespace jplt {
namespace {

/// False also if the search is too long.
bool has_no_extension(const Matrix& h, std::size_t count) try {
  return extending_sets(h, count, Budget::unlimited(), 2e8).count == 0;
} catch (const LimitReached&) {
  return false;
}

}  // namespace

void TapeCoins::refuse(const std::string& expected) const {
  throw InputError(fmt::format("tape, value {}: expected {}, found {}", next_, expected, tape_[next_ - 1]));
}

std::uint64_t TapeCoins::draw(std::uint64_t n, Role /*role*/) {
  if (unread() == 0)
    throw InputError(
        fmt::format("the tape ends after {}; the run needs more", quantity(next_, "value", "values")));
  if (tape_[next_++] >= n) refuse(fmt::format("one of 0..{}", n - 1));
  return tape_[next_ - 1];
}

std::size_t TapeCoins::draw_weighted(std::span<const Fraction> weights) {
  refuse_negative(weights);
  const std::size_t index = draw(weights.size(), Role::plain);
  if (weights[index].is_zero()) refuse("an outcome of positive weight");
  return index;
}

Elements TapeCoins::draw_nonzero(const Field& field, std::size_t count, Role role) {
  Elements values;
  while (values.size() < count) {
    values.push_back(draw(field.order(), role));
    if (values.back() == 0) refuse("a nonzero element");
  }
  return values;
}

Elements TapeCoins::draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role role) {
  Elements values;
  while (values.size() < count) {
    const Element value = draw(n, role);
    if (std::count(values.begin(), values.end(), value) + std::count(taken.begin(), taken.end(), value) !=
        0) {
      refuse("a value not yet used");
    }
    values.push_back(value);
  }
  return values;
}

std::optional<Matrix> TapeCoins::draw_mds_columns(const Matrix& h, std::size_t count, Role role) {
  if (!is_mds(h)) return std::nullopt;
  const std::size_t start = next_;
  try {
    Matrix columns(h.field(), h.rows(), count);
    for (std::size_t j = 0; j < count; ++j) {
      for (std::size_t i = 0; i < h.rows(); ++i) columns.set(i, j, draw(h.field().order(), role));
    }
    if (!is_mds(beside(h, columns))) refuse("the end of columns that keep the matrix MDS");
    return columns;
  } catch (const InputError&) {
    // A draw that had nothing to draw from left nothing on the tape.
    if (!has_no_extension(h, count)) throw;
  }
  next_ = start;
  return std::nullopt;
}

Elements Recorder::keep(Elements values) {
  tape.insert(tape.end(), values.begin(), values.end());
  return values;
}

std::uint64_t Recorder::draw(std::uint64_t n, Role role) { return tape.emplace_back(source_.pick(n, role)); }

std::size_t Recorder::draw_weighted(std::span<const Fraction> weights) {
  return tape.emplace_back(source_.weighted(weights));
}

Elements Recorder::draw_nonzero(const Field& field, std::size_t count, Role role) {
  return keep(source_.nonzero(field, count, role));
}

Elements Recorder::draw_distinct(std::uint64_t n, std::size_t count, const Elements& taken, Role role) {
  return keep(source_.distinct(n, count, taken, role));
}

std::optional<Matrix> Recorder::draw_mds_columns(const Matrix& h, std::size_t count, Role role) {
  auto columns = source_.mds_columns(h, count, role);
  for (std::size_t j = 0; columns && j < count; ++j) keep(columns->column(j));
  return columns;
}

Matrix Recorder::draw_subspace(const Field& field, std::size_t k, std::size_t n, const Positions& scalable) {
  Matrix basis = source_.subspace(field, k, n, scalable);
  for (std::size_t i = 0; i < k; ++i) keep(basis.row(i));
  return basis;
}

}  // namespace jplt
