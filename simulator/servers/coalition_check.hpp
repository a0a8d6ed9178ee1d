// Looks for a counter-example to the symmetries that a protocol declares, in a cell with servers or known
// messages.
#pragma once

#include "simulator/enumeration/grounds.hpp"

namespace jplt {

/// As spot_check(). It compares the exact laws of what all servers get together, where the known messages
/// move with the support. The reduction's protocol has its masks folded into its query.
bool spot_check_servers(const Reduction& reduction, const Model& model, const Setting& setting, View view,
                        const Budget& budget);

}  // namespace jplt
