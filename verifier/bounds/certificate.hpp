// Checks the proof that comes with a saved optimum, with no help from the solver.
//
// Each class of V has a price. A code's worth is the mean, over the supports, of the highest price that it
// holds there. If no code that serves every support is worth more than its dimension, every private protocol
// downloads at least the mean price under the prior.
#pragma once

#include "simulator/external/tabulated_protocol.hpp"

namespace jplt {

/// Throws InputError unless the classes and priors are the model's, and the prices prove `tabulated.bound()`.
/// It lists no more codes than optimize() did.
void check_certificate(const TabulatedProtocol& tabulated, const Budget& budget);

}  // namespace jplt
