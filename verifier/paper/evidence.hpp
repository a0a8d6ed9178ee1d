// The published tables, as facts that a finding can select and count.
#pragma once

#include <functional>
#include <map>

#include "models/protocol.hpp"
#include "reports/table.hpp"

namespace jplt {

/// The files of a report, by name.
using Pages = std::map<std::string, std::string>;

/// The table that one grid file gave.
struct GridResult {
  std::string command;
  std::string grid_file, table_file;  ///< from the report's folder
  Table table;
};

/// One row of such a table.
struct Fact {
  /// Empty if there is no such column.
  [[nodiscard]] std::string operator[](const std::string& column) const {
    return source->table.at(row, column);
  }
  [[nodiscard]] Fraction figure(const std::string& column) const;
  [[nodiscard]] bool is_undecided() const;
  /// The protocol sends a query on every demand.
  [[nodiscard]] bool never_aborts() const;
  [[nodiscard]] bool is_private() const;
  /// Private, recoverable and at capacity.
  [[nodiscard]] bool is_optimal() const;

  const GridResult* source;
  std::size_t row;
  Shape shape;
};

/// With D = K there is no support to hide, and with L = D a private protocol must download everything.
bool is_trivial(const Shape& shape);

/// The least field size above q; 0 if there is none.
std::uint64_t next_order(std::uint64_t q);

/// As `(7,6,3,11)`.
std::string cell_text(const Shape& shape);

/// Rows to draw a finding from, smallest cell first.
class Evidence {
 public:
  /// All rows of that command. A cell that two grids share counts once, and as decided if either decides it.
  Evidence(const std::vector<GridResult>& results, const std::string& command);

  [[nodiscard]] Evidence where(const std::string& column, const std::string& value) const;
  [[nodiscard]] Evidence where(const std::function<bool(const Fact&)>& keep) const;
  [[nodiscard]] Evidence trivial() const;
  [[nodiscard]] Evidence nontrivial() const;
  /// The rows of each (K, D, L), whose q is given as 0.
  [[nodiscard]] std::map<Shape, Evidence> by_sizes() const;
  /// The distinct (K, D, L, q).
  [[nodiscard]] std::size_t cells() const;
  /// The distinct values of a column, in order of appearance and parted by commas; `none` for none.
  [[nodiscard]] std::string values(const std::string& column) const;
  /// Links to the tables that these rows are from, in Markdown.
  [[nodiscard]] std::string sources() const;

  std::vector<Fact> facts;

 private:
  Evidence() = default;
};

/// A link to the grid's table, in Markdown.
std::string table_link(const GridResult& result);

/// How many cells of `whole` are in `part`, as `3 of 8`; a dash if there are none to count.
std::string share_text(const Evidence& part, const Evidence& whole);

/// A row for each (K, D, L) and a column for each q that `shown` has. The entries are from `all`, and a
/// blank is a cell that it does not have.
Table against_q(const Evidence& shown, const Evidence& all,
                const std::function<std::string(const Fact&)>& entry);

}  // namespace jplt
