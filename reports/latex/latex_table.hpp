// A table in LaTeX that fits the pages of `article`, at 10, 11 or 12 points, with no package but booktabs.
//
// A tabular cannot break, so a long table is a row of tabulars, none higher than a page, each with the head.
// A wide one is narrowed by the first of these that is enough: less space between the columns; a smaller
// font; the words at the left as headings above their rows; long cells as paragraphs. Nothing floats, so the
// parts stay in order, and the result may stand inside a float of the author's.
#pragma once

#include "reports/latex/latex_cell.hpp"

namespace jplt {

class LatexTable {
 public:
  /// The layout is that which suits the sample.
  explicit LatexTable(const Table& sample);

  /// Whether it is no wider than a page. If not, one with no caption is a bare tabular, to turn or scale.
  [[nodiscard]] bool fits() const { return fits_; }
  /// Whether it fits with no cell set as a paragraph, and in at least 9 points.
  [[nodiscard]] bool is_roomy() const;

  [[nodiscard]] std::string head() const;
  std::string row(const TextRow& cells);
  [[nodiscard]] std::string tail() const;

 private:
  struct Layout {
    std::size_t font = 0;     // 0 for 10 points, then ever smaller
    double padding = 0.6;     // at each side of a column
    std::size_t grouped = 0;  // so many columns at the left become headings
    double widest = 1e9;      // a wider cell is a paragraph
  };

  void choose_layout(std::size_t groupable);
  [[nodiscard]] double width_in(const Layout& layout) const;
  [[nodiscard]] bool is_within_page(const Layout& layout) const;
  [[nodiscard]] LatexPiece group_heading(const TextRow& cells, bool continued) const;
  [[nodiscard]] double height_of(std::size_t lines) const;
  [[nodiscard]] std::string close_part() const;

  std::vector<Column> columns_;
  std::vector<double> widths_;
  LatexPiece caption_, opening_;
  Layout layout_;
  bool fits_ = false, bare_ = false, has_fractions_ = false, in_first_part_ = true;
  double height_ = 0;  // of this part so far, in lines of 12 points
  std::size_t rows_in_part_ = 0;
  TextRow group_;
};

/// The whole table. If it has `labels` and is too wide, its other columns are dealt out over several tables.
std::string latex_of(const Table& table);
bool fits_latex_page(const Table& table);

}  // namespace jplt
