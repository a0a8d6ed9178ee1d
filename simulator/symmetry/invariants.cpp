#include "simulator/symmetry/invariants.hpp"

#include <algorithm>
#include <span>
#include <utility>

#include "models/algebra/linear.hpp"
#include "models/base/wide.hpp"

namespace jplt {

CrossRatios::CrossRatios(const Field& field, bool tables)
    : field_(field), lines_(tables ? LineOrbits::of(field) : nullptr) {
  if (field.order() > 1024) return;
  for (Element x = 0; x < field.order(); ++x) {
    const Element y = field.sub(1, x);
    if (x == 0 || y == 0) {
      hash_of_ratio_.push_back(mix(0, 0));
      continue;
    }
    const Element z = field.neg(field.div(x, y));
    hash_of_ratio_.push_back(mix(0, std::min({x, y, z, field.inv(x), field.inv(y), field.inv(z)})));
  }
}

bool CrossRatios::pays(const Matrix& code) const {
  const std::size_t n = code.columns();
  const std::size_t k = code.rows();
  return k >= 2 && k + 2 <= n && !hash_of_ratio_.empty() &&
         (n <= 16 || choose(n, k - 2) * choose(n - k + 2, 4) <= 3e6);
}

void CrossRatios::stir(const Matrix& code, ColumnHashes& hashes) {
  if (!pays(code)) return;
  const std::size_t n = code.columns();
  std::fill_n(sums_.begin(), n, 0);
  brackets_.resize(n * n);
  project(code, 0, 0, 0);
  add_waiting(code);
  for (std::size_t j = 0; j < n; ++j) hashes[j] = mix(hashes[j], sums_[j]);
}

void CrossRatios::stir_pairs(const Matrix& code, std::vector<ColumnHashes>& hashes) {
  if (!pays(code)) return;
  const std::size_t n = code.columns();
  pair_sums_.resize(n);
  brackets_.resize(n * n);
  project(code, 0, 0, 0);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) hashes[i][j] = mix(hashes[i][j], pair_sums_[i][j]);
  }
  pair_sums_.clear();
}

void CrossRatios::add_line(const Matrix& a, ColumnSet centre) {
  if (!pair_sums_.empty()) std::fill_n(sums_.begin(), a.columns(), 0);
  if (!look_up_line(a)) measure_line(a, centre, sums_);
  if (!pair_sums_.empty() || waiting_count_ == waiting_.size()) add_waiting(a);
  if (pair_sums_.empty()) return;
  for (const std::size_t i : positions_of(centre)) {
    for (std::size_t j = 0; j < a.columns(); ++j) pair_sums_[i][j] += sums_[j];
  }
}

void CrossRatios::project(const Matrix& a, std::size_t done, std::size_t from, ColumnSet centre) {
  if (done + 2 == a.rows()) return add_line(a, centre);
  for (std::size_t j = from; j + a.rows() - done - 2 <= a.columns(); ++j) {
    std::size_t i = done;
    while (i < a.rows() && a.unchecked_get(i, j) == 0) ++i;
    if (i == a.rows()) continue;
    Matrix rest = a;
    unchecked_swap_rows(rest, i, done);
    unchecked_pivot(rest, done, a.rows() - done, done, j);
    project(rest, done + 1, j + 1, centre | ColumnSet{1} << j);
  }
}

bool CrossRatios::look_up_line(const Matrix& a) {
  const std::size_t n = a.columns();
  const std::size_t size = n + 2 - a.rows();
  // A few cross-ratios are found as quickly as they are looked up.
  if (lines_ == nullptr || size < 5) return false;
  const std::uint8_t* const xs = a.bytes(a.rows() - 2);
  const std::uint8_t* const ys = a.bytes(a.rows() - 1);
  auto& points = waiting_[waiting_count_].points;
  const LineOrbits& lines = *lines_;  // a byte that is stored could be any member, which is then read again
  std::uint32_t set = 0;
  std::size_t sum = 0;
  for (std::size_t j = 0; j < n; ++j) {
    const std::uint32_t bit = std::uint32_t{1} << (points[j] = lines.point(xs[j], ys[j]));
    set |= bit;
    sum += bit;
  }
  set &= ~(std::uint32_t{1} << lines_->no_point());
  // The centre's columns are zero here. Any other zero column, or a repeated point, makes the sum larger.
  if (sum != set + ((n - size) << lines_->no_point())) return false;
  lines_->prepare(size, [&](const Matrix& line) {
    // One more column, the centre, gets the mark of the set as a whole.
    ColumnHashes sums{};
    measure_line(beside(line, Matrix(field_, 2, 1)), ColumnSet{1} << size, sums);
    return std::vector(sums.begin(), sums.begin() + static_cast<std::ptrdiff_t>(size + 1));
  });
  lines_->prefetch(waiting_[waiting_count_++].set = set);
  return true;
}

void CrossRatios::add_waiting(const Matrix& code) {
  const std::size_t n = code.columns();
  const std::size_t size = n + 2 - code.rows();
  for (const Line& line : std::span(waiting_).first(std::exchange(waiting_count_, 0))) {
    const LineOrbits::Marks marks = lines_->marks(line.set, size);
    for (std::size_t j = 0; j < n; ++j) sums_[j] += marks[line.points[j]];
  }
}

void CrossRatios::measure_line(const Matrix& a, ColumnSet centre, ColumnHashes& sums) {
  const Field& f = field_;
  const std::size_t top = a.rows() - 2;
  std::array<std::size_t, most_enumerated_messages> on_line;
  std::size_t m = 0;
  for (std::size_t j = 0; j < a.columns(); ++j) {
    if ((centre >> j & 1) == 0) on_line[m++] = j;
  }
  for (std::size_t s = 0; s < m; ++s) {
    for (std::size_t t = s + 1; t < m; ++t) {
      brackets_[s * m + t] = f.unchecked_sub(
          f.unchecked_mul(a.unchecked_get(top, on_line[s]), a.unchecked_get(top + 1, on_line[t])),
          f.unchecked_mul(a.unchecked_get(top, on_line[t]), a.unchecked_get(top + 1, on_line[s])));
    }
  }
  const auto bracket = [&](std::size_t s, std::size_t t) { return brackets_[s * m + t]; };
  ColumnHashes line;
  std::fill_n(line.begin(), m, 0);
  std::uint64_t all = 0;
  for (std::size_t s = 0; s < m; ++s) {
    for (std::size_t t = s + 1; t < m; ++t) {
      for (std::size_t u = t + 1; u < m; ++u) {
        std::uint64_t sum = 0;
        for (std::size_t v = u + 1; v < m; ++v) {
          const Element x = f.unchecked_mul(bracket(s, t), bracket(u, v));
          const Element y = f.unchecked_mul(bracket(s, u), bracket(t, v));
          const std::uint64_t hash = y != 0   ? hash_of_ratio_[f.unchecked_div(x, y)]
                                     : x != 0 ? hash_of_ratio_[0]
                                              : 1;
          line[v] += hash;
          sum += hash;
        }
        line[s] += sum;
        line[t] += sum;
        line[u] += sum;
        all += sum;
      }
    }
  }
  for (std::size_t s = 0; s < m; ++s) sums[on_line[s]] += mix(all, line[s]);
  for (const std::size_t j : positions_of(centre)) sums[j] += mix(1, all);
}

}  // namespace jplt
