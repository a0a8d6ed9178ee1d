// The grounds on which a cell may be reduced: what its protocol declares, and what its runs have not
// forfeited.
//
// An engine starts with every symmetry that might be proved, and runs one demand of each orbit. Up to its
// first forfeit a run gets the same answers as all in its orbit, so if any run forfeits, one of those does.
// The engine then finds that reduction() has changed, and starts again. The invariant: a result counts only
// if the reduction is the same after its runs as before them.
#pragma once

#include "models/model.hpp"
#include "simulator/outcomes/masks.hpp"
#include "simulator/outcomes/whole_draw.hpp"
#include "simulator/parallel/team.hpp"

namespace jplt {

struct Reduction {
  const Protocol* protocol = nullptr;  ///< the protocol itself, or its whole draw
  Symmetries group{};
  Symmetries assumed{};  ///< those of the group that rest on a declaration
  Symmetries spent{};    ///< those by which the coins may be cut down
  bool operator==(const Reduction&) const = default;
};

class Grounds {
 public:
  /// No more than the `wanted` symmetries are used.
  Grounds(const Protocol& protocol, const Shape& shape, const Symmetries& wanted,
          EnumerationContext& context);

  [[nodiscard]] Reduction reduction() const;
  [[nodiscard]] MaskUse mask_use() const { return mask_use_; }
  /// From now on the masks are drawn with the query.
  void fold_masks() { folded_ = true; }
  /// Makes a few runs, so that the usual forfeits show before much is built on their absence.
  void probe(const Model& model);
  /// Pools what the members have noticed. All call it together.
  void agree(Team& team);

 private:
  [[nodiscard]] bool masks_are_spaces() const;

  const Protocol& protocol_;
  WholeDraw whole_;
  Shape shape_;
  Symmetries wanted_;
  EnumerationContext& context_;
  MaskUse mask_use_;
  bool folded_ = false;
};

/// Follows every path of a protocol on codes with no demand, taking each question to have either answer. If
/// that can be done, the forfeits of all paths go into the ledger: more than the runs may make, but never
/// fewer.
Survey survey(const Protocol& protocol, const Shape& shape, EnumerationContext& context);

}  // namespace jplt
