// Numbers as they stand in a message.
#pragma once

#include <cstddef>
#include <string>

namespace jplt {

/// As `1 row` or `3 rows`.
std::string quantity(std::size_t count, const char* one, const char* many);

/// As `about 1.2e+30`, or `over 1e+308` if the count has overflowed a double.
std::string roughly(double count);

}  // namespace jplt
