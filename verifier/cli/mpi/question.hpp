// What the ranks of an MPI run must agree on. They pass cells to each other by number, and each decides them
// with its own copy of the protocol, so any difference would store a verdict under the wrong name.
#pragma once

#include "verifier/cli/command.hpp"
#include "verifier/cli/mpi/cluster.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt::cli {

/// Every option, but for those that belong to a machine, and the files that only the first rank writes.
Cluster::Facts options_asked(const Arguments& arguments);
/// The version of each protocol, and a digest of the cells in their order.
Cluster::Facts grid_asked(const std::vector<Cell>& cells);

}  // namespace jplt::cli
