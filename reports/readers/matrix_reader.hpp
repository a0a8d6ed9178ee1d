// Matrices, as people save and paste them. Every token is read, or is known to be harmless and passed over
// with a note, or is refused with its place. docs/files.md has the rules.
#pragma once

#include "reports/readers/remarks.hpp"
#include "reports/table.hpp"

namespace jplt {

/// Rows of numbers, each as `-12.5e3` or as two of those around a `/`.
struct NumberRows {
  struct Row {
    std::size_t line;
    TextRow entries;
    std::size_t block;  ///< counted from 0
  };
  std::vector<Row> rows;
  std::size_t blocks = 0;  ///< some may have no rows
  TextRow factors;         ///< every entry is to be multiplied by these
  std::size_t factor_line = 0;
  TextRow header;               ///< the names of the columns, if the text gives any
  bool header_is_sure = false;  ///< its place or its quotes show that it is no row of symbols
  TextRow row_names;
  std::size_t stated_width = 0;  ///< by a block of no rows, as `[](0x5)`
  bool bracketed = false;        ///< else it is a table, whose first row could be a header
  bool may_be_wrapped = false;   ///< only line breaks part its rows, which could be one long row
  /// Sage, Magma and GAP put whole numbers into a field modulo its characteristic.
  bool is_coerced = false;
  Remarks remarks;
  /// Errors for a text that can be read in two ways, each with its place. The caller throws one unless it
  /// knows that size, or does not depend on it.
  std::string doubt_about_width, doubt_about_height, doubt_about_blocks;
  std::vector<std::string> notes;  ///< what was passed over or is in doubt, each with its place
};

/// Reads a table, or brackets as `[[1,2],[3,4]]`, or LaTeX. `[]` is a block of no rows. Throws FileError.
NumberRows read_number_rows(const Lines& file);

/// Makes one row of a vector that was printed on several lines, if it has `width` entries in all.
bool join_wrapped_row(NumberRows& matrix, std::size_t width);

}  // namespace jplt
