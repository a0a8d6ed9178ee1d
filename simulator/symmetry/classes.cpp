#include "simulator/symmetry/classes.hpp"

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/mds.hpp"
#include "simulator/symmetry/canonical.hpp"
#include "simulator/symmetry/class_cache.hpp"

namespace jplt {
namespace {

constexpr double fastest_canonical_forms = 1e6;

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

/// Up to this height, the first columns after the identity have few enough candidates to try them all.
constexpr std::size_t low_height = 3;

std::vector<MatrixClass> list_mds_classes(const Model& model, const Field& field, std::size_t n,
                                          std::size_t k, const Symmetries& group, const Budget& budget,
                                          const Sharing& sharing) {
  if (n == k) return {{Matrix::identity(field, k, k), 1}};
  if (k > low_height && 2 * k > n) {
    std::vector<MatrixClass> duals = *mds_classes(model, field, n, n - k, group, budget, sharing);
    for (MatrixClass& found : duals) found.member = dual(found.member);
    return duals;
  }
  Growth growth = mds_growth(group, 0, budget);
  if (model.kind == Model::Kind::grs) growth.keeps = [&](const Matrix& a) { return model.contains(a); };
  return grow_once(*mds_classes(model, field, n - 1, k, group, budget, sharing), growth, budget, sharing);
}

}  // namespace

// No orbit is larger than the group.
void expect_classes(const Model& model, const Shape& s, const Symmetries& group, const Budget& budget) {
  const auto count = model.count(s);
  if (!count) return;
  const Count largest = orbit_size(group, s.q, s.D, group.scaling ? s.D : 0, {}) *
                        (group.basis ? full_rank_count(s.q, s.L, s.L) : 1);
  budget.expect((*count / largest).to_double(), fastest_canonical_forms, "classes of V");
}

std::shared_ptr<const std::vector<MatrixClass>> mds_classes(const Model& model, const Field& field,
                                                            std::size_t n, std::size_t k,
                                                            const Symmetries& group, const Budget& budget,
                                                            const Sharing& sharing) {
  const Key name{static_cast<std::uint64_t>(model.kind), field.order(), n, k, group.relabelling ? 1U : 0U};
  return remembered<std::vector<MatrixClass>>(
      name, budget, *sharing.team,
      [&] { return list_mds_classes(model, field, n, k, group, budget, sharing); },
      [](const std::vector<MatrixClass>& classes) {
        if (classes.empty()) return std::size_t{0};
        const Matrix& one = classes[0].member;
        return classes.size() * (sizeof(MatrixClass) + 64 + one.rows() * one.stride());
      });
}

std::vector<MatrixClass> demand_classes(const Model& model, const Shape& s, const Symmetries& group,
                                        const Budget& budget, const Sharing& sharing) {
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
    grown = *mds_classes(model, field, s.D, height, group, budget, sharing);
  } else {
    const Columns columns = any_columns(field, height, model.alphabet(field), group.scaling, budget);
    const auto keeps = [&](const Matrix& a) {
      if (model.is_mds_only()) return a.columns() < height ? rank(a) == a.columns() : is_mds(a);
      return rank(a) + s.D >= height + a.columns();
    };
    grown = grow(Matrix(field, height, 0), s.D,
                 {group, 0, [&](const Matrix&) { return Columns(columns); }, keeps}, budget, sharing);
    if (group.basis) bases /= full_rank_count(s.q, height, height);
  }
  std::vector<MatrixClass> classes;
  for (const MatrixClass& found : grown) {
    if (classes.size() % 256 == 255) budget.poll();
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
