#include "simulator/enumeration/joint_table.hpp"
#include "simulator/keys/server_view.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("counts past 2^64 do not wrap", "[judging]") {
  ProbabilityPool weights;
  JointTable table(weights);
  const Key query = key_of(ServerView(Matrix::identity(Field::of(2), 1, 2), false));
  for (int i = 0; i < 5; ++i) table.add(std::array{Tally{query, 1, 1, probability_one, UINT64_MAX - 1}});
  Count total;
  for (std::size_t shard = 0; shard < JointTable::shard_count; ++shard)
    table.harvest(shard, true, [&](const TableRow& row) { total += row.shares.at(0).mass; });
  CHECK(total == Count(UINT64_MAX - 1) * 5);
  CHECK(verify({builtin_protocol("mds"), {12, 3, 2, 257}}).queries == Count(256).pow(11));
}

}  // namespace jplt::test
