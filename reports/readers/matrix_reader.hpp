// Matrices, as people save and paste them. Every token is read, or passed over by a rule that leaves a note,
// or refused with its place. docs/files.md has the rules.
#pragma once

#include "reports/readers/lines.hpp"
#include "reports/table.hpp"

namespace jplt {

/// Rows of numbers, each as `-12.5e3` or as two of those around a `/`.
struct NumberRows {
  struct Row {
    std::size_t line;
    TextRow entries;
    std::size_t block;  ///< counted from 0
  };
  /// As `GF(2^3)` or `order=8`.
  struct NamedField {
    std::size_t line;
    std::uint64_t order;
    bool is_ring = false;  ///< the integers modulo the order, as `Zmod(8)`
  };
  std::vector<Row> rows;
  std::size_t blocks = 0;  ///< some may have no rows
  TextRow factors;         ///< every entry is to be multiplied by these
  std::size_t factor_line = 0;
  TextRow header;  ///< the names of the columns, if the text gives any
  TextRow row_names;
  std::size_t stated_width = 0;  ///< by a block of no rows, as `[](0x5)`
  bool bracketed = false;        ///< else it is a table, whose first row could be a header
  bool may_be_wrapped = false;   ///< only line breaks part its rows, which could be one long row
  /// Sage, Magma and GAP put whole numbers into a field modulo its characteristic.
  bool is_coerced = false;
  std::vector<NamedField> fields;
  std::vector<std::string> notes;  ///< what was passed over or is in doubt, each with its place
};

/// Reads a table, or brackets as `[[1,2],[3,4]]`, or LaTeX. `[]` is a block of no rows. Throws FileError.
NumberRows read_number_rows(const Lines& file);

/// Makes one row of a vector that was printed on several lines, if it has `width` entries in all.
bool join_wrapped_row(NumberRows& matrix, std::size_t width);

}  // namespace jplt
