#include "verifier/cli/mpi/transport.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <thread>

namespace jplt::cli {
namespace {

constexpr int letter_tag = 1, message_tag = 2;
/// MPI counts in int, so longer letters go in parts.
constexpr std::size_t longest_part = std::size_t{1} << 30;

/// MPI's own waits spin, and would take a processor from the ranks that are still at work.
void wait_for(std::vector<MPI_Request>& requests) {
  int done = 0;
  for (std::uint64_t tries = 0; done == 0; ++tries) {
    if (tries > 200) std::this_thread::sleep_for(std::chrono::microseconds(tries > 10000 ? 1000 : 50));
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &done, MPI_STATUSES_IGNORE);
  }
  requests.clear();
}

class MpiTransport final : public Transport {
 public:
  MpiTransport() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  ~MpiTransport() override { MPI_Finalize(); }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;

  [[nodiscard]] std::size_t rank() const override { return static_cast<std::size_t>(rank_); }
  [[nodiscard]] std::size_t size() const override { return static_cast<std::size_t>(size_); }

  [[nodiscard]] std::string library() const override {
    std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    return text.substr(0, std::min({text.find(" Version"), text.find_first_of(",\n"), text.find('\0')}));
  }

  std::vector<std::string> all_to_all(std::vector<std::string> letters) override {
    std::vector<std::uint64_t> sent(size());
    std::vector<std::uint64_t> coming(size());
    std::ranges::transform(letters, sent.begin(), &std::string::size);
    std::vector<MPI_Request> requests(1);
    MPI_Ialltoall(sent.data(), 1, MPI_UINT64_T, coming.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD,
                  requests.data());
    wait_for(requests);
    std::vector<std::string> received(size());
    for (std::size_t other = 0; other < size(); ++other) {
      received[other].resize(coming[other]);
      const auto in_parts = [&](std::string& text, auto start) {
        for (std::size_t at = 0; at < text.size(); at += longest_part) {
          start(&text[at], static_cast<int>(std::min(longest_part, text.size() - at)), MPI_BYTE,
                static_cast<int>(other), letter_tag, MPI_COMM_WORLD, &requests.emplace_back());
        }
      };
      in_parts(received[other], MPI_Irecv);
      in_parts(letters[other], MPI_Isend);
    }
    wait_for(requests);
    return received;
  }

  void post(std::size_t to, const std::string& text) override {
    MPI_Send(text.data(), static_cast<int>(text.size()), MPI_BYTE, static_cast<int>(to), message_tag,
             MPI_COMM_WORLD);
  }

  std::optional<Message> collect() override {
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, message_tag, MPI_COMM_WORLD, &waiting, &status);
    if (waiting == 0) return std::nullopt;
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    std::string text(static_cast<std::size_t>(length), '\0');
    MPI_Recv(text.data(), length, MPI_BYTE, status.MPI_SOURCE, message_tag, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return Message{static_cast<std::size_t>(status.MPI_SOURCE), text};
  }

 private:
  int rank_ = 0, size_ = 1;
};

}  // namespace
}  // namespace jplt::cli

extern "C" jplt::cli::Transport* jplt_start_transport() { return new jplt::cli::MpiTransport; }
