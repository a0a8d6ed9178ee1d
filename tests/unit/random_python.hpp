// Random protocols in Python, which mix entries, codes, pads, aborts, rejections and branches on the demand.
#pragma once

#include <string>

#include "models/setting.hpp"

namespace jplt::test {

/// Whether its pads come from coins.pads, or each from coins.pick. The law is the same.
enum class Pads { symbolic, picked };

/// The text of a function of that name. Its file must import Queries, Query and random_basis.
std::string random_python(const std::string& name, std::uint64_t seed, const Setting& setting, Pads pads);

}  // namespace jplt::test
