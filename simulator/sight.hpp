#pragma once

#include "models/protocol.hpp"
#include "simulator/key.hpp"

namespace jplt {

/// Blocks of rows, each seen entry by entry or only as a row space. An abort has no block.
struct Sight {
  struct Block {
    std::size_t rows = 0;
    bool literal = false;
  };

  /// No block yet.
  Sight(const Field& field, std::size_t columns) : rows(field, 0, columns) {}
  Sight(const Matrix& block, bool literal) : rows(block), blocks{{block.rows(), literal}} {}
  Sight& add(const Matrix& block, bool literal);
  Sight& add(const Query& query, View view);
  /// Masks count by their row spaces.
  Sight& add(const std::optional<Masks>& masks);

  Matrix rows;
  boost::container::small_vector<Block, 4> blocks;
};

inline bool is_seen_literally(const Query& query, View view) {
  return view == View::matrix && query.basis == Basis::literal;
}

/// A key's first word. The tag is a tail of further words that the enumerator adds.
struct Header {
  static constexpr int tag_shift = 48;
  static std::size_t rows(KeyView key) { return key[0] & 0xffffff; }
  static bool aborted(KeyView key) { return (key[0] >> 25 & 0x7fffff) == 0; }
  static std::size_t tag_size(KeyView key) { return key[0] >> tag_shift; }
};

/// Appends the header, and the shapes of the blocks.
void write_header(const Sight& sight, Key& key);
/// Appends the entries as they stand.
void write_entries(const Matrix& a, Key& key);
/// Appends a key that is the same for two sights just if the server cannot tell them apart.
void write_key(const Sight& sight, Key& key);
/// The same for a query, with no copies made in the common case.
void write_key(const Query& query, View view, Key& key);
Key key_of(const Sight& sight);

/// How many tuples of matrices have the row counts and row spaces of the sight's blocks.
Count basis_count(const Sight& sight);

}  // namespace jplt
