// The lines of a matrix that has no brackets, cut into cells; and what a cell holds.
#pragma once

#include "reports/readers/matrix_grammar.hpp"

namespace jplt {

struct Grid {
  struct Line {
    Tokens tokens;
    std::vector<Tokens> cells;
    bool after_gap;   ///< a blank line stands above it
    bool after_rule;  ///< as `|---|`

    [[nodiscard]] std::size_t number() const { return tokens[0].line; }
  };
  std::vector<Line> lines;  ///< without blank lines, rules and margins
  char delimiter = 0;
};

Grid cut_into_cells(Tokens tokens, MatrixDraft& draft);

/// Without its quotes.
std::string_view cell_text(Tokens cell);
std::optional<std::string> entry_in(Tokens cell, const Lines& file);
/// A name, as opposed to a number, a missing value or a formula such as `a^2`, `-x` or `sqrt(2)`.
bool is_name(Tokens cell);
/// Whether the cells are names, and all differ.
bool are_names(const std::vector<Tokens>& cells);
/// As `x1 x2`, which no sentence is.
bool are_numbered_names(const TextRow& names);
/// Throws FileError for `i,j,x` or R's `Var1,Var2,Freq`, below which each row is one entry and its place.
void refuse_coordinates(const TextRow& header, std::size_t line, const Lines& file);
/// Whether the cells are first, first + 1, ...
bool count_from(std::size_t first, const std::vector<Tokens>& cells);

}  // namespace jplt
