#include "simulator/enumeration/tally_buffer.hpp"
#include "simulator/keys/key_layout.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("runs reach the joint table as a map counts them, whether they are merged or passed on",
          "[judging]") {
  RandomCoins coins(11);
  for (const std::uint64_t queries : {50U, 40000U}) {
    ProbabilityPool weights;
    const ProbabilityId half = weights.intern(Fraction(1) / 2);
    JointTable table(weights);
    Team team;
    ShardRouter router(table, weights, team, {});
    TallyBuffer buffer(router);
    using Halves = std::pair<std::uint64_t, std::uint64_t>;  // with the least origin
    std::map<std::pair<Key, ColumnSet>, Halves> expected;
    std::uint64_t half_rows = 0;
    for (int i = 0; i < 90000; ++i) {
      const std::uint64_t number = coins.pick(queries);
      const std::size_t rows = 1 + number % 2;
      Key run(1 + rows, number);
      run[0] = key_layout::header(rows, false, 1);
      const ColumnSet support = 1 + coins.pick(2);
      const std::uint64_t halves = 1 + coins.pick(2);
      const std::uint64_t origin = coins.pick(1000);
      Halves& sum = expected.try_emplace({run, support}, 0, origin).first->second;
      sum = {sum.first + halves, std::min(sum.second, origin)};
      half_rows += halves * rows;
      run.insert(run.end(), {support, TallyBuffer::last_word(1, halves == 1 ? half : probability_one)});
      buffer.add(run, origin, rows);
    }
    CHECK(buffer.flush(weights) * 2 == half_rows);
    std::map<std::pair<Key, ColumnSet>, Halves> found;
    for (std::size_t shard = 0; shard < JointTable::shard_count; ++shard) {
      table.harvest(shard, false, [&](const TableRow& row) {
        for (const Share& share : row.shares)
          found[{row.query, share.secret}] = {(share.mass * 2).to_unsigned().value(), share.origin};
      });
    }
    CHECK((found == expected));
  }
}

}  // namespace jplt::test
