#include "models/algebra/listing.hpp"

#include <algorithm>

#include "models/algebra/counting.hpp"
#include "models/base/errors.hpp"

namespace jplt {

Listing Listing::matrices(const Field& field, std::size_t rows, std::size_t columns, Elements alphabet) {
  Listing list;
  list.base_ = alphabet.empty() ? field.order() : alphabet.size();
  list.alphabet_ = std::move(alphabet);
  Pattern all{0, Matrix(field, rows, columns), {}};
  for (std::size_t i = 0; i < rows; ++i) {
    for (std::size_t j = 0; j < columns; ++j) all.free.emplace_back(i, j);
  }
  list.append(std::move(all));
  return list;
}

Listing Listing::subspaces(const Field& field, std::size_t dimension, std::size_t length) {
  Listing list;
  list.base_ = field.order();
  if (dimension > length) return list;
  Positions pivots = run_of(0, dimension);
  do {
    Pattern echelon{0, spread(Matrix::identity(field, dimension, dimension), pivots, length), {}};
    for (const std::size_t j : complement(pivots, length)) {
      for (std::size_t i = 0; i < dimension && pivots[i] < j; ++i) echelon.free.emplace_back(i, j);
    }
    list.append(std::move(echelon));
  } while (next_subset(pivots, length));
  return list;
}

void Listing::append(Pattern pattern) {
  const Count end = Count(base_).pow(pattern.free.size()) + size_;
  if (end > (std::uint64_t{1} << 62)) {
    throw LimitReached(LimitReached::Kind::size, "it needs a list of over 2^62 matrices");
  }
  pattern.first = size_;
  size_ = *end.to_unsigned();
  patterns_.push_back(std::move(pattern));
}

Matrix Listing::operator[](std::uint64_t index) const {
  const Pattern& pattern = *std::prev(std::ranges::upper_bound(patterns_, index, {}, &Pattern::first));
  Matrix a = pattern.fixed;
  index -= pattern.first;
  for (const auto& [i, j] : pattern.free) {
    const Element digit = index % base_;
    index /= base_;
    a.unchecked_set(i, j, alphabet_.empty() ? digit : alphabet_[digit]);
  }
  return a;
}

}  // namespace jplt
