// Two PLC-based schemes. Each runs the augmented protocol for each row of V: one draws a new mask for every
// run, and the other uses one mask for all. They treat the rows of V one by one, and so cannot be written on
// codes.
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

/// The mask of `augmented`; nothing if there is none. `first` says that the run has drawn no other.
std::optional<Matrix> draw_mask(const Shape& s, Coins& coins, bool first) {
  const Field& f = s.field();
  const std::size_t rows = s.K - s.D;
  if (rows == 0) return Matrix(f, 0, s.K);
  if (s.q >= s.K) return grs_generator(f, draw_pair(s, coins, first), rows);
  // R absorbs M's basis, so a uniform MDS code in systematic form represents a uniform MDS matrix.
  const Matrix identity = Matrix::identity(f, rows, rows);
  const auto rest = coins.mds_columns(identity, s.D, Role::free_columns);
  return rest ? std::optional(beside(identity, *rest)) : std::nullopt;
}

enum class MaskSharing { one_for_each_run, one_for_all };

class Plc final : public Protocol {
 public:
  Plc(Traits traits, MaskSharing sharing) : Protocol(std::move(traits)), sharing_(sharing) {}

  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    Masks all;
    while (all.size() < (sharing_ == MaskSharing::one_for_all ? 1 : shape.L)) {
      const auto M = draw_mask(shape, coins, all.empty());
      if (!M) return std::nullopt;
      coins.note("M", *M);
      all.push_back(*M);
    }
    return all;
  }

  Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
    const std::size_t runs = demand.U.rows();
    const std::size_t height = masks[0].rows() + 1;
    Query all{Matrix(demand.field(), runs * height, demand.U.columns()), Basis::random,
              Matrix(demand.field(), runs, runs * height), Positions(runs, height)};
    for (std::size_t l = 0; l < runs; ++l) {
      const Matrix block =
          stack(take_rows(demand.U, l, 1), masks[sharing_ == MaskSharing::one_for_all ? 0 : l]);
      std::memcpy(all.G.bytes(l * height), block.bytes(0), height * block.stride());
      all.decoder->set(l, l * height, 1);
    }
    return all;
  }

 private:
  MaskSharing sharing_;
};

ProtocolPtr plc_based(const char* name, const char* summary, MaskSharing sharing) {
  return std::make_shared<Plc>(
      Traits{.name = name,
             .summary = summary,
             .symmetries = {.scaling = true, .relabelling = true, .public_coins = true},
             .view = View::code,
             .contains_demand = true,
             .needs = needs_one_server},
      sharing);
}

}  // namespace

ProtocolPtr plc() {
  return plc_based("plc", "PLC-based: one run of augmented for each row of V", MaskSharing::one_for_each_run);
}

ProtocolPtr plc_one_mask() {
  return plc_based("plc-one-mask", "the same, with one M for all the runs", MaskSharing::one_for_all);
}

}  // namespace jplt::protocols
