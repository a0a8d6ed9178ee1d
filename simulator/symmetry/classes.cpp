#include "simulator/symmetry/classes.hpp"

#include <deque>
#include <mutex>

#include <algorithm>
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/mds.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/symmetry/canonical.hpp"

namespace jplt {
namespace {

constexpr double fastest_canonical_forms = 1e6;

struct Growth {
  Symmetries group;
  ColumnSet marked = 0;
  /// The columns that may come next: with `scaling`, one of each class of multiples.
  std::function<Columns(const Matrix&)> candidates;
  std::function<bool(const Matrix&)> keeps = [](const Matrix&) { return true; };
};

/// The classes one column longer. Each is shown by the first member met, whatever the threads do.
class Generation {
 public:
  using Birth = std::pair<std::uint64_t, std::size_t>;

  void add(KeyView key, Birth birth, const Matrix& member, const Count& size) {
    const std::scoped_lock lock(mutex_);
    const std::uint32_t i = keys_.intern(key);
    if (i == found_.size()) found_.emplace_back(birth, MatrixClass{member, 0});
    if (birth < found_[i].first) std::tie(found_[i].first, found_[i].second.member) = std::tie(birth, member);
    found_[i].second.size += size;
  }

  std::vector<MatrixClass> take(const Budget& budget) {
    budget.reserve(static_cast<double>(found_.size() * sizeof(MatrixClass)));
    std::vector<std::pair<Birth, std::size_t>> order;
    for (std::size_t i = 0; i < found_.size(); ++i) order.emplace_back(found_[i].first, i);
    std::ranges::sort(order);
    std::vector<MatrixClass> classes;
    classes.reserve(order.size());
    for (const auto& entry : order) classes.push_back(std::move(found_[entry.second].second));
    return classes;
  }

 private:
  std::mutex mutex_;
  KeyIndex keys_;
  std::deque<std::pair<Birth, MatrixClass>> found_;
};

void add_children(const MatrixClass& parent, std::uint64_t number, const Growth& growth, Generation& next,
                  const Budget& budget) {
  constexpr std::size_t batch = 2048;
  const Field& field = parent.member.field();
  const Columns columns = growth.candidates(parent.member);
  const auto child = [&](std::size_t k) { return beside(parent.member, columns.matrix(field, k)); };
  parallel_for((columns.count + batch - 1) / batch, [&](std::size_t /*worker*/, std::uint64_t part) {
    Canonizer canonize(field, growth.group, budget);
    KeyIndex keys;
    std::vector<std::pair<std::size_t, std::array<std::uint64_t, 2>>> seen;  // first column; single, multiple
    for (std::size_t k = part * batch; k < std::min(columns.count, (part + 1) * batch); ++k) {
      if (k % 16 == 0) budget.poll();
      const Matrix longer = child(k);
      if (!growth.keeps(longer)) continue;
      const std::uint32_t i =
          keys.intern(canonize(ServerView(longer, !growth.group.basis), growth.marked).key);
      if (i == seen.size()) seen.push_back({k, {}});
      ++seen[i].second[growth.group.scaling && !has_zero_column(columns.matrix(field, k)) ? 1 : 0];
    }
    for (std::uint32_t i = 0; i < keys.size(); ++i) {
      const auto& [k, ways] = seen[i];
      next.add(keys[i], {number, k}, child(k),
               parent.size * (Count(ways[1]) * (field.order() - 1) + ways[0]));
    }
  });
}

std::vector<MatrixClass> grow(const Matrix& seed, std::size_t steps, const Growth& growth,
                              const Budget& budget) {
  std::vector<MatrixClass> classes{{seed, 1}};
  for (std::size_t step = 0; step < steps; ++step) {
    Generation next;
    const double since = budget.elapsed();
    parallel_for(classes.size(), [&](std::size_t /*worker*/, std::uint64_t i) {
      add_children(classes[i], i, growth, next, budget);
      const auto done = static_cast<double>(i + 1);
      budget.report(since, done / static_cast<double>(classes.size()), done);
    });
    classes = next.take(budget);
  }
  return classes;
}

Growth mds_growth(const Symmetries& group, ColumnSet marked, const Budget& budget) {
  return {group, marked, [&budget](const Matrix& h) { return extending_points(h, budget); }};
}

Columns any_columns(const Field& field, std::size_t height, const Elements& alphabet, bool scaling,
                    const Budget& budget) {
  Columns columns{height, 0, {}};
  const Listing all =
      scaling ? Listing::subspaces(field, 1, height) : Listing::matrices(field, 1, height, alphabet);
  budget.expect(static_cast<double>(all.size()), fastest_canonical_forms, "kinds of column");
  for (std::uint64_t i = 0; i < all.size(); ++i) {
    if (i % 4096 == 0) budget.poll();
    columns.push(all[i].row(0).data(), budget);
  }
  if (scaling) columns.push(Elements(height).data(), budget);
  return columns;
}

/// No orbit is larger than the group.
void expect_classes(const Model& model, const Shape& s, const Symmetries& group, const Budget& budget) {
  const auto count = model.count(s);
  if (!count) return;
  const Count largest = orbit_size(group, s.q, s.D, group.scaling ? s.D : 0, {}) *
                        (group.basis ? full_rank_count(s.q, s.L, s.L) : 1);
  budget.expect((*count / largest).to_double(), fastest_canonical_forms, "classes of V");
}

}  // namespace

std::vector<MatrixClass> demand_classes(const Model& model, const Shape& s, const Symmetries& group,
                                        const Budget& budget) {
  const Field& field = s.field();
  if (model.is_mds_only() && !mds_code_may_exist(s.q, s.D, s.L)) return {};
  expect_classes(model, s, group, budget);
  // A code is grown from its own columns or from those of its dual, whichever are shorter.
  const bool by_dual = group.basis && 2 * s.L > s.D;
  const std::size_t height = by_dual ? s.D - s.L : s.L;
  Count bases = group.basis ? full_rank_count(s.q, s.L, s.L) : 1;
  std::vector<MatrixClass> grown;
  if (height == 0) {
    grown = {{Matrix(field, 0, s.D), 1}};
  } else if (model.is_mds_only() && group.basis && group.scaling) {
    Growth growth = mds_growth(group, 0, budget);
    if (model.kind == Model::Kind::grs) growth.keeps = [&](const Matrix& a) { return model.contains(a); };
    grown = grow(Matrix::identity(field, height, height), s.D - height, growth, budget);
  } else {
    const Columns columns = any_columns(field, height, model.alphabet(field), group.scaling, budget);
    const auto keeps = [&](const Matrix& a) {
      if (model.is_mds_only()) return a.columns() < height ? rank(a) == a.columns() : is_mds(a);
      return rank(a) + s.D >= height + a.columns();
    };
    grown = grow(Matrix(field, height, 0), s.D,
                 {group, 0, [&](const Matrix&) { return Columns(columns); }, keeps}, budget);
    if (group.basis) bases /= full_rank_count(s.q, height, height);
  }
  std::vector<MatrixClass> classes;
  for (const MatrixClass& found : grown) {
    const Matrix V = by_dual ? dual(found.member) : found.member;
    if (model.contains(V)) classes.push_back({V, found.size * bases});
  }
  return classes;
}

std::vector<MatrixClass> extension_classes(const Matrix& h, std::size_t count, const Budget& budget) {
  if (!mds_code_may_exist(h.field().order(), h.columns() + count, h.rows())) return {};
  auto classes =
      grow(h, count, mds_growth({true, true, true}, set_of(run_of(0, h.columns())), budget), budget);
  for (MatrixClass& found : classes) found.member = take_columns(found.member, run_of(h.columns(), count));
  return classes;
}

}  // namespace jplt
