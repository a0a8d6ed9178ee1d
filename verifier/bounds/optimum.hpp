// The least download of any private scalar-linear protocol, as a linear program on orbits.
//
// A private protocol sends each code with a probability that is the same for all supports. At each support
// that probability is split among the V which the code holds there, and each V must receive its prior. The
// mean of a solution over all scalings and relabellings is a solution of the same cost, so it is enough to
// have an unknown for each orbit of codes, orbit of supports under the code's automorphisms, and class of V.
// At (7,6,3,11) under Model I that leaves 21 orbits of codes and 15 classes of V, in place of 6 * 10^10
// codes. The invariant: each unknown is the total mass of its orbit, never that of one member.
#pragma once

#include "simulator/external/tabulated_protocol.hpp"

namespace jplt {

struct Optimum {
  TabulatedProtocol tabulated;
  std::size_t code_classes = 0;  ///< those that serve every support, of the dimensions that were needed
};

/// The least expected download of any jointly private scalar-linear protocol, with a protocol that
/// reaches it and prices that prove it; nothing if the model has no V. See docs/optimize.md.
std::optional<Optimum> optimize(const Model& model, const Shape& shape, const Budget& budget);

}  // namespace jplt
