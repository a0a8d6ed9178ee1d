// Limits on time and memory. Every long computation polls a Budget, which is also how it reports progress
// and learns of an interrupt.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>

namespace jplt {

struct Progress {
  double done = 0;     ///< share of the present stage, in 0..1
  double runs = 0;     ///< protocol runs, or other steps, made in that stage
  double seconds = 0;  ///< since that stage began
};

/// What one computation may use. The defaults set no limit.
struct Limits {
  double seconds = std::numeric_limits<double>::infinity();
  std::uint64_t bytes = std::numeric_limits<std::uint64_t>::max();  ///< resident size of the whole process
  const std::atomic<bool>* interrupt = nullptr;
  std::function<void(const Progress&)> on_progress{};  ///< called from any thread, a few times a second
};

/// The one interface through which long computations stop and report. Threads may share it.
class Budget {
 public:
  explicit Budget(Limits limits = {});
  static const Budget& unlimited();

  /// Throws LimitReached once a limit is passed. It costs a clock reading.
  void poll() const;
  /// Throws at once if `steps` steps are far more than the time limit allows, even at `fastest` a second.
  void expect(double steps, double fastest, const char* what) const;
  /// Throws if `bytes` more would pass the memory limit.
  void reserve(double bytes) const;
  /// Polls, shows progress, and gives up when the stage begun at `since` has no hope of finishing.
  void report(double since, double done, double runs) const;

  [[nodiscard]] double elapsed() const;
  [[nodiscard]] const Limits& limits() const { return limits_; }

 private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  mutable std::atomic<double> next_weighing_ = 0;
  mutable std::atomic<double> next_report_ = 0;
};

/// Four fifths of what the machine, its cgroup and the address-space limit allow.
std::uint64_t default_memory_limit();
/// Keeps freed memory for the next batch of the same size, which then causes no page faults.
void recycle_memory();
/// Hands freed memory back to the system, so that it does not count against the next computation.
void release_memory();

}  // namespace jplt
