// Says exactly which cells the grids of a report cover.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// A line for each grid of cells, read from its table: its values of K, D, L and q, its counts, its command.
std::string coverage_markdown(const std::vector<GridResult>& results);

}  // namespace jplt
