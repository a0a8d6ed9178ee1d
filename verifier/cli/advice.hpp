// What to try next. The library reports facts, and knows no flag; the flags are named here.
#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt::cli {

/// As `; raise --time-limit`, to follow the limit's own words. Empty for an interrupt.
std::string advice_on(LimitReached::Kind limit);

/// verify(), with a way forward added to the reason of an undecided cell.
Verdict verify_and_advise(const Cell& cell, const Options& options);

/// Tells why --resume does nothing for a protocol.
void say_unversioned(const std::string& protocol, const std::string& reason);

}  // namespace jplt::cli
