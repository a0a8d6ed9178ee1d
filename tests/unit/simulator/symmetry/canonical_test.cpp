#include <set>

#include "simulator/outcomes/enumerating_coins.hpp"
#include "simulator/symmetry/monomial_map.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

struct Marked {
  ServerView server_view;
  ColumnSet marks;
};

Marked moved_at_random(const Marked& start, const Symmetries& group, Coins& coins) {
  const std::size_t n = start.server_view.rows.columns();
  const Positions to = group.relabelling ? coins.shuffle(n) : run_of(0, n);
  Marked moved{start.server_view, image(to, start.marks)};
  if (group.scaling)
    moved.server_view.rows =
        scale_columns(moved.server_view.rows, coins.nonzero(start.server_view.rows.field(), n));
  moved.server_view.rows = spread(moved.server_view.rows, to, n);
  return moved;
}

/// The naive twin: every member of the orbit.
std::set<Key> whole_orbit(const Marked& start, const Symmetries& group) {
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins enumerator(context);
  std::set<Key> members;
  enumerator.walk(
      {}, [&] { return moved_at_random(start, group, enumerator); },
      [&](const Marked& moved, ProbabilityId) {
        Key key = key_of(moved.server_view);
        key.push_back(moved.marks);
        members.insert(key);
      });
  return members;
}

}  // namespace

TEST_CASE("canonical forms agree with whole orbits in their keys and sizes", "[symmetry]") {
  RandomCoins coins(10);
  for (const Symmetries& group :
       {Symmetries{.scaling = true}, {.relabelling = true}, {.scaling = true, .relabelling = true}}) {
    for (const auto& [n, q] : {std::pair<std::size_t, std::uint64_t>(3, 5), {4, 3}, {3, 4}, {5, 2}}) {
      const Field& f = Field::of(q);
      Canonizer canonize(f, group);
      std::map<Key, Key> naive_of;
      std::map<Key, Key> fast_of;
      for (int i = 0; i < 150; ++i) {
        Marked start{{f, n}, coins.pick(3) == 0 ? coins.pick(1U << n) : 0};
        for (std::uint64_t blocks = 1 + coins.pick(2); blocks > 0; --blocks)
          start.server_view.add(sparse_matrix(f, 1 + coins.pick(3), n, coins), coins.pick(4) == 0);
        const auto members = whole_orbit(start, group);
        const Orbit orbit = canonize(start.server_view, start.marks);
        REQUIRE(canonize.size(orbit) == members.size());
        REQUIRE(naive_of.try_emplace(orbit.key, *members.begin()).first->second == *members.begin());
        REQUIRE(fast_of.try_emplace(*members.begin(), orbit.key).first->second == orbit.key);
      }
    }
  }
}

TEST_CASE("longer codes keep their form when moved, and their automorphisms are all found", "[symmetry]") {
  RandomCoins coins(11);
  const Symmetries group{true, true, true};
  for (int i = 0; i < 150; ++i) {
    const Field& f = Field::of(std::array{2U, 7U, 8U, 9U, 11U, 17U}.at(coins.pick(6)));
    const std::size_t n = 5 + coins.pick(5);
    const std::size_t k = 1 + coins.pick(n);
    const bool grs = n <= f.order() && coins.pick(2) == 0;
    const Matrix code = grs ? grs_generator(f, {coins.nonzero(f, n), coins.distinct(f.order(), n)}, k)
                            : sparse_matrix(f, k, n, coins);
    Canonizer canonize(f, group);
    const Orbit orbit = canonize(ServerView(code, false));
    const Matrix other =
        random_full_rank(f, k, k, coins) * moved_at_random({{code, false}, 0}, group, coins).server_view.rows;
    const Orbit again = canonize(ServerView(other, false));
    REQUIRE(again.key == orbit.key);
    REQUIRE(again.group_factors == orbit.group_factors);
    const ColumnSet places = coins.pick(1U << n);
    const auto images = orbit.images(places);
    REQUIRE(orbit.least_image(places, Budget::unlimited()) ==
            std::array<std::uint64_t, 2>{images.front(), images.size()});
    Positions order = AutomorphismDraw(orbit)(coins, Role::plain);
    for (std::size_t& place : order) place = again.order[place];
    MonomialMap onto(orbit.order, order);
    onto.fit_scaling(code, other, &coins);
    REQUIRE(row_space(onto(code)) == row_space(other));
  }
}

TEST_CASE("the shortcuts of the search change no key, order or generator", "[symmetry][threads]") {
  RandomCoins coins(12);
  for (int i = 0; i < 1500; ++i) {
    const Field& f = Field::of(std::array{2U, 4U, 5U, 8U, 9U, 13U, 16U, 17U, 19U, 23U}.at(coins.pick(10)));
    const std::size_t n = 3 + coins.pick(8);
    const Symmetries group{.scaling = coins.pick(4) != 0, .relabelling = true};
    ServerView seen(f, n);
    for (std::uint64_t blocks = 1 + coins.pick(5) / 4; blocks > 0; --blocks) {
      const std::size_t k = 1 + coins.pick(n);
      seen.add(n <= f.order() && coins.pick(2) == 0
                   ? grs_generator(f, {coins.nonzero(f, n), coins.distinct(f.order(), n)}, k)
                   : sparse_matrix(f, k, n, coins),
               coins.pick(5) == 0);
    }
    const ColumnSet marks = coins.pick(3) == 0 ? coins.pick(1U << n) : 0;
    const Orbit fast = Canonizer(f, group)(seen, marks);
    const Orbit slow = Canonizer(f, group, Budget::unlimited(), false)(seen, marks);
    REQUIRE(std::tie(fast.key, fast.order, fast.generators, fast.group_factors, fast.scaling_rank) ==
            std::tie(slow.key, slow.order, slow.generators, slow.group_factors, slow.scaling_rank));
  }
}

// The automorphisms of a Reed-Solomon code are the projective maps that keep its points. Those that keep all
// finite points are affine, and those that keep the nonzero ones are c x and c / x.
TEST_CASE("tall codes with transitive groups keep their form, and have the known groups", "[symmetry]") {
  RandomCoins coins(13);
  const Symmetries group{true, true, true};
  for (const auto& [q, n, k, symmetries] :
       {std::array<std::size_t, 4>{11, 11, 5, 110}, {11, 10, 5, 20}, {13, 12, 6, 24}, {13, 13, 7, 156}}) {
    const Field& f = Field::of(q);
    const Positions points = run_of(q - n, n);
    const Matrix code = grs_generator(f, {Elements(n, 1), Elements(points.begin(), points.end())}, k);
    Canonizer canonize(f, group);
    const Key key = canonize(ServerView(code, false)).key;
    for (int i = 0; i < 5; ++i) {
      const Orbit& orbit = canonize(moved_at_random({{code, false}, 0}, group, coins).server_view);
      REQUIRE(orbit.key == key);
      REQUIRE(canonize.size(orbit) == Count(q - 1).pow(n - 1) * falling(n, n) / symmetries);
    }
  }
}

}  // namespace jplt::test
