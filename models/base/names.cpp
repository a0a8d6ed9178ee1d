#include "models/base/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>

#include "models/base/errors.hpp"

namespace jplt {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::tolower(static_cast<unsigned char>(a[i - 1])) ==
           std::tolower(static_cast<unsigned char>(b[j - 1]));
  };
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (same(i, j) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

std::string nearest_name(std::string_view typed, const std::vector<std::string>& names) {
  const auto distance = [&](const std::string& name) {
    const std::size_t edits = edit_distance(typed, name);
    return typed.size() > 2 && name.starts_with(typed) ? std::min<std::size_t>(edits, 1) : edits;
  };
  return names.empty() ? "" : *std::ranges::min_element(names, {}, distance);
}

std::size_t find_name(std::string_view typed, const std::vector<std::string>& names, std::string_view kind) {
  auto found = std::ranges::find(names, typed);
  if (found == names.end()) {
    found =
        std::ranges::find_if(names, [&](const std::string& name) { return edit_distance(typed, name) == 0; });
  }
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::string message =
      fmt::format("unknown {} '{}'; did you mean '{}'?", kind, typed, nearest_name(typed, names));
  if (names.size() <= 10) message += fmt::format(" (one of: {})", fmt::join(names, ", "));
  throw InputError(message);
}

}  // namespace jplt
