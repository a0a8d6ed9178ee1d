#pragma once

// The whole public interface: define a protocol, and verify it. See docs/own-protocols.md.
#include "models/grs.hpp"
#include "models/linear.hpp"
#include "models/mds.hpp"
#include "verifier/verify.hpp"
