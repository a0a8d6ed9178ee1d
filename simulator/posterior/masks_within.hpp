// Finds the masks that can lie in a given query, for the backward search.
#pragma once

#include "simulator/outcomes/masks.hpp"

namespace jplt {

/// All masks of these classes in which mask b lies in blocks[b], each with its probability.
/// The group has both of scaling and relabelling or neither, unless the masks are blank.
std::vector<std::pair<Masks, Probability>> masks_within(const std::vector<MaskClass>& classes,
                                                        const std::vector<Matrix>& blocks,
                                                        const Symmetries& group, const Budget& budget);

}  // namespace jplt
