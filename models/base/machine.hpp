// What the machine, and the container that the process may be in, allow it to use.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace jplt {

/// The tightest limits of the process's control groups, of version 1 or 2, and of the groups above them.
struct GroupLimits {
  std::optional<std::uint64_t> processors;  ///< the CPU quota, rounded up
  std::optional<std::uint64_t> bytes;
};

/// Reads /proc and /sys below `root`.
GroupLimits group_limits(const std::string& root = "");

/// The processors that the process may run on, or its CPU quota if that is less.
std::size_t usable_processors();
/// The limit that `ulimit -v` sets; the greatest number if there is none.
std::uint64_t address_space_limit();

}  // namespace jplt
