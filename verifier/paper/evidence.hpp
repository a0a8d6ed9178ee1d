// The published tables, as facts that a finding can select and count.
#pragma once

#include <functional>
#include <map>

#include "models/protocol.hpp"
#include "reports/table.hpp"

namespace jplt {

/// The table that one grid file gave.
struct GridResult {
  std::string command;
  std::string grid_file, table_file;  ///< from the report's folder
  Table table;
};

/// One row of such a table.
struct Fact {
  /// Empty if there is no such column.
  [[nodiscard]] std::string operator[](const std::string& column) const;
  [[nodiscard]] Fraction figure(const std::string& column) const;

  const GridResult* source;
  const TextRow* row;
  Shape shape;
};

/// As `(7,6,3,11)`.
std::string cell_text(const Shape& shape);

/// Rows to draw a finding from, smallest cell first.
class Evidence {
 public:
  /// All rows of that command. A cell that two grids share counts once.
  Evidence(const std::vector<GridResult>& results, const std::string& command);

  [[nodiscard]] Evidence where(const std::string& column, const std::string& value) const;
  [[nodiscard]] Evidence where(const std::function<bool(const Fact&)>& keep) const;
  /// The rows of each (K, D, L), whose q is given as 0.
  [[nodiscard]] std::map<Shape, Evidence> by_sizes() const;
  [[nodiscard]] std::size_t cells() const;
  /// As `K 2..8, q 2..13`.
  [[nodiscard]] std::string range() const;
  /// The distinct values of a column, in order of appearance and parted by commas; `none` for none.
  [[nodiscard]] std::string values(const std::string& column) const;
  /// The commands that give these rows, in Markdown.
  [[nodiscard]] std::string commands() const;

  std::vector<Fact> facts;

 private:
  Evidence() = default;
};

}  // namespace jplt
