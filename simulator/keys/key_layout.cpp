#include "simulator/keys/key_layout.hpp"

#include <bit>

#include "models/base/errors.hpp"

namespace jplt::key_layout {
namespace {

// Over q <= 16 an entry takes half a byte: one row fills a word, or two rows do if they are short.
void pack_nibbles(ByteMatrices a, std::uint64_t* words, std::size_t pitch) {
  const std::size_t step = a.columns > 8 ? 1 : 2;
  for (std::size_t i = 0; i < a.rows; i += step, ++words) {
    const std::uint8_t* low = a.bytes + i * a.stride;
    if (i + step > a.rows) {
      for (std::size_t m = 0; m < a.count; ++m) words[m * pitch] = eight_bytes(low + m * a.span);
    } else {
      const std::uint8_t* high = low + (step == 1 ? 8 : a.stride);
      for (std::size_t m = 0; m < a.count; ++m)
        words[m * pitch] = eight_bytes(low + m * a.span) | eight_bytes(high + m * a.span) << 4;
    }
  }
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
void pack_bits(ByteMatrices a, std::uint64_t* words, std::size_t pitch) {
  constexpr std::size_t room = std::size_t{64} / Bits * Bits;
  constexpr std::uint64_t used = ~std::uint64_t{0} >> (64 - room);
  std::size_t filled = 0;
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < a.columns; j += 8) {
      const std::uint8_t* bytes = a.bytes + i * a.stride + j;
      const std::size_t end = filled + std::min<std::size_t>(a.columns - j, 8) * Bits;
      for (std::size_t m = 0; m < a.count; ++m) {
        const std::uint64_t piece = squeeze<Bits>(eight_bytes(bytes + m * a.span));
        words[m * pitch] = filled == 0 ? piece : (words[m * pitch] | piece << filled) & used;
        if (end > room) words[m * pitch + 1] = piece >> (room - filled);
      }
      words += end / room;
      filled = end % room;
    }
  }
}

unsigned entry_bits(std::uint64_t q) { return static_cast<unsigned>(std::bit_width(q - 1)); }

}  // namespace

void pack_rows(std::uint64_t q, ByteMatrices matrices, std::uint64_t* words, std::size_t pitch) {
  if (q <= 16) return pack_nibbles(matrices, words, pitch);
  static constexpr std::array by_bits{pack_bits<5>, pack_bits<6>, pack_bits<7>, pack_bits<8>};
  by_bits[entry_bits(q) - 5](matrices, words, pitch);
}

std::size_t packed_size(std::uint64_t q, std::size_t rows, std::size_t columns) {
  if (q <= 16) return columns <= 8 ? (rows + 1) / 2 : rows;
  const std::size_t in_a_word = 64 / entry_bits(q);
  return (rows * columns + in_a_word - 1) / in_a_word;
}

void write_entries(const Matrix& a, Key& key) {
  if (!a.field().is_small() || a.columns() > 16) return write_entries_scalar(a, key);
  const std::size_t start = key.size();
  key.resize(start + packed_size(a.field().order(), a.rows(), a.columns()));
  pack_rows(a.field().order(), {a.bytes(0), a.rows(), a.columns(), a.stride()}, key.data() + start, 0);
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
      key.back() |= a.unchecked_get(i, j) << filled;
    }
  }
}

void close_tag(Key& key, std::size_t start, std::size_t tag) {
  key[start] |= std::uint64_t{key.size() - tag} << tag_shift;
}

void write_kind(KeyView key, Key& kind) {
  kind.push_back(key[0]);
  kind.insert(kind.end(), tag_of(key).begin(), tag_of(key).end());
}

void OrbitTag::write(Key& key, std::size_t start) const {
  const std::size_t tag = key.size();
  key.push_back((forms - 1) << 16 | scaling_rank << 8 | group_factors.size());
  key.insert(key.end(), group_factors.begin(), group_factors.end());
  key.insert(key.end(), mixed_places.begin(), mixed_places.end());
  close_tag(key, start, tag);
}

OrbitTag OrbitTag::of(KeyView key) {
  const KeyView tag = tag_of(key);
  const KeyView factors = tag.subspan(1, tag[0] & 0xff);
  return {
      tag[0] >> 8 & 0xff, {factors.begin(), factors.end()}, {factors.end(), tag.end()}, (tag[0] >> 16) + 1};
}

Key count_tag(const Count& queries) {
  if (queries == 1) return {};
  const std::string digits = queries.str();
  Key tag(digits.size() / 8 + 1);
  if (tag.size() >> (64 - tag_shift) != 0)
    throw LimitReached(LimitReached::Kind::size, "the number of queries has over half a million digits");
  std::memcpy(tag.data(), digits.data(), digits.size());
  return tag;
}

Count tagged_count(KeyView key) {
  return tag_size(key) == 0 ? 1 : Fraction::parse(reinterpret_cast<const char*>(tag_of(key).data())).value();
}

}  // namespace jplt::key_layout
