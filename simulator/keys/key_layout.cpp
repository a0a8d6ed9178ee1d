#include "simulator/keys/key_layout.hpp"

#include <bit>

namespace jplt::key_layout {
namespace {

constexpr int tag_shift = 48;

std::uint64_t untagged_header(KeyView key) { return key[0] & ((std::uint64_t{1} << tag_shift) - 1); }
std::size_t tag_size(KeyView key) { return key[0] >> tag_shift; }

std::uint64_t eight_bytes(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// Over q <= 16 an entry takes half a byte: one row fills a word, or two rows do if they are short.
std::size_t packed_words(std::size_t rows, std::size_t columns) {
  return columns <= 8 ? (rows + 1) / 2 : rows;
}

}  // namespace

std::size_t pack_rows(const std::uint8_t* row, std::size_t stride, std::size_t rows, std::size_t columns,
                      std::uint64_t* words) {
  const std::size_t count = packed_words(rows, columns);
  if (columns > 8) {
    for (; rows > 0; --rows, row += stride) *words++ = eight_bytes(row) | eight_bytes(row + 8) << 4;
    return count;
  }
  for (; rows > 1; rows -= 2, row += 2 * stride) *words++ = eight_bytes(row) | eight_bytes(row + stride) << 4;
  if (rows == 1) *words = eight_bytes(row);
  return count;
}

void write_entries(const Matrix& a, Key& key) {
  if (a.field().order() <= 16 && a.columns() <= 16) {
    const std::size_t start = key.size();
    key.resize(start + packed_words(a.rows(), a.columns()));
    pack_rows(a.bytes(0), a.stride(), a.rows(), a.columns(), key.data() + start);
    return;
  }
  const auto bits = static_cast<unsigned>(std::bit_width(a.field().order() - 1));
  unsigned filled = 64;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < a.columns(); ++j, filled += bits) {
      if (filled + bits > 64) {
        key.push_back(0);
        filled = 0;
      }
      key.back() |= a(i, j) << filled;
    }
  }
}

void close_tag(Key& key, std::size_t start, std::size_t tag) {
  key[start] |= std::uint64_t{key.size() - tag} << tag_shift;
}

KeyView tag_of(KeyView key) { return key.last(tag_size(key)); }

Key without_tag(KeyView key) {
  const KeyView kept = key.first(key.size() - tag_size(key));
  Key plain(kept.begin(), kept.end());
  plain[0] = untagged_header(key);
  return plain;
}

std::uint64_t route_of(KeyView key) {
  return mix(hash_of(key.subspan(1, key.size() - 1 - tag_size(key))), untagged_header(key));
}

void write_kind(KeyView key, Key& kind) {
  kind.push_back(key[0]);
  kind.insert(kind.end(), tag_of(key).begin(), tag_of(key).end());
}

void OrbitTag::write(Key& key, std::size_t start) const {
  const std::size_t tag = key.size();
  key.push_back(scaling_rank << 8 | group_factors.size());
  key.insert(key.end(), group_factors.begin(), group_factors.end());
  key.insert(key.end(), mixed_places.begin(), mixed_places.end());
  close_tag(key, start, tag);
}

OrbitTag OrbitTag::of(KeyView key) {
  const KeyView tag = tag_of(key);
  const KeyView factors = tag.subspan(1, tag[0] & 0xff);
  return {tag[0] >> 8, {factors.begin(), factors.end()}, {factors.end(), tag.end()}};
}

void write_ranks(std::span<const BlockRank> blocks, Key& key) {
  for (const BlockRank& block : blocks) key.push_back(block.rows << 32 | block.rank);
  key.push_back(blocks.size());
}

std::vector<BlockRank> ranks_of(KeyView key) {
  std::vector<BlockRank> blocks;
  for (const std::uint64_t word : key.last(key.back() + 1).first(key.back()))
    blocks.push_back({word >> 32, word & 0xffffffff});
  return blocks;
}

}  // namespace jplt::key_layout
