#include "verifier/cli/mpi/launch.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>

namespace jplt::cli {
namespace {

/// Of Open MPI; of `srun --mpi=pmix`; and of MPICH, Intel MPI and `srun --mpi=pmi2`.
constexpr std::array<std::array<const char*, 2>, 3> rank_and_size{
    {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
     {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
     {"PMI_RANK", "PMI_SIZE"}}};

bool parent_is_launcher() {
  constexpr std::array launchers{"mpirun", "mpiexec", "orterun",         "orted",     "prterun",
                                 "prted",  "prte",    "hydra_pmi_proxy", "pmi_proxy", "slurmstepd"};
  std::string name;
  std::getline(std::ifstream("/proc/" + std::to_string(getppid()) + "/comm"), name);
  // Debian's names, such as mpirun.openmpi, have an ending; a script called mpirun.sh is no launcher.
  return std::ranges::any_of(
      launchers, [&](const std::string& known) { return name == known || name == known + ".openmpi"; });
}

}  // namespace

std::optional<Launch> Launch::of_this_process() {
  if (std::getenv("JPLT_NO_MPI") != nullptr) return std::nullopt;
  for (const auto& [rank, size] : rank_and_size) {
    const char* own = std::getenv(rank);
    const char* all = std::getenv(size);
    if (own == nullptr || all == nullptr) continue;
    Launch launch{std::strtoul(own, nullptr, 10), std::strtoul(all, nullptr, 10), rank};
    if (launch.size <= 1) return std::nullopt;
    launch.direct = parent_is_launcher();
    return launch;
  }
  return std::nullopt;
}

}  // namespace jplt::cli
