// One matrix for all bases and all column scalings of a query, once an order of the columns is given. It is
// the leaf of the search in symmetry/canonical.hpp.
#pragma once

#include "simulator/keys/server_view.hpp"

namespace jplt {

/// Builds, a column at a time, the one matrix that represents a view in every basis and, if asked, under
/// every scaling of its columns.
///
/// The blocks are brought to echelon form. Rows that a column links then form a component, which can
/// still be scaled as a whole; each column uses those scalings to make its first entry in each
/// component 1. The rows of literal blocks start as one component. A block may be replaced by its dual,
/// whose entries scale inversely and are therefore read inverted.
class NormalForm {
 public:
  NormalForm() = default;
  /// `smaller` replaces a code by its dual where that has fewer rows.
  NormalForm(const ServerView& server_view, bool scaling, bool smaller);

  [[nodiscard]] std::size_t rows() const { return rows_.size(); }
  /// The blocks that are not literal, as they are held.
  [[nodiscard]] std::vector<Matrix> codes() const;
  /// Appends the ranks of the blocks, and which are dual.
  void write_ranks(Key& key) const;

  /// What column j would be if it came next.
  void read(std::size_t j, Element* column) const;
  void place(std::size_t j);
  /// Whether column j would bring a pivot to every block. All such columns read alike.
  [[nodiscard]] bool is_all_pivots(std::size_t j) const;
  /// Whether no scaling is left, so that placing a column no longer changes how any other reads.
  [[nodiscard]] bool is_settled() const;
  /// Once all are placed: the view has (q - 1) to this power distinct scalings. A settled form may leave
  /// some `unplaced`, if it is told how many of those are not zero.
  [[nodiscard]] std::size_t scaling_rank(std::size_t unplaced = 0) const;

 private:
  struct Part {
    std::uint32_t first, end;
    std::uint32_t top;  ///< rows from here on have no pivot yet
    bool literal, dual;
  };
  struct Row {
    Element factor = 1;
    std::uint32_t component = 0;
  };
  [[nodiscard]] std::size_t next_pivot(const Part& part, std::size_t j) const;
  /// Also gives, for each component, the factor that makes its first entry 1; or 0 if it has none.
  void read(std::size_t j, Element* column, Element* leads) const;

  Matrix a_;
  boost::container::small_vector<Part, 4> parts_;
  boost::container::small_vector<Row, 16> rows_;
  bool scaling_ = false;
  std::size_t links_ = 0;  // components met, summed over the columns placed
};

}  // namespace jplt
