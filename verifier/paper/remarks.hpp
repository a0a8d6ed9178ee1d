// What the findings page says of the paper's Remark 2, its Figure 1 and its appendices.
#pragma once

#include "verifier/bounds/rates.hpp"
#include "verifier/paper/evidence.hpp"

namespace jplt {

/// The two sweeps of the paper's Figure 1.
std::vector<RateSweep> figure_one();

std::string remarks_markdown(const std::vector<GridResult>& results);

}  // namespace jplt
