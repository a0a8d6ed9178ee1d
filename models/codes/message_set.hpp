// A set of any number of messages, a bit each.
#pragma once

#include <bit>

#include "models/algebra/matrix.hpp"

namespace jplt {

/// Up to 64 messages it allocates nothing. Sets that are combined have one width.
class MessageSet {
 public:
  MessageSet() = default;
  /// None of `width` messages.
  explicit MessageSet(std::size_t width) {
    if (width > 64) rest_ = Rest((width - 1) / 64);
  }
  MessageSet(std::size_t width, const Positions& members) : MessageSet(width) {
    for (const std::size_t j : members) insert(j);
  }
  static MessageSet all(std::size_t width) {
    MessageSet set(width);
    set.first_ = lowest(width);
    for (std::size_t i = 0; i < set.rest_.size(); ++i) set.rest_[i] = lowest(width - 64 * (i + 1));
    return set;
  }

  void insert(std::size_t j) { (j < 64 ? first_ : rest_[j / 64 - 1]) |= std::uint64_t{1} << j % 64; }
  [[nodiscard]] bool contains(std::size_t j) const {
    return ((j < 64 ? first_ : rest_[j / 64 - 1]) >> j % 64 & 1) != 0;
  }
  [[nodiscard, gnu::always_inline]] std::size_t size() const {
    return count_bits(first_) + (rest_.size() == 0 ? 0 : count_rest());
  }
  /// Calls visit(j) for each member, ascending.
  template <class Visit>
  void for_each(Visit visit) const {
    for (std::size_t i = 0; i <= rest_.size(); ++i) {
      for (std::uint64_t bits = i == 0 ? first_ : rest_[i - 1]; bits != 0; bits &= bits - 1)
        visit(64 * i + static_cast<std::size_t>(std::countr_zero(bits)));
    }
  }
  /// Ascending.
  [[nodiscard]] Positions members() const {
    Positions found;
    for_each([&](std::size_t j) { found.push_back(j); });
    return found;
  }
  /// A bit for each member below 64.
  [[nodiscard]] std::uint64_t first_word() const { return first_; }

  [[gnu::always_inline]] MessageSet& operator|=(const MessageSet& other) {
    first_ |= other.first_;
    for (std::size_t i = 0; i < rest_.size(); ++i) rest_[i] |= other.rest_[i];
    return *this;
  }
  [[gnu::always_inline]] friend MessageSet operator|(MessageSet a, const MessageSet& b) {
    a |= b;
    return a;
  }
  [[gnu::always_inline]] friend MessageSet operator-(MessageSet a, const MessageSet& b) {
    a.first_ &= ~b.first_;
    for (std::size_t i = 0; i < a.rest_.size(); ++i) a.rest_[i] &= ~b.rest_[i];
    return a;
  }
  friend MessageSet operator&(const MessageSet& a, const MessageSet& b) { return a - (a - b); }
  [[nodiscard]] bool lies_in(const MessageSet& other) const { return (*this - other).size() == 0; }
  bool operator==(const MessageSet& other) const { return lies_in(other) && other.lies_in(*this); }

 private:
  /// The words after the first. It is one pointer, so that a set without any is copied in two moves.
  class Rest {
   public:
    Rest() = default;
    [[gnu::noinline]] explicit Rest(std::size_t size) : words_(new Words(size)) {}
    Rest(const Rest& other) : words_(other.words_ ? copy_of(*other.words_) : nullptr) {}
    Rest(Rest&&) = default;
    Rest& operator=(const Rest& other) { return *this = Rest(other); }
    Rest& operator=(Rest&&) = default;
    ~Rest() = default;

    [[nodiscard]] std::size_t size() const { return words_ ? words_->size() : 0; }
    std::uint64_t& operator[](std::size_t i) { return (*words_)[i]; }
    std::uint64_t operator[](std::size_t i) const { return (*words_)[i]; }

   private:
    using Words = std::vector<std::uint64_t>;
    struct Delete {
      [[gnu::noinline]] void operator()(Words* words) const { delete words; }
    };
    [[gnu::noinline]] static Words* copy_of(const Words& words) { return new Words(words); }

    std::unique_ptr<Words, Delete> words_;
  };

  static std::uint64_t lowest(std::size_t bits) {
    return bits >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << bits) - 1;
  }
  /// std::popcount is a library call, unless the whole build asks for the instruction.
  [[gnu::always_inline]] static std::size_t count_bits(std::uint64_t x) {
    x -= x >> 1 & 0x5555555555555555;
    x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
    return ((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56;
  }
  [[nodiscard, gnu::noinline]] std::size_t count_rest() const {
    std::size_t count = 0;
    for (std::size_t i = 0; i < rest_.size(); ++i) count += count_bits(rest_[i]);
    return count;
  }

  std::uint64_t first_ = 0;
  Rest rest_;
};

}  // namespace jplt
