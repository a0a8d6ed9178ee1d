#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("row reduction agrees with its scalar twin, in any basis", "[models][kernels]") {
  RandomCoins coins(2);
  for (const std::uint64_t q : {2U, 3U, 4U, 5U, 7U, 8U, 9U, 11U, 13U, 16U, 17U, 257U, 65536U}) {
    const Field& f = Field::of(q);
    for (int i = 0; i < 150; ++i) {
      const Matrix a = sparse_matrix(f, coins.pick(19), 1 + coins.pick(18), coins);
      Matrix fast = a;
      Matrix plain = a;
      REQUIRE(reduce(fast) == reduce_scalar(plain));
      REQUIRE(fast == plain);
      const Matrix R = random_full_rank(f, a.rows(), a.rows(), coins);
      REQUIRE(R * a == multiply_scalar(R, a));
      REQUIRE(row_space(R * a) == row_space(a));
    }
  }
}

TEST_CASE("duals, shortening and solving obey their definitions, from dimension 0 to K",
          "[models][kernels]") {
  RandomCoins coins(5);
  for (const std::uint64_t q : {2U, 9U, 13U, 25U}) {
    const Field& f = Field::of(q);
    for (std::size_t k = 0; k <= 7; ++k) {
      const Matrix code = random_full_rank(f, k, 7, coins);
      const Matrix checks = dual(code);
      CHECK(rank(checks) == 7 - k);
      CHECK(code * transpose(checks) == Matrix(f, k, 7 - k));
      CHECK(row_space(dual(checks)) == row_space(code));
      const Positions support{0, 2, 3, 6};
      CHECK(shorten(code, support) == row_space(dual(take_columns(checks, support))));
      const Matrix inside = random_matrix(f, 2, k, coins) * code;
      CHECK(solve_left(code, inside).value() * code == inside);
      CHECK(solve_left(code, Matrix::identity(f, 7, 7)).has_value() == (k == 7));
    }
  }
}

}  // namespace jplt::test
