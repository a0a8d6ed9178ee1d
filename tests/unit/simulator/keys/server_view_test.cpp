#include "simulator/keys/server_view.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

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

}  // namespace jplt::test
