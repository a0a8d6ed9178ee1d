#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jplt {

/// The name that `typed` is most like.
std::string nearest_name(std::string_view typed, const std::vector<std::string>& names);

/// The index of `typed` among the names, in any letter case. Otherwise an InputError that says which
/// `kind` of name was meant, and suggests the nearest.
std::size_t find_name(std::string_view typed, const std::vector<std::string>& names, std::string_view kind);

}  // namespace jplt
