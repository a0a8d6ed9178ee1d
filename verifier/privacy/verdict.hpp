#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt {

/// The verdict on a cell of which nothing is known yet.
Verdict blank_verdict(const Cell& cell);

/// The view through which the runs are looked at: `matrix` shows all that the server sees.
View examined_view(const Cell& cell);

}  // namespace jplt
