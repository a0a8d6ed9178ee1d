// Subspaces whose vectors have few nonzero entries, as those that pads span.
#pragma once

#include <map>

#include "models/algebra/matrix.hpp"

namespace jplt {

/// The nonzero entries, by their places.
using SparseWord = std::map<std::size_t, Element>;

/// Adds factor times b to a.
void add_sparse(const Field& field, SparseWord& a, Element factor, const SparseWord& b);
/// The same, where place i columns + j is entry (i, j).
void add_sparse(Matrix& a, Element factor, const SparseWord& b);
/// The entries of a matrix, numbered so.
SparseWord sparse_entries(const Matrix& a);

/// It keeps a basis in echelon form.
class SparseSpace {
 public:
  explicit SparseSpace(const Field& field) : field_(&field) {}

  /// False if the space has it already.
  bool add(SparseWord vector);
  /// The one member of the coset that is zero at every pivot.
  [[nodiscard]] SparseWord reduced(SparseWord vector) const;
  void reduce(Matrix& a) const;
  [[nodiscard]] SparseSpace intersection(const SparseSpace& other) const;
  /// Vectors that, with those of a subspace of it, make a basis.
  [[nodiscard]] std::vector<SparseWord> basis_beyond(SparseSpace subspace) const;

  [[nodiscard]] std::size_t dimension() const { return basis_.size(); }
  /// By their pivots, where each is 1.
  [[nodiscard]] const std::map<std::size_t, SparseWord>& basis() const { return basis_; }
  /// A row for each vector of the basis.
  [[nodiscard]] Matrix dense(std::size_t length) const;

 private:
  const Field* field_;
  std::map<std::size_t, SparseWord> basis_;
};

}  // namespace jplt
