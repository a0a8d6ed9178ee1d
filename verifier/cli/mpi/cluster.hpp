// Joins the ranks of an MPI run into a team, and holds them to one question.
#pragma once

#include <memory>

#include "simulator/parallel/team.hpp"
#include "verifier/cli/mpi/launch.hpp"
#include "verifier/cli/mpi/transport.hpp"

namespace jplt::cli {

/// The ranks of an MPI run, as a team. A process has at most one.
class Cluster final : public Team {
 public:
  /// Named facts, such as ("-K", "3..5").
  using Facts = std::vector<std::pair<std::string, std::string>>;

  /// Starts MPI. Throws InputError if there is no module, or if its MPI does not find the launch's ranks.
  explicit Cluster(const Launch& launch);
  ~Cluster() override;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  /// Null if this process has none.
  static Cluster* joined();

  [[nodiscard]] std::size_t rank() const override { return transport->rank(); }
  [[nodiscard]] std::size_t size() const override { return transport->size(); }

  /// All ranks call it, inside together(). Throws InputError, with the first difference, if the facts of any
  /// are not those of the first rank.
  void require_same(const Facts& facts);

  std::unique_ptr<Transport> transport;

 private:
  std::vector<std::string> deliver(std::vector<std::string> letters) override {
    return transport->all_to_all(std::move(letters));
  }
};

}  // namespace jplt::cli
