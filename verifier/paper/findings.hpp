// The findings page on the paper, and its charts.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The findings page and its charts, by file name. Every count and outcome is read from the results.
Pages write_findings(const std::vector<GridResult>& all_results);

}  // namespace jplt
