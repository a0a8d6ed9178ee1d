// Marks on the columns of a code that every symmetry carries along. They narrow the search for a canonical
// form, and decide nothing.
#pragma once

#include <array>
#include <vector>

#include "simulator/symmetry/line_orbits.hpp"

namespace jplt {

using ColumnHashes = std::array<std::uint64_t, most_enumerated_messages>;

/// Tells the columns of a code apart in a way that scaling keeps and relabelling carries along.
///
/// All columns of an MDS code look alike until a basis and one more are chosen, which would leave the
/// search for a canonical form 6,720 branches at [8, 4]. But projecting from k - 2 columns puts the rest
/// on a line, where every four have a cross-ratio. A column's hash sums those it takes part in.
class CrossRatios {
 public:
  /// With `tables`, a small field looks up what it would otherwise compute.
  explicit CrossRatios(const Field& field, bool tables = true);
  /// `code` has independent rows. Does nothing where there are too many cross-ratios to pay.
  void stir(const Matrix& code, ColumnHashes& hashes);
  /// The same for ordered pairs of columns: hashes[i][j] sums those of j in the projections from i.
  void stir_pairs(const Matrix& code, std::vector<ColumnHashes>& hashes);

 private:
  [[nodiscard]] bool pays(const Matrix& code) const;
  void add_line(const Matrix& a, ColumnSet centre);
  void project(const Matrix& a, std::size_t done, std::size_t from, ColumnSet centre);
  void measure_line(const Matrix& a, ColumnSet centre, ColumnHashes& sums);
  /// False unless the columns outside the centre are distinct points of the line.
  bool look_up_line(const Matrix& a);
  /// Adds the marks of the lines that were looked up. They wait so that their reads of the table overlap.
  void add_waiting(const Matrix& code);

  const Field& field_;
  std::vector<std::uint64_t> hash_of_ratio_;  // the same for the six ratios of four unordered points
  LineOrbits* lines_;                         // null if there are no tables
  ColumnHashes sums_{};
  std::vector<ColumnHashes> pair_sums_;  // empty unless pairs are wanted
  std::vector<Element> brackets_;
  struct Line {
    std::uint32_t set;
    std::array<std::uint8_t, most_enumerated_messages> points;
  };
  std::array<Line, 32> waiting_{};
  std::size_t waiting_count_ = 0;
};

}  // namespace jplt
