// Random protocols on entries for several servers: with pads, parts, a private order, bases of both kinds,
// blocks, known messages, rejections and aborts.
#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt::test {

/// A small cell, with a protocol made for it. Without `symbolic`, the same protocol picks each pad's value.
Cell random_scheme(std::uint64_t seed, bool symbolic);

}  // namespace jplt::test
