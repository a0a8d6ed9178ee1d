// Coins for real runs, and random matrices.
#pragma once

#include <array>
#include <random>

#include "models/base/budget.hpp"
#include "models/coins.hpp"

namespace jplt {

/// Coins for real runs: from the system's cryptographic generator, or repeatable from a seed.
class RandomCoins : public Coins {
 public:
  /// Each kind of search for an MDS extension is given up after `effort` steps.
  explicit RandomCoins(std::optional<std::uint64_t> seed, const Budget& budget = Budget::unlimited(),
                       double effort = 2e8);

  void poll() const override {
    failure().guard([this] { budget_.poll(); });
  }

 protected:
  std::uint64_t draw(std::uint64_t n, Role role) override;
  std::size_t draw_weighted(std::span<const Fraction> weights) override;
  std::optional<Matrix> draw_mds_columns(const Matrix& h, std::size_t count, Role role) override;

 private:
  std::uint64_t word();
  bool happens(Probability chance);
  std::optional<Matrix> try_columns(const Matrix& h, std::size_t count, double effort);

  std::optional<std::mt19937_64> seeded_;
  std::array<std::uint64_t, 32> entropy_{};
  std::size_t unused_ = 0;
  const Budget& budget_;
  double effort_;
};

Matrix random_matrix(const Field& field, std::size_t rows, std::size_t columns, Coins& coins);
/// Uniform over the matrices whose rank is `rows`. Not for the enumerator: it draws until it succeeds.
Matrix random_full_rank(const Field& field, std::size_t rows, std::size_t columns, Coins& coins);

}  // namespace jplt
