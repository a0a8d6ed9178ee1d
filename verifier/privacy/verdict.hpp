// What is known of a cell before any run.
#pragma once

#include "models/setting.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

inline Setting setting_of(const Cell& cell) { return {cell.shape, cell.parties}; }

/// The verdict on a cell of which nothing is known yet.
Verdict blank_verdict(const Cell& cell);

/// Throws InputError if the protocol was not made for the cell.
void require_served(const Cell& cell);

/// The view through which the runs are looked at: `matrix` shows all that the server sees.
View examined_view(const Cell& cell);

}  // namespace jplt
