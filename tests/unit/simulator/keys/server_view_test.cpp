#include "simulator/keys/server_view.hpp"
#include "simulator/keys/key_layout.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("a batch of codes gets the keys and spans that they get one by one", "[models]") {
  RandomCoins coins(3);
  for (std::uint64_t q = 2; q <= 256; ++q) {
    for (int round = 0; Field::is_served(q) && round < (q <= 32 ? 12 : 3); ++round) {
      const std::size_t rows = coins.pick(17);
      const std::size_t columns = 1 + coins.pick(16);
      const std::size_t extra = coins.pick(17);
      const Field& f = Field::of(q);
      CodeBatch batch;
      std::vector<std::pair<Matrix, Matrix>> all;
      while (true) {
        const Matrix a = sparse_matrix(f, rows, columns, coins);
        Matrix wanted = sparse_matrix(f, extra, rows, coins) * a;
        if (extra > 0 && coins.pick(2) == 0) wanted.set(coins.pick(extra), coins.pick(columns), 1);
        if (!batch.add(a, &wanted)) break;
        all.emplace_back(a, wanted);
      }
      REQUIRE(all.size() == (f.packed() != nullptr ? CodeBatch::capacity : 0));
      if (all.empty()) continue;
      batch.reduce();
      const std::size_t size = batch.key_size();
      REQUIRE(size <= CodeBatch::longest_key);
      Key keys(size * all.size(), ~std::uint64_t{0});
      batch.write_keys(keys.data(), size);
      for (std::size_t i = 0; i < all.size(); ++i) {
        const auto& [a, wanted] = all[i];
        REQUIRE(std::ranges::equal(KeyView(keys).subspan(i * size, size), key_of(ServerView(a, false))));
        REQUIRE(batch.spans(i) == (rank(stack(a, wanted)) == rank(a)));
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
