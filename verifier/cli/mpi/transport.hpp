// The few MPI calls that the program needs, behind an interface that does not mention MPI.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace jplt::cli {

/// Messages between the ranks of an MPI run. It lives in a module of its own that is loaded only under
/// mpirun, so that other runs pay nothing for MPI. One thread makes all the calls.
class Transport {
 public:
  struct Message {
    std::size_t sender;
    std::string text;
  };

  virtual ~Transport() = default;
  [[nodiscard]] virtual std::size_t rank() const = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;
  /// The name of the MPI, such as "Open MPI".
  [[nodiscard]] virtual std::string library() const = 0;
  /// All ranks call it, each with a letter for every rank.
  virtual std::vector<std::string> all_to_all(std::vector<std::string> letters) = 0;
  virtual void post(std::size_t to, const std::string& text) = 0;
  /// A posted message, if one is waiting.
  virtual std::optional<Message> collect() = 0;
};

}  // namespace jplt::cli

/// Starts MPI. Deleting the transport ends it.
extern "C" jplt::cli::Transport* jplt_start_transport();
