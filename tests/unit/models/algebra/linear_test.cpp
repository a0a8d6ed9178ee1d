#include "simulator/execution/product.hpp"
#include "simulator/keys/server_view.hpp"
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

TEST_CASE("a batch of codes gets the keys that they get one by one", "[models]") {
  RandomCoins coins(3);
  for (const std::uint64_t q : {2U, 3U, 4U, 5U, 7U, 8U, 9U, 11U, 13U, 16U}) {
    for (int round = 0; round < 30; ++round) {
      const std::size_t rows = coins.pick(17);
      const std::size_t columns = 1 + coins.pick(16);
      CodeBatch batch;
      std::vector<Matrix> all;
      for (Matrix a; batch.add(a = sparse_matrix(Field::of(q), rows, columns, coins));) all.push_back(a);
      REQUIRE(all.size() == (Field::of(q).packed() != nullptr ? CodeBatch::capacity : 0));
      if (!all.empty()) batch.reduce();
      for (std::size_t i = 0; i < all.size(); ++i) {
        Key key(CodeBatch::longest_key);
        key.resize(batch.write_key(i, key.data()));
        REQUIRE(key == key_of(ServerView(all[i], false)));
      }
    }
  }
}

TEST_CASE("keys differ whenever one entry does", "[models][kernels]") {
  RandomCoins coins(4);
  for (const std::uint64_t q : {2U, 16U, 17U, 257U}) {
    for (int i = 0; i < 200; ++i) {
      const Matrix a = random_matrix(Field::of(q), 1 + coins.pick(18), 1 + coins.pick(18), coins);
      Matrix b = a;
      const std::size_t row = coins.pick(a.rows());
      const std::size_t column = coins.pick(a.columns());
      b.set(row, column, a.field().add(a(row, column), 1 + coins.pick(q - 1)));
      REQUIRE(key_of(ServerView(a, true)) != key_of(ServerView(b, true)));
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

TEST_CASE("the blocked product agrees with its scalar twin, also on the largest entries",
          "[models][kernels][threads]") {
  RandomCoins coins(6);
  for (const std::uint64_t q : {2ULL, 251ULL, 256ULL, 65521ULL, 65536ULL, 4194301ULL, 2147483647ULL,
                                17592186044399ULL, (1ULL << 61) - 1, (1ULL << 62) - 57}) {
    const Field& f = Field::of(q);
    for (const auto& [inner, columns] : {std::pair<std::size_t, std::size_t>(30, 530), {2100, 17}}) {
      Matrix a = random_matrix(f, 3, inner, coins);
      Matrix b = random_matrix(f, inner, columns, coins);
      for (std::size_t k = 0; k < inner; ++k) {
        a.set(0, k, q - 2);
        b.set(k, 0, q - 2);
      }
      CAPTURE(q, inner);
      CHECK((product(a, b) == multiply_scalar(a, b)));
    }
  }
}

}  // namespace jplt::test
