#include "models/base/wording.hpp"

#include <fmt/format.h>

#include <cmath>

namespace jplt {

std::string quantity(std::size_t count, const char* one, const char* many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string roughly(double count) {
  return std::isfinite(count) ? fmt::format("about {:.1e}", count) : "over 1e+308";
}

}  // namespace jplt
