// The claims of the paper, each with the test that the published tables put it to.
#pragma once

#include "verifier/bounds/rates.hpp"
#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The two sweeps of the paper's Figure 1.
std::vector<RateSweep> figure_one();

/// The first part of the findings page: each claim, what was checked, and the outcome.
std::string claims_markdown(const std::vector<GridResult>& results);

}  // namespace jplt
