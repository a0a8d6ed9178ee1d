#include "models/base/machine.hpp"

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <thread>

namespace jplt {
namespace {

void tighten(std::optional<std::uint64_t>& limit, std::int64_t value) {
  if (value > 0) limit = std::min(limit.value_or(UINT64_MAX), static_cast<std::uint64_t>(value));
}

/// "No limit" is written as `max` or -1. That, and a missing file, leave a number that is not positive.
void read_group(const std::string& folder, GroupLimits& limits) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  std::int64_t bytes = 0;
  std::ifstream(folder + "/cpu.max") >> quota >> period;
  std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
  std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  if (quota > 0 && period > 0) tighten(limits.processors, (quota - 1) / period + 1);
  std::ifstream(folder + "/memory.max") >> bytes;
  std::ifstream(folder + "/memory.limit_in_bytes") >> bytes;
  tighten(limits.bytes, bytes);
}

/// A container may see its own group at the top, under a path that only the host has; so all levels are read.
void read_groups_above(const std::string& top, std::string group, GroupLimits& limits) {
  while (true) {
    read_group(top + group, limits);
    const auto slash = group.rfind('/');
    if (slash == std::string::npos) return;
    group.resize(slash);
  }
}

}  // namespace

GroupLimits group_limits(const std::string& root) {
  GroupLimits limits;
  const std::string top = root + "/sys/fs/cgroup/";
  std::ifstream lines(root + "/proc/self/cgroup");
  // A line is `4:cpu,cpuacct:/path`, or `0::/path` in version 2.
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    if (controllers.empty()) read_groups_above(top, group, limits);
    for (const std::string name : {"cpu", "memory"}) {
      if ((',' + controllers + ',').find(',' + name + ',') != std::string::npos)
        read_groups_above(top + name, group, limits);
    }
  }
  return limits;
}

std::size_t usable_processors() {
  static const std::size_t count = [] {
    cpu_set_t allowed;
    const std::uint64_t present = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                                      ? static_cast<unsigned>(CPU_COUNT(&allowed))
                                      : std::max(1U, std::thread::hardware_concurrency());
    return std::min(present, group_limits().processors.value_or(present));
  }();
  return count;
}

std::uint64_t address_space_limit() {
  rlimit limit{};
  return getrlimit(RLIMIT_AS, &limit) == 0 ? limit.rlim_cur : UINT64_MAX;
}

}  // namespace jplt
