#include "simulator/keys/key.hpp"

#include <algorithm>
#include "models/base/errors.hpp"

namespace jplt {

void KeyIndex::prefetch(std::span<const std::uint64_t> hashes) const {
  if (size() < 1 << 8) return;
  const auto cell_of = [&](std::uint64_t hash) {
    return &cells_[static_cast<std::uint32_t>(hash) & (cells_.size() - 1)];
  };
  for (const std::uint64_t hash : hashes) __builtin_prefetch(cell_of(hash));
  if (!starts_.empty()) {
    for (const std::uint64_t hash : hashes) __builtin_prefetch(&starts_[cell_of(hash)->after]);
  }
  for (const std::uint64_t hash : hashes)
    __builtin_prefetch((*this)[std::max(cell_of(hash)->after, 1U) - 1].data());
}

void KeyIndex::clear() {
  std::ranges::fill(cells_, Cell{});
  words_.clear();
  starts_.clear();
  size_ = 0;
}

std::uint32_t KeyIndex::append(KeyView key, std::uint32_t hash, std::size_t cell) {
  if (size() >= 1U << 31) throw LimitReached(LimitReached::Kind::memory, "a table has outgrown 2^31 keys");
  if (size_ == 0) length_ = key.size();
  if (starts_.empty() && key.size() != length_) {
    for (std::size_t i = 0; i <= size_; ++i) starts_.push_back(i * length_);
  }
  words_.insert(words_.end(), key.begin(), key.end());
  if (!starts_.empty()) starts_.push_back(words_.size());
  cells_[cell] = {hash, ++size_};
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
