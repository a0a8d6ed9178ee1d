#include "models/codes/draws.hpp"
#include "models/codes/padded.hpp"
#include "models/grs.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

// With no symmetry to use, a role changes nothing but the path that makes the columns.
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

TEST_CASE("an extension that is drawn again has the outcomes of the general draw, in their order",
          "[engines]") {
  RandomCoins random(13);
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins coins(context);
  for (int trial = 0; trial < 60; ++trial) {
    const Field& field = Field::of(std::array<std::uint64_t, 5>{3, 4, 5, 9, 17}[random.pick(5)]);
    const std::size_t rows = random.pick(field.order() > 5 ? 3 : 4);
    const std::size_t count = random.pick(field.order() > 5 ? 2 : 4);
    const std::size_t width = 6 + random.pick(13);
    const Positions order = random.shuffle(width);
    const MessageSet on(width, {order.begin(), order.begin() + 3});
    const MessageSet more(width, {order.begin() + 3, order.begin() + 3 + static_cast<std::ptrdiff_t>(count)});
    const Matrix h =
        grs_generator(field, {random.nonzero(field, 3), random.distinct(field.order(), 3)}, rows);
    const Matrix code = padded::widen(h, on, width);
    const auto outcomes = [&](const std::function<bool(Matrix&)>& extend) {
      std::vector<std::pair<std::optional<Matrix>, ProbabilityId>> all;
      const auto run = [&] {
        Matrix longer = code;
        coins.pick(2);
        const bool found = extend(longer);
        coins.pick(2);
        return found ? std::optional(longer) : std::nullopt;
      };
      coins.walk({}, run,
                 [&](const auto& longer, ProbabilityId weight) { all.emplace_back(longer, weight); });
      return all;
    };
    const auto quickly = [&](Matrix& longer) { return draws::extension(coins, code, on, more, {}, longer); };
    const auto in_general = [&](Matrix& longer) {
      const auto columns = coins.mds_columns(h, count, Role::free_columns);
      if (columns) padded::fill(longer, more, *columns);
      return columns.has_value();
    };
    REQUIRE((outcomes(quickly) == outcomes(in_general)));
  }
}

}  // namespace jplt::test
