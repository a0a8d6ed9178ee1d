// What the environment says about an MPI launcher.
//
// The variables that give a rank are inherited, so they may also reach a process that is no rank: one step of
// a script under mpirun, say. The parent process tells the two apart.
#pragma once

#include <optional>
#include <string>

namespace jplt::cli {

struct Launch {
  std::size_t rank = 0, size = 1;
  std::string variable;  ///< the one that gives the rank
  bool direct = false;   ///< the parent is a launcher, so no script takes our exit status for a verdict

  /// Nothing if there are no other ranks, or if JPLT_NO_MPI is set.
  static std::optional<Launch> of_this_process();
};

}  // namespace jplt::cli
