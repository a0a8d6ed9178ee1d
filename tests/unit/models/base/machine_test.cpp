#include "models/base/machine.hpp"

#include <unistd.h>

#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

GroupLimits limits_given(const std::map<std::string, std::string>& files) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("jplt-groups-" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    const fs::path path = root / (name == "self" ? "proc/self/cgroup" : "sys/fs/cgroup/" + name);
    fs::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  }
  const GroupLimits limits = group_limits(root);
  fs::remove_all(root);
  return limits;
}

}  // namespace

TEST_CASE("the tightest limits of the control groups are found", "[files]") {
  const GroupLimits nested = limits_given({{"self", "0::/job/step"},
                                           {"job/cpu.max", "250000 100000"},
                                           {"job/memory.max", "max"},
                                           {"job/step/cpu.max", "max 100000"},
                                           {"job/step/memory.max", "4096"},
                                           {"other/cpu.max", "1 100000"}});
  CHECK(nested.processors == 3U);
  CHECK(nested.bytes == 4096U);
  const GroupLimits container = limits_given({{"self", "5:memory:/docker/a\n3:cpu,cpuacct:/docker/a"},
                                              {"cpu/cpu.cfs_quota_us", "50000"},
                                              {"cpu/cpu.cfs_period_us", "100000"},
                                              {"memory/memory.limit_in_bytes", "8192"}});
  CHECK(container.processors == 1U);
  CHECK(container.bytes == 8192U);
  const GroupLimits none = limits_given(
      {{"self", "1:cpu:/"}, {"cpu/cpu.cfs_quota_us", "-1"}, {"cpu/cpu.cfs_period_us", "100000"}});
  CHECK(!none.processors);
  CHECK(!none.bytes);
}

}  // namespace jplt::test
