// A set of any number of messages, a bit each.
#pragma once

#include <algorithm>
#include <bit>

#include "models/algebra/matrix.hpp"

namespace jplt {

/// Up to 64 messages it allocates nothing. Sets that are combined have one width.
class MessageSet {
 public:
  MessageSet() = default;
  /// None of `width` messages.
  explicit MessageSet(std::size_t width) {
    if (width > 64) rest_.resize((width - 1) / 64);
  }
  MessageSet(std::size_t width, const Positions& members) : MessageSet(width) {
    for (const std::size_t j : members) insert(j);
  }
  static MessageSet all(std::size_t width) {
    MessageSet set(width);
    for (std::size_t i = 0; 64 * i < width; ++i)
      set.word(i) = ~std::uint64_t{0} >> (64 - std::min<std::size_t>(64, width - 64 * i));
    return set;
  }

  void insert(std::size_t j) { word(j / 64) |= std::uint64_t{1} << j % 64; }
  [[nodiscard]] bool contains(std::size_t j) const { return (word(j / 64) >> j % 64 & 1) != 0; }
  [[nodiscard]] std::size_t size() const {
    int count = std::popcount(first_);
    for (const std::uint64_t bits : rest_) count += std::popcount(bits);
    return static_cast<std::size_t>(count);
  }
  /// Ascending.
  [[nodiscard]] Positions members() const {
    Positions found;
    for (std::size_t i = 0; i <= rest_.size(); ++i) {
      for (std::uint64_t bits = word(i); bits != 0; bits &= bits - 1)
        found.push_back(64 * i + static_cast<std::size_t>(std::countr_zero(bits)));
    }
    return found;
  }

  friend MessageSet operator|(MessageSet a, const MessageSet& b) {
    for (std::size_t i = 0; i <= a.rest_.size(); ++i) a.word(i) |= b.word(i);
    return a;
  }
  friend MessageSet operator-(MessageSet a, const MessageSet& b) {
    for (std::size_t i = 0; i <= a.rest_.size(); ++i) a.word(i) &= ~b.word(i);
    return a;
  }
  friend MessageSet operator&(const MessageSet& a, const MessageSet& b) { return a - (a - b); }
  [[nodiscard]] bool lies_in(const MessageSet& other) const { return (*this - other).size() == 0; }
  bool operator==(const MessageSet&) const = default;

 private:
  [[nodiscard]] std::uint64_t& word(std::size_t i) { return i == 0 ? first_ : rest_[i - 1]; }
  [[nodiscard]] std::uint64_t word(std::size_t i) const { return i == 0 ? first_ : rest_[i - 1]; }

  std::uint64_t first_ = 0;
  std::vector<std::uint64_t> rest_;
};

}  // namespace jplt
