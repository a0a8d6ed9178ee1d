// The whole public interface: define a protocol, and verify it. See docs/cpp.md.
#pragma once

#include "models/algebra/linear.hpp"
#include "models/codes/on_codes.hpp"
#include "models/grs.hpp"
#include "models/mds.hpp"
#include "models/queries.hpp"
#include "verifier/privacy/verify.hpp"
