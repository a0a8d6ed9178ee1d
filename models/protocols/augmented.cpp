// The Specialized Augmented Code protocol.
#include "models/protocols/augmented.hpp"

#include "models/grs.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

/// Uniform points and multipliers. The roles say what is free about them: the first mask of a run can be
/// scaled and relabelled at will. For a later one, only a common factor and an affine map of the points
/// are free, since those keep its code; and a single row does not depend on the points.
GrsPair draw_pair(const Shape& s, Coins& coins, bool first) {
  const std::size_t free_points = s.K - s.D == 1 ? s.K : first ? 0 : 2;
  const auto then = [](Elements head, const Elements& tail) {
    head.insert(head.end(), tail.begin(), tail.end());
    return head;
  };
  const Role rest = first ? Role::free_columns : Role::plain;
  GrsPair pair;
  pair.points = coins.distinct(s.q, free_points, {}, Role::mask_basis);
  if (free_points < s.K)
    pair.points = then(pair.points, coins.distinct(s.q, s.K - free_points, pair.points, rest));
  pair.multipliers = coins.nonzero(s.field(), first ? 0 : 1, Role::mask_basis);
  pair.multipliers = then(pair.multipliers, coins.nonzero(s.field(), s.K - pair.multipliers.size(), rest));
  return pair;
}

std::optional<Matrix> random_mask(const Shape& s, Coins& coins) { return draw_mask(s, coins, true); }

std::optional<Matrix> fixed_mask(const Shape& s, Coins& /*coins*/) {
  if (s.q < s.K) return std::nullopt;
  const Positions points = run_of(0, s.K);
  return grs_generator(s.field(), {Elements(s.K, 1), Elements(points.begin(), points.end())}, s.K - s.D);
}

template <auto Mask>
class Augmented final : public Protocol {
 public:
  using Protocol::Protocol;

  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    const auto M = Mask(shape, coins);
    if (!M) return std::nullopt;
    coins.note("M", *M);
    return Masks{*M};
  }

  Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
    return augment(demand.U, masks[0]);
  }
};

}  // namespace

std::optional<Matrix> draw_mask(const Shape& s, Coins& coins, bool first) {
  const Field& f = s.field();
  const std::size_t rows = s.K - s.D;
  if (rows == 0) return Matrix(f, 0, s.K);
  if (s.q >= s.K) return grs_generator(f, draw_pair(s, coins, first), rows);
  // R absorbs M's basis, so a uniform MDS code in systematic form stands for a uniform MDS matrix.
  const Matrix identity = Matrix::identity(f, rows, rows);
  const auto rest = coins.mds_columns(identity, s.D, Role::free_columns);
  return rest ? std::optional(beside(identity, *rest)) : std::nullopt;
}

Query augment(const Matrix& U, const Matrix& M) {
  return {stack(U, M), Basis::random, Matrix::identity(U.field(), U.rows(), U.rows() + M.rows())};
}

ProtocolPtr augmented() {
  return std::make_shared<Augmented<random_mask>>(
      Traits{.name = "augmented",
             .summary = "Specialized Augmented Code: M is a random GRS generator",
             .symmetries = {.basis = true, .scaling = true, .relabelling = true, .public_coins = true},
             .view = View::code,
             .contains_demand = true});
}

ProtocolPtr augmented_fixed() {
  return std::make_shared<Augmented<fixed_mask>>(Traits{.name = "augmented-fixed",
                                                        .summary = "the same, with M[i][j] = j^i",
                                                        .symmetries = {.basis = true},
                                                        .view = View::code,
                                                        .contains_demand = true});
}

}  // namespace jplt::protocols
