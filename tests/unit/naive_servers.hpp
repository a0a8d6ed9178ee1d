// The naive twin of the engine for servers and known messages. It lists every order of parts, and every basis
// where one could be mistaken for a literal matrix. The protocol must draw its pads as plain picks.
#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt::test {

/// The figures on privacy, and recoverability, download, side_privacy and coalition.
Verdict naive_servers_verdict(const Cell& cell);

}  // namespace jplt::test
