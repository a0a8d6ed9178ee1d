// The findings page on the paper, and its charts.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The findings page and its charts, by file name. Every figure and outcome is read from the results.
std::map<std::string, std::string> write_findings(const std::vector<GridResult>& results);

}  // namespace jplt
