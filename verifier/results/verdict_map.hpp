// The verdicts of a grid at a glance: a panel for each protocol and model, a row for each q, and a column for
// each (K, D, L).
#pragma once

#include "reports/table.hpp"

namespace jplt {

/// As SVG, with leaks shaded by their bits. Throws InputError if the table lacks the verdicts or the cell.
std::string verdict_chart(const Table& verdicts);
/// As text, a character for each cell.
std::string verdict_map_text(const Table& verdicts);

}  // namespace jplt
