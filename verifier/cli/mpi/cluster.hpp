// Notices an MPI launcher, and joins its ranks into a team.
#pragma once

#include <memory>

#include "simulator/parallel/team.hpp"
#include "verifier/cli/mpi/transport.hpp"

namespace jplt::cli {

/// The ranks of an MPI run, as a team.
class Cluster final : public Team {
 public:
  /// This process's rank and the number of ranks, as the launcher gives them; 0 of 1 without one.
  static std::pair<std::size_t, std::size_t> launched_as();
  /// Whether this build has its MPI module.
  static bool is_available();

  /// Starts MPI. Throws InputError if the module cannot be loaded.
  Cluster();

  [[nodiscard]] std::size_t rank() const override { return transport->rank(); }
  [[nodiscard]] std::size_t size() const override { return transport->size(); }

  std::unique_ptr<Transport> transport;

 private:
  std::vector<std::string> deliver(std::vector<std::string> letters) override {
    return transport->all_to_all(std::move(letters));
  }
};

}  // namespace jplt::cli
