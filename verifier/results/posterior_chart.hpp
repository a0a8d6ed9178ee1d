// The table of `posterior` as a picture: a bar for each support, against the prior.
#pragma once

#include "reports/table.hpp"

namespace jplt {

/// As SVG. Throws InputError if a posterior is missing.
std::string posterior_chart(const Table& supports);

}  // namespace jplt
