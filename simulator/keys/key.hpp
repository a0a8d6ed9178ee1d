// Keys, the packed form of what the server sees, and the table that numbers them. key_layout.hpp says what
// is in one.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "models/base/wide.hpp"

namespace jplt {

/// Everything about a query that the server can tell apart, packed into words.
using Key = std::vector<std::uint64_t>;
using KeyView = std::span<const std::uint64_t>;

inline std::uint64_t hash_of(KeyView key) {
  std::uint64_t hash = 0;
  for (const std::uint64_t word : key) hash = std::rotl(hash * 0x9e3779b97f4a7c15ULL, 27) + word;
  return mix(hash >> 32, hash);
}

/// Numbers distinct keys 0, 1, 2, ... and stores them end to end. Keys are compared in full.
class KeyIndex {
 public:
  KeyIndex() = default;
  /// Starts with so many cells, a power of 2.
  explicit KeyIndex(std::size_t cells) : cells_(cells) {}

  /// The key's number; a new key gets size().
  std::uint32_t intern(KeyView key) { return intern(key, hash_of(key)); }
  /// Any hash will do, of which the low half counts, if a table is always given the same one.
  [[gnu::always_inline]] std::uint32_t intern(KeyView key, std::uint64_t hash_of_key) {
    const auto hash = static_cast<std::uint32_t>(hash_of_key);
    const std::size_t cell = locate(key, hash);
    return cells_[cell].after != 0 ? cells_[cell].after - 1 : append(key, hash, cell);
  }
  [[nodiscard]] bool contains(KeyView key) const {
    return cells_[locate(key, static_cast<std::uint32_t>(hash_of(key)))].after != 0;
  }
  /// Starts loading what intern() will look at for keys with these hashes. In a table far larger than the
  /// cache, their misses then overlap.
  void prefetch(std::span<const std::uint64_t> hashes) const;
  [[nodiscard]] KeyView operator[](std::size_t i) const {
    if (starts_.empty()) return {words_.data() + i * length_, length_};
    return {words_.data() + starts_[i], words_.data() + starts_[i + 1]};
  }
  [[nodiscard]] std::uint32_t size() const { return size_; }
  void clear();

 private:
  struct Cell {
    std::uint32_t hash = 0;
    std::uint32_t after = 0;  ///< the number plus one, or 0 if the cell is free
  };

  [[nodiscard]] std::size_t locate(KeyView key, std::uint32_t hash) const {
    const std::size_t mask = cells_.size() - 1;
    for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
      const Cell cell = cells_[at];
      if (cell.after == 0 || (cell.hash == hash && holds(cell.after - 1, key))) return at;
    }
  }
  [[nodiscard]] bool holds(std::uint32_t i, KeyView key) const {
    const KeyView stored = (*this)[i];
    if (stored.size() != key.size()) return false;
    for (std::size_t w = 0; w < key.size(); ++w) {
      if (stored[w] != key[w]) return false;
    }
    return true;
  }
  std::uint32_t append(KeyView key, std::uint32_t hash, std::size_t cell);

  std::vector<Cell> cells_ = std::vector<Cell>(16);
  std::vector<std::uint64_t> words_;
  std::vector<std::size_t> starts_;  // empty as long as all keys have one length
  std::size_t length_ = 0;
  std::uint32_t size_ = 0;
};

}  // namespace jplt
