// Matrices, as people save and paste them.
#pragma once

#include "reports/readers/lines.hpp"
#include "reports/table.hpp"

namespace jplt {

/// Rows of numbers, each with a decimal point if it has a mark.
struct NumberRows {
  struct Row {
    std::size_t line;
    TextRow entries;
    bool after_gap;  ///< a blank line, or a closed bracket, parts it from the row above
  };
  TextRow header;  ///< if the file has one
  std::vector<Row> rows;
};

/// Reads a matrix as a table, as rows parted by spaces, or as `[[1,2],[3,4]]`. Throws FileError.
NumberRows read_number_rows(const Lines& file);

}  // namespace jplt
