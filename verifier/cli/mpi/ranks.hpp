// Decides what each process of an MPI run does with the command line.
//
// The ranks join before they read anything, so that an error on one reaches all. They share `verify`; any
// other command is run by the first alone. All exit with its status. A process that has only inherited a
// rank never passes for having checked something: it joins, runs the command itself, or refuses.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace jplt::cli {

/// The exit status of `run`, which carries out `words`, and is called on each rank that has a part in that.
int run_on_ranks(const std::vector<std::string>& words, bool spread, const std::function<int()>& run);

}  // namespace jplt::cli
