#include "simulator/outcomes/enumeration_context.hpp"

#include "models/algebra/linear.hpp"
#include "models/grs.hpp"
#include "simulator/keys/server_view.hpp"
#include "simulator/symmetry/classes.hpp"

namespace jplt {
namespace {

/// A Reed-Solomon code, with the point at infinity if it needs one; or a repetition code or its dual.
std::optional<Matrix> classical_mds_code(const Field& field, std::size_t n, std::size_t k) {
  if (k == 1 || k + 1 == n) {
    const Matrix ones = row_matrix(field, Elements(n, 1));
    return k == 1 ? ones : dual(ones);
  }
  if (n > field.order() + 1) return std::nullopt;
  const Positions points = run_of(0, n - 1);
  Matrix infinity(field, k, 1);
  infinity.set(k - 1, 0, 1);
  return beside(grs_generator(field, {Elements(n - 1, 1), Elements(points.begin(), points.end())}, k),
                infinity);
}

/// The columns that follow the identity in MDS codes: in one of each class, or in just one.
std::vector<MatrixClass> systematic_parts(const Field& field, std::size_t n, std::size_t k, bool just_one,
                                          const Budget& budget) {
  const auto known = just_one ? classical_mds_code(field, n, k) : std::nullopt;
  auto classes =
      known ? std::vector<MatrixClass>{{*known, 1}}
            : demand_classes(Model::named("I"), {n, n, k, field.order()}, {true, true, true}, budget);
  if (just_one && classes.size() > 1) classes.resize(1);
  for (MatrixClass& found : classes) found.member = take_columns(row_space(found.member), run_of(k, n - k));
  return classes;
}

}  // namespace

EnumerationContext::Extensions EnumerationContext::list(const Matrix& h, std::size_t count, Listed listed) {
  Extensions found{{h.rows(), 0, {}}, {}};
  if (!is_mds(h)) return found;
  if (listed == Listed::sets) return {extending_sets(h, count, budget, effort_), {}};
  const auto classes =
      listed == Listed::isometries
          ? extension_classes(h, count, budget)
          : systematic_parts(h.field(), h.rows() + count, h.rows(), listed == Listed::one_extension, budget);
  Count total;
  for (const MatrixClass& one : classes) total += one.size;
  for (const MatrixClass& one : classes) {
    for (std::size_t j = 0; j < count; ++j) found.columns.push(one.member.column(j).data(), budget);
    found.weights.push_back(weights.intern(one.size / total));
  }
  return found;
}

std::shared_ptr<const EnumerationContext::Extensions> EnumerationContext::extensions(const Matrix& h,
                                                                                     std::size_t count,
                                                                                     Listed listed) {
  Key key{h.field().order(), count, h.columns(), static_cast<std::uint64_t>(listed)};
  write_key(ServerView(h, true), key);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = lists_.find(key); known != lists_.end()) return known->second;
  }
  const auto made = std::make_shared<const Extensions>(list(h, count, listed));
  const std::scoped_lock lock(mutex_);
  if (listed_entries_ > 1 << 21) {
    lists_.clear();
    listed_entries_ = 0;
  }
  listed_entries_ += 32 + made->columns.entries.size();
  return lists_[key] = made;
}

}  // namespace jplt
