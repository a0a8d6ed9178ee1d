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
std::size_t pack_nibbles(const std::uint8_t* row, std::size_t stride, std::size_t rows, std::size_t columns,
                         std::uint64_t* words) {
  const std::size_t count = columns <= 8 ? (rows + 1) / 2 : rows;
  if (columns > 8) {
    for (; rows > 0; --rows, row += stride) *words++ = eight_bytes(row) | eight_bytes(row + 8) << 4;
    return count;
  }
  for (; rows > 1; rows -= 2, row += 2 * stride) *words++ = eight_bytes(row) | eight_bytes(row + stride) << 4;
  if (rows == 1) *words = eight_bytes(row);
  return count;
}

/// Closes the gaps between eight bytes of so many bits each.
template <unsigned Bits>
std::uint64_t squeeze(std::uint64_t x) {
  x = (x & 0x00ff00ff00ff00ff) | (x & 0xff00ff00ff00ff00) >> (8 - Bits);
  x = (x & 0x0000ffff0000ffff) | (x & 0xffff0000ffff0000) >> (16 - 2 * Bits);
  return (x & 0xffffffff) | x >> 32 << 4 * Bits;
}

// In a larger field the entries follow each other, as many in a word as fit whole.
template <unsigned Bits>
std::size_t pack_bits(const std::uint8_t* row, std::size_t stride, std::size_t rows, std::size_t columns,
                      std::uint64_t* words) {
  constexpr std::size_t room = std::size_t{64} / Bits * Bits;
  constexpr std::uint64_t used = ~std::uint64_t{0} >> (64 - room);
  std::size_t count = 0;
  std::size_t filled = 0;
  std::uint64_t word = 0;
  const auto append = [&](const std::uint8_t* bytes, std::size_t entries) {
    const std::uint64_t piece = squeeze<Bits>(eight_bytes(bytes));
    word |= piece << filled;
    filled += entries * Bits;
    if (filled < room) return;
    words[count++] = word & used;
    filled -= room;
    word = filled == 0 ? 0 : piece >> (entries * Bits - filled);
  };
  for (; rows > 0; --rows, row += stride) {
    append(row, std::min<std::size_t>(columns, 8));
    if (columns > 8) append(row + 8, columns - 8);
  }
  if (filled != 0) words[count++] = word;
  return count;
}

unsigned entry_bits(std::uint64_t q) { return static_cast<unsigned>(std::bit_width(q - 1)); }

}  // namespace

RowPacker row_packer(std::uint64_t q) {
  constexpr std::array<RowPacker, 4> by_bits{pack_bits<5>, pack_bits<6>, pack_bits<7>, pack_bits<8>};
  return q <= 16 ? pack_nibbles : by_bits[entry_bits(q) - 5];
}

void write_entries(const Matrix& a, Key& key) {
  if (!a.field().is_small() || a.columns() > 16) return write_entries_scalar(a, key);
  const std::size_t start = key.size();
  key.resize(start + 2 * a.rows());
  key.resize(start + row_packer(a.field().order())(a.bytes(0), a.stride(), a.rows(), a.columns(),
                                                   key.data() + start));
}

void write_entries_scalar(const Matrix& a, Key& key) {
  const unsigned bits = entry_bits(a.field().order());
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
