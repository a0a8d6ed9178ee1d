// The Specialized Augmented Code protocol.
#include "models/protocols/augmented.hpp"

#include "models/grs.hpp"
#include "models/protocols/registry.hpp"

namespace jplt::protocols {
namespace {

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

std::optional<Matrix> draw_mask(const Shape& s, Coins& coins) {
  const Field& f = s.field();
  const std::size_t rows = s.K - s.D;
  if (rows == 0) return Matrix(f, 0, s.K);
  if (s.q >= s.K) {
    const Elements points = coins.distinct(s.q, s.K, {}, Role::free_columns);
    return grs_generator(f, {coins.nonzero(f, s.K, Role::free_columns), points}, rows);
  }
  // R absorbs M's basis, so a uniform MDS code in systematic form stands for a uniform MDS matrix.
  const Matrix identity = Matrix::identity(f, rows, rows);
  const auto rest = coins.mds_columns(identity, s.D, Role::free_columns);
  return rest ? std::optional(beside(identity, *rest)) : std::nullopt;
}

Query augment(const Matrix& U, const Matrix& M) {
  return {stack(U, M), Basis::random, Matrix::identity(U.field(), U.rows(), U.rows() + M.rows())};
}

ProtocolPtr augmented() {
  return std::make_shared<Augmented<draw_mask>>(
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
