// What all paths of a protocol on codes have in common, found by running it with no demand.
#pragma once

#include "simulator/experiment/experiment.hpp"
#include "simulator/outcomes/enumeration_context.hpp"

namespace jplt {

/// Follows every path, taking each question to have either answer. If that can be done, the steps of all
/// paths that break a symmetry go into the tracker: more than the runs may make, but never fewer.
AllPaths follow_all_paths(const Protocol& protocol, const Setting& setting, SymmetryTracker& tracker,
                          const Budget& budget);

/// The setting without its known messages, if there is one server and no path of the protocol reads them. The
/// queries are then the same, and S is uniform given W whatever is sent. Otherwise the setting itself.
Setting without_unread_known(const Protocol& protocol, const Setting& setting, const Budget& budget);

}  // namespace jplt
