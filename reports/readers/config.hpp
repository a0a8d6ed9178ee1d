// Config files: lines of `name = value`, in sections.
#pragma once

#include <vector>

#include "reports/readers/lines.hpp"

namespace jplt {

struct ConfigLine {
  std::size_t line;
  std::string section;    ///< in lower case; empty above the first `[section]`
  std::string name;       ///< in lower case, with hyphens; for a section's own line, empty
  std::string value;      ///< empty for a name that stands alone
  bool assigned = false;  ///< the line has the `=`
};

/// Reads lines of `name = value`. A colon, a comma, a semicolon or spaces may stand for the `=`, as when a
/// spreadsheet saved them. `#` starts a comment. Throws FileError, also above 1 MiB.
std::vector<ConfigLine> read_config_lines(Lines file);

}  // namespace jplt
