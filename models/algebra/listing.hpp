// All matrices, or all subspaces, of one size, as a list that is read by number.
#pragma once

#include "models/algebra/matrix.hpp"

namespace jplt {

/// A numbered list of matrices that is never stored, so that threads can share it out by ranges.
class Listing {
 public:
  /// Every matrix with entries from the alphabet; an empty one represents the whole field.
  static Listing matrices(const Field& field, std::size_t rows, std::size_t columns, Elements alphabet = {});
  /// Every subspace of that dimension, once, in reduced echelon form.
  static Listing subspaces(const Field& field, std::size_t dimension, std::size_t length);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] Matrix operator[](std::uint64_t index) const;

 private:
  /// A stretch of the list: one matrix, with every choice of entries in its free places.
  struct Pattern {
    std::uint64_t first = 0;
    Matrix fixed;
    std::vector<std::pair<std::size_t, std::size_t>> free;
  };
  /// Throws LimitReached if the list outgrows 2^62.
  void append(Pattern pattern);

  std::vector<Pattern> patterns_;
  Elements alphabet_;
  std::uint64_t base_ = 0;
  std::uint64_t size_ = 0;
};

}  // namespace jplt
