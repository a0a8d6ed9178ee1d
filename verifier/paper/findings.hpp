#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The findings page and its charts, by file name. Every figure and outcome is read from the results.
std::map<std::string, std::string> write_findings(const std::vector<GridResult>& results);

/// Its first part: each claim of the paper, what was checked, and the outcome.
std::string claims_markdown(const std::vector<GridResult>& results);

}  // namespace jplt
