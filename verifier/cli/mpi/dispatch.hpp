// Shares the cells of a grid among MPI ranks.
#pragma once

#include "verifier/cli/mpi/cluster.hpp"

namespace jplt::cli {

/// Hands tasks to ranks as they fall free. All ranks call it. Each runs `work` for the tasks that it is
/// given, the first rank too; and the first rank gets each result in `take`, one at a time.
///
/// After an interrupt or an error no more tasks are handed out. The first rank then throws the error.
void dispatch(Cluster& cluster, const std::vector<std::size_t>& tasks,
              const std::function<std::string(std::size_t)>& work,
              const std::function<void(std::size_t, const std::string&)>& take);

}  // namespace jplt::cli
