#include "simulator/posterior/masks_within.hpp"

#include <set>

#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "simulator/symmetry/monomial_map.hpp"

namespace jplt {
namespace {

/// Finds the relabellings and scalings of some masks that lie in the blocks.
///
/// With H a parity check of a block, a relabelled mask M lies in it after a scaling d just if
/// H diag(d) M^T = 0, which is linear in d.
class Fitting {
 public:
  Fitting(const MaskClass& drawn, const std::vector<Matrix>& blocks, const Budget& budget)
      : masks_(*drawn.masks),
        field_(blocks[0].field()),
        width_(blocks[0].columns()),
        budget_(budget),
        to_(width_) {
    for (const Matrix& block : blocks) checks_.push_back(dual(block));
    // Of the relabellings that differ by a symmetry of the masks, those suffice which send a column
    // before all others of its orbit.
    first_ = drawn.orbit.order[0];
    for (const ColumnSet place : drawn.orbit.images(1)) mates_ |= drawn.orbit.to_columns(place);
  }

  std::vector<Masks> run() {
    budget_.expect(falling(width_, width_).to_double(), 3e6, "relabellings of the masks");
    place(0, 0);
    return std::move(found_);
  }

 private:
  void place(std::size_t position, ColumnSet placed) {
    if (position == width_) return solve();
    for (std::size_t j = 0; j < width_; ++j) {
      const bool waits = j != first_ && (mates_ >> j & 1) != 0 && (placed >> first_ & 1) == 0;
      if ((placed >> j & 1) != 0 || waits) continue;
      to_[j] = position;
      place(position + 1, placed | ColumnSet{1} << j);
    }
  }

  void solve() {
    if (++steps_ % 256 == 0) budget_.poll();
    Masks moved;
    Matrix equations(field_, 0, width_);
    for (std::size_t b = 0; b < masks_.size(); ++b) {
      moved.push_back(spread(masks_[b], to_, width_));
      equations = row_space(stack(equations, scaling_equations(moved[b], checks_[b])));
      if (equations.rows() == width_) return;
    }
    const Matrix solutions = dual(equations);
    if (has_zero_column(solutions) ||
        !tried_.insert(key_of(ServerView(field_, width_).add_masks(moved))).second)
      return;
    const Listing lines = Listing::subspaces(field_, 1, solutions.rows());
    budget_.expect(static_cast<double>(lines.size()), 3e6, "scalings of the masks");
    for (std::uint64_t i = 0; i < lines.size(); ++i) {
      if (i % 256 == 0) budget_.poll();
      const Matrix factors = lines[i] * solutions;
      if (has_zero_column(factors)) continue;
      Masks scaled = moved;
      for (Matrix& mask : scaled) mask = scale_columns(mask, factors.row(0));
      if (kept_.insert(key_of(ServerView(field_, width_).add_masks(scaled))).second)
        found_.push_back(std::move(scaled));
    }
  }

  const Masks& masks_;
  const Field& field_;
  std::size_t width_;
  const Budget& budget_;
  Positions to_;
  std::vector<Matrix> checks_;
  std::size_t first_ = 0, steps_ = 0;
  ColumnSet mates_ = 0;
  std::set<Key> tried_, kept_;
  std::vector<Masks> found_;
};

}  // namespace

std::vector<std::pair<Masks, Probability>> masks_within(const std::vector<MaskClass>& classes,
                                                        const std::vector<Matrix>& blocks,
                                                        const Symmetries& group, const Budget& budget) {
  std::vector<std::pair<Masks, Probability>> found;
  for (const MaskClass& drawn : classes) {
    if (!drawn.masks || drawn.masks->size() > blocks.size()) continue;
    if (!group.scaling) {
      const auto lies_in = [](const Matrix& mask, const Matrix& block) { return spans(block, mask); };
      if (std::equal(drawn.masks->begin(), drawn.masks->end(), blocks.begin(), lies_in))
        found.emplace_back(*drawn.masks, drawn.probability);
      continue;
    }
    const Matrix& block = blocks.front();
    const Probability each =
        drawn.probability / orbit_size(group, block.field().order(), block.columns(),
                                       drawn.orbit.scaling_rank, drawn.orbit.group_factors);
    for (Masks& masks : Fitting(drawn, blocks, budget).run()) found.emplace_back(std::move(masks), each);
  }
  return found;
}

}  // namespace jplt
