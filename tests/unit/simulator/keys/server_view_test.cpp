#include "simulator/keys/server_view.hpp"
#include "simulator/keys/key_layout.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("a batch of codes gets the keys that they get one by one", "[models]") {
  RandomCoins coins(3);
  for (std::uint64_t q = 2; q <= 256; ++q) {
    for (int round = 0; Field::is_served(q) && round < (q <= 32 ? 20 : 4); ++round) {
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

TEST_CASE("rows are packed as their entries are one by one", "[models]") {
  RandomCoins coins(6);
  for (const std::uint64_t q : {17U, 32U, 37U, 64U, 81U, 128U, 131U, 256U}) {
    for (int i = 0; i < 300; ++i) {
      const Matrix a = random_matrix(Field::of(q), coins.pick(19), coins.pick(18), coins);
      Key fast{7};
      Key plain{7};
      key_layout::write_entries(a, fast);
      key_layout::write_entries_scalar(a, plain);
      REQUIRE(fast == plain);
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
