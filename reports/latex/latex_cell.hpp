// Words and figures in LaTeX, each with the room that it takes, so that a table can be laid out without TeX.
// Widths are in ems of Computer Modern, rounded up.
#pragma once

#include "reports/table.hpp"

namespace jplt {

struct LatexPiece {
  std::string source;
  double width = 0;
  std::size_t lines = 1;
};

/// Text as text, and a figure as mathematics: `3/4` as a fraction, `inf` as infinity, `2e-05` with a power.
LatexPiece latex_cell(const std::string& cell, Kind kind);
/// The same as a paragraph of that width. A word or a number that is wider may break anywhere.
LatexPiece latex_paragraph(const std::string& cell, Kind kind, double width);
/// A column's symbol, or its name without underscores; in two lines if one would be wider than `room`.
LatexPiece latex_heading(const Column& column, double room);
/// The words of a heading: `guess probability`, or the `mds` of `protocol=mds`.
std::string heading_words(const Column& column);
/// It also says what the symbols of the columns stand for.
LatexPiece latex_caption(const Caption& caption, const std::vector<Column>& columns, double width);

}  // namespace jplt
