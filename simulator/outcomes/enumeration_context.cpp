#include "simulator/outcomes/enumeration_context.hpp"

#include <fmt/format.h>

#include <sstream>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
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

// Growth is as quick where the codes are short, or where it takes one step among the points of a plane.
bool EnumerationContext::suits_index(const Matrix& h, std::size_t count) const {
  if (!every_code_ || h.columns() != every_code_->D || h.field().order() != every_code_->q) return false;
  if (h.rows() != every_code_->L && h.rows() + every_code_->L != h.columns()) return false;
  return ExtensionIndex::serves(h.rows(), h.columns(), count) && h.columns() + count > 6 &&
         (count > 1 || h.rows() > 3);
}

EnumerationContext::Extensions EnumerationContext::list_by_index(const Matrix& h, std::size_t count) {
  Extensions found{{h.rows(), 0, {}}, {}};
  if (!mds_code_may_exist(h.field().order(), h.columns() + count, h.rows()) || !is_mds(h)) return found;
  std::unique_lock lock(index_mutex_);
  auto& index = indexes_[{h.rows(), count}];
  if (!index && wanted_ != nullptr) {
    *wanted_ = fmt::format("{} {}", h.rows(), count);
    throw LimitReached(LimitReached::Kind::size, "the index of MDS extensions is not yet made");
  }
  if (!index) {
    index = std::make_shared<const ExtensionIndex>(h.field(), h.rows(), h.columns(), count, budget,
                                                   Sharing{.on_estimate = sharing.on_estimate});
  }
  lock.unlock();
  const ExtensionIndex::List& list = found.indexed.emplace(index, h, budget);
  std::map<std::uint64_t, std::uint64_t> classes_by_symmetries;
  for (std::size_t k = 0; k < list.size(); ++k) ++classes_by_symmetries[list.symmetries(k)];
  Fraction total;
  for (const auto& [symmetries, classes] : classes_by_symmetries) total += Fraction(classes) / symmetries;
  std::map<std::uint64_t, ProbabilityId> weight_of;
  for (const auto& entry : classes_by_symmetries)
    weight_of[entry.first] = weights.intern(1 / total / entry.first);
  found.weights.reserve(list.size());
  for (std::size_t k = 0; k < list.size(); ++k) found.weights.push_back(weight_of[list.symmetries(k)]);
  return found;
}

// Members may differ in what they have and what they ask for, so they first agree on what to make.
void EnumerationContext::index_together(const std::function<void()>& probe) {
  if (!every_code_ || sharing.team->size() == 1) return;
  std::string wanted;
  wanted_ = &wanted;
  try {
    probe();
  } catch (...) {
    wanted_ = nullptr;
    if (wanted.empty()) throw;
  }
  wanted_ = nullptr;
  std::istringstream agreed(std::ranges::max(sharing.team->share(wanted)));
  if (std::size_t rows = 0, count = 0; agreed >> rows >> count) {
    indexes_[{rows, count}] = std::make_shared<const ExtensionIndex>(every_code_->field(), rows,
                                                                     every_code_->D, count, budget, sharing);
  }
}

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
  const bool by_index = listed == Listed::isometries && suits_index(h, count);
  Key key{h.field().order(), count, h.columns(), static_cast<std::uint64_t>(listed), by_index ? 1U : 0U};
  write_key(ServerView(h, true), key);
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = lists_.find(key); known != lists_.end()) return known->second;
  }
  const auto made =
      std::make_shared<const Extensions>(by_index ? list_by_index(h, count) : list(h, count, listed));
  const std::scoped_lock lock(mutex_);
  if (listed_entries_ > 1 << 21) {
    lists_.clear();
    listed_entries_ = 0;
  }
  listed_entries_ += 32 + made->columns.entries.size() + (by_index ? 128 + made->weights.size() / 2 : 0);
  return lists_[key] = made;
}

}  // namespace jplt
