#include "models/codes/draws.hpp"

#include <cmath>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/codes/padded.hpp"
#include "models/grs.hpp"

namespace jplt::draws {
namespace {

/// For new MDS columns on these messages. `whole` serves if the old columns are as free as the new.
Role role_of_columns(const MessageSet& fresh, const DrawSymmetries& symmetries, Role whole) {
  if (!symmetries.reduces) return Role::plain;
  if (!fresh.lies_in(symmetries.scalable)) return symmetries.movable ? Role::any_order : Role::plain;
  if (!symmetries.movable) return Role::any_scale;
  return symmetries.alone ? whole : Role::any_scale_and_order;
}

[[gnu::noinline]] bool fill_with_columns(Coins& coins, const MessageSet& on, const MessageSet& more,
                                         Role role, Matrix& code) {
  const auto columns = coins.mds_columns(padded::cut(code, on), more.size(), role);
  if (!columns) return false;
  padded::fill(code, more, *columns);
  return true;
}

}  // namespace

MessageSet subset(Coins& coins, const MessageSet& from, std::size_t width, std::size_t n,
                  const DrawSymmetries& symmetries) {
  const Positions members = from.members();
  const Role role = symmetries.movable ? Role::any_value : Role::plain;
  const auto total = subset_count(members.size(), n);
  MessageSet chosen(width);
  for (const Element i : total ? numbered_subset(members.size(), n, *total, coins.pick(*total, role))
                               : coins.distinct(members.size(), n, {}, role))
    chosen.insert(members[i]);
  return chosen;
}

// A message that can be scaled alone is a direct summand of any code that the symmetries keep, and so has a
// row of the echelon form to itself.
std::optional<Matrix> subcode(Coins& coins, const Matrix& code, std::size_t k,
                              const DrawSymmetries& symmetries) {
  if (k > code.rows()) return std::nullopt;
  if (k == code.rows()) return code;
  if (k == 0) return Matrix(code.field(), 0, code.columns());
  const Matrix echelon = row_space(code);
  Positions scalable;
  if (symmetries.reduces && code.field().order() > 2) {
    const Positions pivots = pivot_columns(echelon);
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      if (symmetries.scalable.contains(pivots[i])) scalable.push_back(i);
    }
  }
  return coins.subspace(code.field(), k, code.rows(), scalable) * echelon;
}

// Any k messages of an MDS code carry its information, so it has just one basis that starts with the
// identity.
std::optional<Matrix> mds_code(Coins& coins, const Field& field, const MessageSet& on, std::size_t width,
                               std::size_t k, const DrawSymmetries& symmetries) {
  if (k > on.size()) return std::nullopt;
  const Matrix identity = Matrix::identity(field, k, k);
  DrawSymmetries whole = symmetries;
  whole.alone = true;
  const auto rest = coins.mds_columns(
      identity, on.size() - k, symmetries.any ? Role::any_value : role_of_columns(on, whole, Role::any_code));
  if (!rest) return std::nullopt;
  return padded::widen(beside(identity, *rest), on, width);
}

// Every GRS code comes from equally many pairs of points and multipliers. An affine map of the points and a
// common factor of the multipliers keep the code, and in dimension 1 or n - 1 any points give every such
// code. So even without a symmetry, the enumerator meets each code just once.
std::optional<Matrix> grs_code(Coins& coins, const Field& field, const MessageSet& on, std::size_t width,
                               std::size_t k, const DrawSymmetries& symmetries) {
  const Positions columns = on.members();
  const std::size_t n = columns.size();
  if (k > n || n > field.order()) return std::nullopt;
  if (k == 0) return Matrix(field, 0, width);
  if (k == n) return padded::space(field, on, width);
  const Role later = k == 1 || k + 1 == n || symmetries.any ? Role::any_value
                     : symmetries.movable                   ? Role::any_order
                                                            : Role::plain;
  GrsPair pair;
  pair.points = coins.distinct(field.order(), 2, {}, Role::any_value);
  for (const Element point : coins.distinct(field.order(), n - 2, pair.points, later))
    pair.points.push_back(point);
  bool has_common_factor = true;
  for (const std::size_t j : columns) {
    const bool free = symmetries.any || (symmetries.reduces && symmetries.scalable.contains(j));
    const bool fixed = free || std::exchange(has_common_factor, false);
    pair.multipliers.push_back(coins.nonzero(field, 1, fixed ? Role::any_value : Role::plain)[0]);
  }
  return padded::widen(grs_generator(field, pair, k), on, width);
}

bool extension(Coins& coins, const Matrix& code, const MessageSet& on, const MessageSet& more,
               const DrawSymmetries& symmetries, Matrix& longer) {
  longer = code;
  const Role role = role_of_columns(more, symmetries, Role::any_isometry);
  if (role == Role::plain && code.packed() != nullptr &&
      coins.redraw_mds_columns(longer, more.first_word(), more.size()))
    return true;
  return fill_with_columns(coins, on, more, role, longer);
}

double grs_classes(std::uint64_t q, std::size_t n, std::size_t k) {
  if (k < 2 || k + 2 > n || n > q) return 0;
  return choose(q - 2, n - 3) / (6 * choose(n, 3));
}

// They are grown a column at a time, and each minor is taken to vanish once in q.
double mds_classes(std::uint64_t q, std::size_t n, std::size_t k) {
  if (k < 2 || k + 2 > n) return 0;
  const auto order = static_cast<double>(q);
  const std::size_t height = std::min(k, n - k);
  double most = grs_classes(q, n, k);
  for (std::size_t length = height + 2; length <= n; ++length) {
    const auto columns = static_cast<double>(length);
    const double codes = static_cast<double>(height * (length - height)) * std::log(order) +
                         choose(length, height) * std::log1p(-1 / order);
    most = std::max(most, std::exp(codes - (columns - 1) * std::log(order - 1) -
                                   std::log(falling(length, length).to_double())));
  }
  return most;
}

}  // namespace jplt::draws
