#include "simulator/views/sparse_space.hpp"

#include "models/base/deadline.hpp"

namespace jplt {

void add_sparse(const Field& field, SparseWord& a, Element factor, const SparseWord& b) {
  count_work(16 * b.size());
  for (const auto& [place, value] : b) {
    const auto entry = a.try_emplace(place).first;
    entry->second = field.unchecked_add(entry->second, field.unchecked_mul(factor, value));
    if (entry->second == 0) a.erase(entry);
  }
}

void add_sparse(Matrix& a, Element factor, const SparseWord& b) {
  for (const auto& [place, value] : b) {
    const std::size_t i = place / a.columns();
    const std::size_t j = place % a.columns();
    a.unchecked_set(i, j,
                    a.field().unchecked_add(a.unchecked_get(i, j), a.field().unchecked_mul(factor, value)));
  }
}

SparseWord sparse_entries(const Matrix& a) {
  SparseWord entries;
  for (std::size_t i = 0; i < a.rows(); ++i) {
    for (std::size_t j = 0; j < a.columns(); ++j) {
      if (a(i, j) != 0) entries.emplace_hint(entries.end(), i * a.columns() + j, a(i, j));
    }
  }
  return entries;
}

SparseWord SparseSpace::reduced(SparseWord vector) const {
  for (auto entry = vector.begin(); entry != vector.end();) {
    const auto [place, value] = *entry;
    if (const auto pivot = basis_.find(place); pivot != basis_.end())
      add_sparse(*field_, vector, field_->neg(value), pivot->second);
    entry = vector.upper_bound(place);
  }
  return vector;
}

void SparseSpace::reduce(Matrix& a) const {
  for (const auto& [place, vector] : basis_) {
    if (const Element value = a(place / a.columns(), place % a.columns()); value != 0)
      add_sparse(a, field_->neg(value), vector);
  }
}

bool SparseSpace::add(SparseWord vector) {
  vector = reduced(std::move(vector));
  if (vector.empty()) return false;
  const std::size_t pivot = vector.begin()->first;
  const Element inverse = field_->inv(vector.begin()->second);
  for (auto& [place, value] : vector) value = field_->mul(value, inverse);
  basis_.emplace(pivot, std::move(vector));
  return true;
}

// Zassenhaus: of the span of all (a, a) and (b, 0), the vectors that start with 0 end in the intersection.
SparseSpace SparseSpace::intersection(const SparseSpace& other) const {
  constexpr std::size_t half = std::size_t{1} << 62;
  SparseSpace doubled = other;
  for (const auto& [pivot, vector] : basis_) {
    SparseWord twice = vector;
    for (const auto& [place, value] : vector) twice.emplace(half + place, value);
    doubled.add(std::move(twice));
  }
  SparseSpace common(*field_);
  for (auto at = doubled.basis_.lower_bound(half); at != doubled.basis_.end(); ++at) {
    SparseWord& vector = common.basis_[at->first - half];
    for (const auto& [place, value] : at->second) vector.emplace(place - half, value);
  }
  return common;
}

std::vector<SparseWord> SparseSpace::basis_beyond(SparseSpace subspace) const {
  std::vector<SparseWord> more;
  for (const auto& [pivot, vector] : basis_) {
    if (subspace.dimension() < dimension() && subspace.add(vector)) more.push_back(vector);
  }
  return more;
}

Matrix SparseSpace::dense(std::size_t length) const {
  Matrix rows(*field_, basis_.size(), length);
  std::size_t i = 0;
  for (const auto& [pivot, vector] : basis_) {
    for (const auto& [place, value] : vector) rows.set(i, place, value);
    ++i;
  }
  return rows;
}

}  // namespace jplt
