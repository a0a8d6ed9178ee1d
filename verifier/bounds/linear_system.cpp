#include "verifier/bounds/linear_system.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace jplt {
namespace {

/// Gaussian elimination that always takes a shortest row, and in it a rarest unknown. The basis of a
/// transport problem is close to triangular, so little fills in.
class Elimination {
 public:
  Elimination(std::vector<SparseVector> rows, std::vector<Fraction> sides)
      : rows_(std::move(rows)), sides_(std::move(sides)), users_(rows_.size()) {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      open_.emplace(rows_[i].size(), i);
      for (const auto& entry : rows_[i]) users_[entry.first].insert(i);
    }
  }

  std::optional<std::vector<Fraction>> solve(const Budget& budget) {
    std::vector<std::pair<std::size_t, std::size_t>> pivots;
    while (!open_.empty()) {
      const std::size_t row = open_.extract(open_.begin()).value().second;
      if (rows_[row].empty()) return std::nullopt;
      const auto rarity = [&](const auto& entry) { return users_[entry.first].size(); };
      const std::size_t unknown = std::ranges::min_element(rows_[row], {}, rarity)->first;
      for (const auto& entry : rows_[row]) users_[entry.first].erase(row);
      for (const std::size_t other : std::exchange(users_[unknown], {})) {
        budget.poll();
        subtract(row, other, rows_[other][unknown] / rows_[row][unknown]);
      }
      pivots.emplace_back(row, unknown);
    }
    std::vector<Fraction> x(rows_.size());
    for (auto pivot = pivots.rbegin(); pivot != pivots.rend(); ++pivot) {
      Fraction rest = sides_[pivot->first];
      for (const auto& [j, entry] : rows_[pivot->first]) rest -= entry * x[j];
      x[pivot->second] = rest / rows_[pivot->first][pivot->second];
    }
    return x;
  }

 private:
  void subtract(std::size_t row, std::size_t from, const Fraction& factor) {
    SparseVector& target = rows_[from];
    open_.erase({target.size(), from});
    for (const auto& [j, entry] : rows_[row]) {
      if ((target[j] -= factor * entry).is_zero()) {
        target.erase(j);
        users_[j].erase(from);
      } else {
        users_[j].insert(from);
      }
    }
    sides_[from] -= factor * sides_[row];
    open_.emplace(target.size(), from);
  }

  std::vector<SparseVector> rows_;
  std::vector<Fraction> sides_;
  std::vector<std::set<std::size_t>> users_;            // the open rows that hold each unknown
  std::set<std::pair<std::size_t, std::size_t>> open_;  // length and number
};

}  // namespace

std::optional<std::vector<Fraction>> solve_exactly(std::vector<SparseVector> rows,
                                                   std::vector<Fraction> sides, const Budget& budget) {
  return Elimination(std::move(rows), std::move(sides)).solve(budget);
}

}  // namespace jplt
