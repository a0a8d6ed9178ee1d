#include "models/random_coins.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/base/deadline.hpp"
#include "models/base/errors.hpp"
#include "models/base/wide.hpp"
#include "models/mds.hpp"

namespace jplt {

RandomCoins::RandomCoins(std::optional<std::uint64_t> seed, const Budget& budget, double effort)
    : budget_(budget), effort_(effort) {
  if (seed) seeded_.emplace(*seed);
}

std::uint64_t RandomCoins::word() {
  if (seeded_) return (*seeded_)();
  if (unused_ == 0) {
    if (getentropy(entropy_.data(), sizeof entropy_) != 0) {
      throw std::system_error(errno, std::generic_category(), "the system's random generator failed");
    }
    unused_ = entropy_.size();
  }
  return entropy_[--unused_];
}

// Lemire's method, spelled out so that a seed gives the same run with every standard library.
std::uint64_t RandomCoins::draw(std::uint64_t n, Role /*role*/) {
  while (true) {
    const Wide product = Wide{word()} * n;
    const auto low = static_cast<std::uint64_t>(product);
    if (low >= n || low >= (0 - n) % n) return static_cast<std::uint64_t>(product >> 64);
  }
}

// Compares a uniform real number with `chance`, a binary digit at a time.
bool RandomCoins::happens(Probability chance) {
  while (!chance.is_zero()) {
    chance *= 2;
    const bool digit = chance >= 1;
    if (digit) chance -= 1;
    if ((draw(2, Role::plain) == 1) != digit) return digit;
  }
  return false;
}

std::size_t RandomCoins::draw_weighted(std::span<const Fraction> weights) {
  Fraction left = total_weight(weights);
  std::size_t i = 0;
  while (!happens(weights[i] / left)) left -= weights[i++];
  return i;
}

std::optional<Matrix> RandomCoins::try_columns(const Matrix& h, std::size_t count, double effort) {
  // A draw is found wanting after about q determinants.
  const double cost =
      20 + std::min(choose(h.columns() + count, h.rows()), static_cast<double>(h.field().order()));
  for (std::uint64_t attempt = 0; static_cast<double>(attempt) * cost < effort; ++attempt) {
    budget_.poll();
    Matrix columns(h.field(), h.rows(), count);
    for (std::size_t j = 0; j < count; ++j) {
      for (std::size_t i = 0; i < h.rows(); ++i) columns.set(i, j, draw(h.field().order(), Role::plain));
    }
    if (is_mds(beside(h, columns))) return columns;
  }
  return std::nullopt;
}

// Blind draws suit a large field, and a list of all extensions a small one. Each is uniform when it
// succeeds, so their mixture is too.
std::optional<Matrix> RandomCoins::draw_mds_columns(const Matrix& h, std::size_t count, Role role) {
  if (!is_mds(h)) return std::nullopt;
  if (auto columns = try_columns(h, count, h.field().order() <= 16 ? 3e3 : 1e5)) return columns;
  try {
    const Columns sets = extending_sets(h, count, budget_, effort_);
    if (sets.count == 0) return std::nullopt;
    return arrange(sets.matrix(h.field(), count * draw(sets.count / count, role), count), role);
  } catch (const LimitReached& limit) {
    if (limit.kind() != LimitReached::Kind::size) throw;
  }
  if (auto columns = try_columns(h, count, effort_)) return columns;
  throw LimitReached(LimitReached::Kind::size, "MDS extensions are too rare to hit and too many to list");
}

Matrix random_matrix(const Field& field, std::size_t rows, std::size_t columns, Coins& coins) {
  Matrix a(field, rows, columns);
  for (std::size_t i = 0; i < rows; ++i) {
    count_work(columns);
    for (std::size_t j = 0; j < columns; ++j) a.set(i, j, coins.pick(field.order()));
  }
  return a;
}

Matrix random_full_rank(const Field& field, std::size_t rows, std::size_t columns, Coins& coins) {
  while (true) {
    Matrix a = random_matrix(field, rows, columns, coins);
    if (rank(a) == rows) return a;
  }
}

}  // namespace jplt
