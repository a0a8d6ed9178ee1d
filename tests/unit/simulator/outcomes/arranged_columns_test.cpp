#include "models/grs.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

// With no symmetry to spend, a role changes nothing but the path that makes the columns.
TEST_CASE("a plain draw of MDS columns has the outcomes of the general one, in their order", "[engines]") {
  RandomCoins random(12);
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins coins(context);
  for (const auto& [q, rows, count] : std::vector<std::array<std::size_t, 3>>{
           {2, 1, 16}, {3, 1, 4}, {4, 2, 3}, {5, 2, 4}, {5, 3, 2}, {17, 2, 1}, {257, 1, 1}}) {
    const Field& field = Field::of(q);
    const Matrix h = grs_generator(field, {random.nonzero(field, rows), random.distinct(q, rows)}, rows);
    const auto outcomes = [&, count = count](Role role) {
      std::vector<std::pair<Matrix, ProbabilityId>> all;
      coins.walk(
          {}, [&] { return coins.mds_columns(h, count, role); },
          [&](const std::optional<Matrix>& columns, ProbabilityId weight) {
            all.emplace_back(columns.value(), weight);
          });
      return all;
    };
    CHECK((outcomes(Role::plain) == outcomes(Role::free_columns)));
  }
}

}  // namespace jplt::test
