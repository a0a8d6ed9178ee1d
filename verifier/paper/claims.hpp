// The claims of the paper, each with the test that the published tables put it to.
#pragma once

#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The table of claims: what was checked of each, on how many cells, and the outcome.
std::string claims_markdown(const std::vector<GridResult>& results);

}  // namespace jplt
