#include "models/base/budget.hpp"

#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "models/base/errors.hpp"
#include "models/base/machine.hpp"
#include "models/base/wording.hpp"

namespace jplt {
namespace {

constexpr double weighing_period = 0.002;
constexpr double report_period = 0.2;
/// A projection must pass the limit by this factor before work is given up.
constexpr double hopeless = 4;

double resident_bytes() {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/self/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace

Budget::Budget(Limits limits) : limits_(std::move(limits)) {}

const Budget& Budget::unlimited() {
  static const Budget budget;
  return budget;
}

double Budget::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Budget::poll() const {
  if (limits_.interrupt != nullptr && *limits_.interrupt) {
    throw LimitReached(LimitReached::Kind::interrupt, "interrupted");
  }
  const double now = elapsed();
  if (now > limits_.seconds) {
    throw LimitReached(LimitReached::Kind::time,
                       fmt::format("the time limit of {:g} s was reached", limits_.seconds));
  }
  if (now >= next_weighing_.load(std::memory_order_relaxed)) {
    next_weighing_ = now + weighing_period;
    reserve(0);
  }
}

void Budget::reserve(double bytes) const {
  const auto limit = static_cast<double>(limits_.bytes);
  if (limits_.bytes == UINT64_MAX || resident_bytes() + bytes <= limit) return;
  throw LimitReached(LimitReached::Kind::memory,
                     fmt::format("the memory limit of {:.0f} MiB was reached", limit / (1 << 20)));
}

void Budget::expect(double steps, double fastest, const char* what) const {
  const auto cores = static_cast<double>(usable_processors());
  if (steps < 0x1p63 && steps / (fastest * cores) <= hopeless * limits_.seconds) return;
  throw LimitReached(LimitReached::Kind::time,
                     fmt::format("it needs {} {}, far more than fit in the time limit of {:g} s",
                                 roughly(steps), what, limits_.seconds));
}

void Budget::report(double since, double done, double runs) const {
  poll();
  const double now = elapsed();
  if (now < next_report_.load(std::memory_order_relaxed)) return;
  next_report_ = now + report_period;
  const double spent = now - since;
  if (limits_.on_progress) limits_.on_progress({done, runs, spent});
  const bool settled = spent > std::clamp(limits_.seconds / 20, 3.0, 30.0) && done > 0;
  if (settled && spent / done > hopeless * limits_.seconds) {
    throw LimitReached(
        LimitReached::Kind::time,
        fmt::format("at the pace of its first seconds it needs over {:g} times the time limit of "
                    "{:g} s",
                    hopeless, limits_.seconds));
  }
}

std::uint64_t default_memory_limit() {
  const auto present = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  return std::min({present, group_limits().bytes.value_or(present), address_space_limit()}) / 5 * 4;
}

void recycle_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

void release_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace jplt
