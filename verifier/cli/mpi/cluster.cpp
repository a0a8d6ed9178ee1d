#include "verifier/cli/mpi/cluster.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <sstream>

#include "models/base/errors.hpp"
#include "verifier/cli/inputs.hpp"

namespace jplt::cli {
namespace {

Cluster* joined_cluster = nullptr;

}  // namespace

Cluster::Cluster(const Launch& launch) {
  const auto path = beside_program({"libjplt-mpi.so", JPLT_BIN_TO_MODULES "/libjplt-mpi.so"});
  if (!path) throw InputError("this build has no MPI");
  void* module = dlopen(path->c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* start = module != nullptr ? dlsym(module, "jplt_start_transport") : nullptr;
  if (start == nullptr) throw InputError(fmt::format("MPI cannot be loaded ({})", dlerror()));
  transport.reset(reinterpret_cast<decltype(&jplt_start_transport)>(start)());
  // Under another MPI's launcher, or under none, each process is told that it is the only one.
  if (transport->size() == 1) {
    throw InputError(fmt::format("{}, which jplt was built with, does not find the {} ranks",
                                 transport->library(), launch.size));
  }
  joined_cluster = this;
}

Cluster::~Cluster() { joined_cluster = nullptr; }

Cluster* Cluster::joined() { return joined_cluster; }

void Cluster::require_same(const Facts& facts) {
  std::string letter;
  for (const auto& [name, value] : facts) letter += value + '\0';
  std::istringstream values_of_first(share(rank() == 0 ? letter : "")[0]);
  for (const auto& [name, value] : facts) {
    std::string first;
    if (std::getline(values_of_first, first, '\0') && first == value) continue;
    throw InputError(
        fmt::format("{} is {} here, but {} on rank 0. All ranks must ask the same question, from the same "
                    "files, and only "
                    "rank 0 gets standard input. To run each process by itself, set JPLT_NO_MPI=1",
                    name, value, first));
  }
  share("");  // none goes on before all have compared
}

}  // namespace jplt::cli
