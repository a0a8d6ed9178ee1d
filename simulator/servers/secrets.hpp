// What a coalition must not learn, as one word of the joint table.
//
// The table counts runs by the key of a view and such a word. It holds the coalition, and the number of a
// support W, or of a pair (W, S) with the known messages. So one table serves all coalitions and both
// questions.
#pragma once

#include "simulator/symmetry/canonical.hpp"

namespace jplt {

class Secrets {
 public:
  /// Throws LimitReached if they are too many to number.
  explicit Secrets(const Setting& setting);

  /// A word, and how many secrets the symmetries of the view make of its one.
  struct Entry {
    std::uint64_t word, copies;
  };
  /// The sets are of columns. With an orbit, the word is that of the least image among its places.
  [[nodiscard]] Entry of_support(std::size_t coalition, ColumnSet support, const Orbit* orbit,
                                 const Budget& budget) const;
  [[nodiscard]] Entry of_pair(std::size_t coalition, ColumnSet support, ColumnSet known, const Orbit* orbit,
                              const Budget& budget) const;

  /// Words that differ only in their secret have one question.
  static std::uint64_t question_of(std::uint64_t word) { return word >> number_bits; }
  static std::size_t coalition_of(std::uint64_t word) { return question_of(word) / 2; }
  static bool is_pair(std::uint64_t word) { return question_of(word) % 2 == 1; }
  [[nodiscard]] ColumnSet support_of(std::uint64_t word) const;
  /// The number of pairs (W, S).
  [[nodiscard]] std::uint64_t pairs() const { return pairs_; }

 private:
  static constexpr int number_bits = 46;
  [[nodiscard]] std::uint64_t number_of(ColumnSet set) const;

  std::size_t support_size_;
  std::uint64_t known_sets_ = 1, pairs_ = 1;
  std::vector<std::array<std::uint64_t, 65>> binomials_;
};

}  // namespace jplt
