#include "verifier/cli/mpi/cluster.hpp"

#include <dlfcn.h>

#include <array>

#include "models/base/errors.hpp"
#include "verifier/cli/inputs.hpp"

namespace jplt::cli {
namespace {

std::optional<std::string> module_path() {
  return beside_program({"libjplt-mpi.so", JPLT_BIN_TO_MODULES "/libjplt-mpi.so"});
}

}  // namespace

// mpirun sets the first pair; `srun --mpi=pmix` sets the second.
std::pair<std::size_t, std::size_t> Cluster::launched_as() {
  for (const auto& [rank, size] :
       {std::array{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"}}) {
    const char* own = std::getenv(rank);
    const char* all = std::getenv(size);
    if (own != nullptr && all != nullptr)
      return {std::strtoul(own, nullptr, 10), std::strtoul(all, nullptr, 10)};
  }
  return {0, 1};
}

bool Cluster::is_available() { return module_path().has_value(); }

Cluster::Cluster() {
  void* module = dlopen(module_path().value_or("libjplt-mpi.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* start = module != nullptr ? dlsym(module, "jplt_start_transport") : nullptr;
  if (start == nullptr) throw InputError(std::string("cannot load MPI: ") + dlerror());
  transport.reset(reinterpret_cast<decltype(&jplt_start_transport)>(start)());
}

}  // namespace jplt::cli
