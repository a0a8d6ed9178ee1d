// How a query's key is laid out. No other module counts words or shifts bits in a key.
//
//   header   one word: the rows, whether a lone block is literal, the blocks, and the length of the tag
//   shapes   a word for each block, unless there is just one
//   entries  the packed matrices, and whatever else tells this query from others
//   tag      what goes with the query but does not choose its shard: the figures of its orbit, or the
//            size of its class
#pragma once

#include "models/algebra/counting.hpp"
#include "simulator/keys/key.hpp"

namespace jplt::key_layout {

/// The header of a query with no tag, or with no `blocks` the shape of one block.
inline std::uint64_t header(std::size_t rows, bool literal, std::size_t blocks) {
  return rows | std::uint64_t{literal} << 24 | blocks << 25;
}
/// An abort is the query of no blocks.
inline bool is_abort(KeyView key) { return (key[0] >> 25 & 0x7fffff) == 0; }

/// Appends the entries as they stand.
void write_entries(const Matrix& a, Key& key);
/// The same, an entry at a time. Over q > 16 it gives the same words.
void write_entries_scalar(const Matrix& a, Key& key);

/// Matrices of one shape over q <= 256, in at most 16 columns. Row i of matrix m starts at byte
/// i stride + m span, and is padded with zeros to 8 or 16 bytes.
struct ByteMatrices {
  const std::uint8_t* bytes;
  std::size_t rows, columns, stride;
  std::size_t count = 1, span = 0;
};
/// Writes what write_entries() would for matrix m from word m pitch on.
void pack_rows(std::uint64_t q, ByteMatrices matrices, std::uint64_t* words, std::size_t pitch);
/// The words that each takes.
std::size_t packed_size(std::uint64_t q, std::size_t rows, std::size_t columns);
inline std::uint64_t eight_bytes(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

constexpr int tag_shift = 48;
inline std::uint64_t untagged_header(KeyView key) { return key[0] & ((std::uint64_t{1} << tag_shift) - 1); }
inline std::size_t tag_size(KeyView key) { return key[0] >> tag_shift; }
/// Makes the words from `tag` on the tag of the key that begins at `start`.
void close_tag(Key& key, std::size_t start, std::size_t tag);
inline KeyView tag_of(KeyView key) { return key.last(tag_size(key)); }
/// Keys that differ only in their tags have one route.
inline std::uint64_t route_of(KeyView key) {
  return mix(hash_of(key.subspan(1, key.size() - 1 - tag_size(key))), untagged_header(key));
}
/// Appends the header and the tag, which queries must share to be judged together.
void write_kind(KeyView key, Key& kind);

/// The tag of an orbit. It is the same for every member, whatever generators the search happened to find.
struct OrbitTag {
  std::size_t scaling_rank = 0;
  Positions group_factors;
  std::vector<ColumnSet> mixed_places;
  std::uint64_t forms = 1;  ///< how many orbits of these figures a row group joins

  void write(Key& key, std::size_t start) const;
  static OrbitTag of(KeyView key);
};

/// A tag that gives the number of queries in a class, and that number: 1 if the key has no tag.
Key count_tag(const Count& queries);
Count tagged_count(KeyView key);

}  // namespace jplt::key_layout
