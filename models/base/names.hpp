// Looks up a name that a user typed, and suggests the nearest if there is none.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jplt {

/// Edits that turn a into b, in any letter case, where a swap of neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b);

/// The name that `typed` is most like.
std::string nearest_name(std::string_view typed, const std::vector<std::string>& names);

/// The index of `typed` among the names, in any letter case. Otherwise an InputError that says which
/// `kind` of name was meant, and suggests the nearest.
std::size_t find_name(std::string_view typed, const std::vector<std::string>& names, std::string_view kind);

}  // namespace jplt
