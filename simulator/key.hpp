#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "models/wide.hpp"

namespace jplt {

/// Everything about a query that the server can tell apart, packed into words.
using Key = std::vector<std::uint64_t>;
using KeyView = std::span<const std::uint64_t>;

inline std::uint64_t hash_of(KeyView key) {
  std::uint64_t hash = 0;
  for (const std::uint64_t word : key) hash = mix(hash, word);
  return hash;
}

/// Numbers distinct keys 0, 1, 2, ... and stores them end to end. Keys are compared in full.
class KeyIndex {
 public:
  /// The key's number; a new key gets size().
  std::uint32_t intern(KeyView key) {
    const auto hash = static_cast<std::uint32_t>(hash_of(key));
    const std::size_t cell = locate(key, hash);
    return cells_[cell].after != 0 ? cells_[cell].after - 1 : append(key, hash, cell);
  }
  [[nodiscard]] std::optional<std::uint32_t> find(KeyView key) const;
  [[nodiscard]] KeyView operator[](std::size_t i) const {
    return {words_.data() + starts_[i], words_.data() + starts_[i + 1]};
  }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(starts_.size() - 1); }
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
    std::uint64_t difference = 0;
    for (std::size_t w = 0; w < key.size(); ++w) difference |= stored[w] ^ key[w];
    return difference == 0;
  }
  std::uint32_t append(KeyView key, std::uint32_t hash, std::size_t cell);

  std::vector<Cell> cells_ = std::vector<Cell>(16);
  std::vector<std::uint64_t> words_;
  std::vector<std::size_t> starts_{0};
};

}  // namespace jplt
