// The cells that the flags of `verify` ask for, and the flags on servers and known messages.
#pragma once

#include "verifier/cli/command.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt::cli {

/// `--servers`, `--colluding` and `--known`, each of which takes a `value`: R for a range, or N.
Flags party_flags(const std::string& value);
/// From flags that take one number.
Parties parties_of(const Arguments& arguments);

/// By protocol, model, servers, colluding, known and shape. It says how many it leaves out because a protocol
/// was not made for them, and throws InputError if none is left.
std::vector<Cell> cells_of(const Arguments& arguments);

}  // namespace jplt::cli
