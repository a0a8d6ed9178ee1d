// What the first lines of a table of samples are: titles, comments, a header, names of rows. It is decided
// from the file alone, never from the support, and each guess leaves a note.
#pragma once

#include <optional>

#include "reports/readers/records.hpp"
#include "reports/readers/remarks.hpp"
#include "reports/table.hpp"

namespace jplt {

struct TableLayout {
  char delimiter = ',';
  TextRow names;  ///< from the header, or else the columns' numbers
  bool has_header = false;
  bool has_row_names = false;    ///< the first column, which is then no attribute
  bool starts_with_bar = false;  ///< as Markdown's rows do; column numbers do not count the field before it
  std::size_t first_row = 0;     ///< the line from which on there are samples
  TextRow first_sample;          ///< if it could have been a header
  bool blank_is_sample = false;  ///< with one column, a blank line between samples is a missing value
  Remarks remarks;
  std::vector<std::string> notes;
};

/// Unless `has_header` says, a header is there if the first row does not look like a sample. Throws
/// FileError.
TableLayout find_layout(const std::function<Lines()>& open, std::optional<bool> has_header);

}  // namespace jplt
