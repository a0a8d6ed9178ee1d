#include "models/mds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/packed.hpp"
#include "models/base/errors.hpp"
#include "models/base/run_failure.hpp"
#include "models/base/wording.hpp"
#include "models/grs.hpp"

namespace jplt {
namespace {

constexpr double most_minors = 5e6;

[[noreturn]] void refuse_extensions() {
  throw LimitReached(LimitReached::Kind::size, "there are too many MDS extensions to list");
}

void require_extendable(const Matrix& h) {
  if (h.rows() > 0 && is_mds(h)) return;
  throw InputError(fmt::format(
      "cannot list the extensions of {}: expected an MDS matrix with at least one row", h.description()));
}

/// Whether the rows from `done` on are independent on every choice of columns from `from` on.
bool all_minors_nonzero(const Matrix& a, std::size_t done, std::size_t from) {
  const std::size_t left = a.rows() - done;
  for (std::size_t j = from; j + left <= a.columns(); ++j) {
    std::size_t i = done;
    while (i < a.rows() && a.unchecked_get(i, j) == 0) ++i;
    if (i == a.rows()) return false;
    if (left == 1) continue;
    Matrix rest = a;
    unchecked_swap_rows(rest, i, done);
    unchecked_pivot(rest, done, left, done, j);
    if (!all_minors_nonzero(rest, done + 1, j + 1)) return false;
  }
  return true;
}

/// The normals of the hyperplanes spanned by the columns `forced` and enough others.
std::vector<Elements> secants(const Matrix& h, const Positions& forced) {
  std::vector<Elements> normals;
  const Positions others = complement(forced, h.columns());
  Positions chosen = run_of(0, h.rows() - 1 - forced.size());
  do {
    Positions span = forced;
    for (const std::size_t k : chosen) span.push_back(others[k]);
    normals.push_back(dual(transpose(take_columns(h, span))).row(0));
  } while (next_subset(chosen, others.size()));
  return normals;
}

Element dot(const Field& f, const Element* a, const Element* b, std::size_t size) {
  Element sum = 0;
  for (std::size_t i = 0; i < size; ++i) sum = f.unchecked_add(sum, f.unchecked_mul(a[i], b[i]));
  return sum;
}

/// Finds the points off all secants a coordinate at a time. In systematic form most secants involve
/// few coordinates, and each forbids one value of its last, so dead ends show early.
class PointSearch {
 public:
  PointSearch(const Matrix& h, const Budget& budget, double most_steps)
      : field_(h.field()),
        budget_(budget),
        most_steps_(most_steps),
        basis_(take_columns(h, run_of(0, h.rows()))),
        ending_at_(h.rows()),
        point_(h.rows(), 1) {
    found_.height = h.rows();
    for (Elements& normal : secants(row_space(h), {})) {
      while (normal.back() == 0) normal.pop_back();
      const Element factor = field_.neg(field_.inv(normal.back()));
      for (Element& entry : normal) entry = field_.mul(entry, factor);
      ending_at_[normal.size() - 1].push_back(std::move(normal));
    }
  }

  Columns run() {
    descend(1);
    return std::move(found_);
  }

 private:
  void descend(std::size_t depth) {
    if (++steps_ % 1024 == 0) budget_.poll();
    if (static_cast<double>(steps_) > most_steps_) refuse_extensions();
    if (depth == point_.size()) {
      Elements column(depth);
      for (std::size_t i = 0; i < depth; ++i)
        column[i] = dot(field_, basis_.row(i).data(), point_.data(), depth);
      found_.push(column.data(), budget_);
      return;
    }
    std::vector<bool> forbidden(field_.order());
    for (const Elements& normal : ending_at_[depth])
      forbidden[dot(field_, normal.data(), point_.data(), depth)] = true;
    for (Element x = 1; x < field_.order(); ++x) {
      if (forbidden[x]) continue;
      point_[depth] = x;
      descend(depth + 1);
    }
  }

  const Field& field_;
  const Budget& budget_;
  double most_steps_;
  Matrix basis_;
  std::vector<std::vector<Elements>> ending_at_;
  Elements point_;
  Columns found_;
  std::size_t steps_ = 0;
};

Columns points_within(const Matrix& h, const Budget& budget, double most_steps) {
  const double points = std::pow(static_cast<double>(h.field().order()), static_cast<double>(h.rows() - 1));
  if (choose(h.columns(), h.rows() - 1) > most_minors / 10 || (h.field().order() > 64 && points > 1e8))
    refuse_extensions();
  return PointSearch(h, budget, most_steps).run();
}

struct SetSearch {
  const Columns& points;
  std::size_t width;
  const Budget& budget;
  double steps_left;
  Columns sets;
  std::vector<const Element*> chosen;

  /// `open` holds the later points that still extend h.
  void descend(const Matrix& h, const std::vector<const Element*>& open) {
    budget.poll();
    for (std::size_t k = 0; k + width - chosen.size() <= open.size(); ++k) {
      chosen.push_back(open[k]);
      if (chosen.size() == width) {
        steps_left -= static_cast<double>(width);
        for (const Element* point : chosen) sets.push(point, budget);
      } else {
        add(h, open, k);
      }
      chosen.pop_back();
      if (steps_left < 0) refuse_extensions();
    }
  }

  void add(const Matrix& h, const std::vector<const Element*>& open, std::size_t k) {
    const Field& f = h.field();
    const Matrix longer = beside(h, transpose(row_matrix(f, Elements(open[k], open[k] + h.rows()))));
    const std::vector<Elements> normals = secants(longer, {h.columns()});
    steps_left -= static_cast<double>(normals.size() * 8 + open.size() - k);
    std::vector<const Element*> still;
    for (std::size_t i = k + 1; i < open.size(); ++i) {
      const auto passes = [&](const Elements& normal) {
        return dot(f, normal.data(), open[i], h.rows()) == 0;
      };
      if (std::ranges::none_of(normals, passes)) still.push_back(open[i]);
    }
    descend(longer, still);
  }
};

}  // namespace

bool is_mds(const Matrix& a) {
  if (a.rows() == 0) return true;
  if (a.rows() > a.columns()) return false;
  if (const PackedField* packed = a.packed())
    return packed->is_mds(*packed, a.bytes(0), a.rows(), a.columns());
  if (a.columns() > 16 && choose(a.columns(), a.rows()) > most_minors) {
    const Matrix basis = row_space(a);
    if (basis.rows() < a.rows() || has_zero_column(a)) return false;
    if (least_grs_pair(a)) return true;
    fail_the_run(LimitReached(LimitReached::Kind::size,
                              fmt::format("certifying that a {} by {} matrix is MDS takes {} determinants",
                                          a.rows(), a.columns(), roughly(choose(a.columns(), a.rows())))));
  }
  if (a.columns() > 16 && 2 * a.rows() > a.columns()) return rank(a) == a.rows() && is_mds(dual(a));
  return all_minors_nonzero(a, 0, 0);
}

void Columns::push(const Element* column, const Budget& budget) {
  const std::size_t size = entries.size();
  if (size > 1 << 16 && size + height > entries.capacity())
    budget.reserve(static_cast<double>(size * sizeof(Element)));
  entries.insert(entries.end(), column, column + height);
  ++count;
}

Matrix Columns::matrix(const Field& field, std::size_t first, std::size_t width) const {
  if (first > count || width > count - first)
    throw InputError(fmt::format("cannot take {} after the first {} of {}",
                                 quantity(width, "column", "columns"), first, count));
  Matrix a(field, height, width);
  for (std::size_t j = 0; j < width; ++j) {
    for (std::size_t i = 0; i < height; ++i) a.set(i, j, entries[(first + j) * height + i]);
  }
  return a;
}

Columns extending_points(const Matrix& h, const Budget& budget) {
  require_extendable(h);
  return points_within(h, budget, HUGE_VAL);
}

Columns extending_sets(const Matrix& h, SizeArgument width, const Budget& budget, double most_steps) {
  require_extendable(h);
  if (width == 0) throw InputError("extending_sets: expected at least one column to add, found 0");
  if (h.rows() == 1) return {1, width, std::vector<Element>(width, 1)};
  if (!mds_code_may_exist(h.field().order(), h.columns() + width, h.rows())) return {h.rows(), 0, {}};
  const Columns points = points_within(h, budget, most_steps);
  std::vector<const Element*> open;
  for (std::size_t k = 0; k < points.count; ++k) open.push_back(&points.entries[k * h.rows()]);
  SetSearch search{points, width, budget, most_steps, {h.rows(), 0, {}}, {}};
  search.descend(h, open);
  return std::move(search.sets);
}

}  // namespace jplt
