#include "simulator/keys/key.hpp"

#include <algorithm>
#include "models/base/errors.hpp"

namespace jplt {

void KeyIndex::prefetch(std::span<const KeyView> keys) const {
  if (size() < 1 << 10) return;
  std::vector<const Cell*> cells;
  cells.reserve(keys.size());
  for (const KeyView key : keys)
    __builtin_prefetch(
        cells.emplace_back(&cells_[static_cast<std::uint32_t>(hash_of(key)) & (cells_.size() - 1)]));
  for (const Cell* cell : cells) __builtin_prefetch(&starts_[cell->after]);
  for (const Cell* cell : cells)
    __builtin_prefetch(words_.data() + starts_[cell->after == 0 ? 0 : cell->after - 1]);
}

void KeyIndex::clear() {
  std::ranges::fill(cells_, Cell{});
  words_.clear();
  starts_.resize(1);
}

std::uint32_t KeyIndex::append(KeyView key, std::uint32_t hash, std::size_t cell) {
  if (size() >= 1U << 31) throw LimitReached(LimitReached::Kind::memory, "a table has outgrown 2^31 keys");
  words_.insert(words_.end(), key.begin(), key.end());
  starts_.push_back(words_.size());
  cells_[cell] = {hash, size()};
  if (2 * std::size_t{size()} > cells_.size()) {
    std::vector<Cell> wider(2 * cells_.size());
    for (const Cell old : cells_) {
      if (old.after == 0) continue;
      std::size_t at = old.hash & (wider.size() - 1);
      while (wider[at].after != 0) at = (at + 1) & (wider.size() - 1);
      wider[at] = old;
    }
    cells_ = std::move(wider);
  }
  return size() - 1;
}

}  // namespace jplt
