// The two settings that the paper leaves open, several servers and known messages: what the grids show of the
// built-in schemes.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// Whether the grid has such cells. They are no evidence on the paper's claims.
bool is_open_setting(const GridResult& result);

/// A section in Markdown, empty if there are no such grids. It adds its chart to the pages.
std::string open_settings_section(const std::vector<GridResult>& results, Pages& pages);

}  // namespace jplt
