#include <set>

#include "models/algebra/counting.hpp"
#include "models/algebra/listing.hpp"
#include "simulator/outcomes/law.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the MDS test agrees with the rank of every square part", "[models]") {
  RandomCoins coins(7);
  for (int i = 0; i < 1500; ++i) {
    const Field& f = Field::of(std::array{2U, 4U, 7U, 13U, 31U}.at(coins.pick(5)));
    const std::size_t n = 1 + coins.pick(6);
    const Matrix a = random_matrix(f, coins.pick(n + 1), n, coins);
    bool independent = true;
    for (const ColumnSet set : all_subsets(n, a.rows()))
      independent = independent && rank(take_columns(a, positions_of(set))) == a.rows();
    REQUIRE(is_mds(a) == independent);
  }
}

TEST_CASE("subspaces are listed once each, as the Gaussian binomial counts them", "[models]") {
  for (std::size_t k = 0; k <= 4; ++k) {
    const Listing list = Listing::subspaces(Field::of(4), k, 4);
    std::set<Rows> distinct;
    for (std::uint64_t i = 0; i < list.size(); ++i) distinct.insert(row_space(list[i]).to_rows());
    CHECK(distinct.size() == std::array{1U, 85U, 357U, 85U, 1U}.at(k));
    CHECK(code_count(4, 4, k) == list.size());
  }
}

TEST_CASE("a GRS code is recognised, its least pair is least, and a drawn pair is uniform", "[models]") {
  for (const auto& [n, k, q] :
       {std::array<std::size_t, 3>{4, 2, 5}, {4, 1, 4}, {4, 3, 4}, {3, 3, 4}, {4, 2, 4}}) {
    const Field& f = Field::of(q);
    std::map<Rows, std::set<Key>> pairs_of;  // points, then multipliers
    const auto joined = [](const GrsPair& pair) {
      Key key(pair.points.begin(), pair.points.end());
      key.insert(key.end(), pair.multipliers.begin(), pair.multipliers.end());
      return key;
    };
    EnumerationContext context(Budget::unlimited());
    EnumeratingCoins enumerator(context);
    const auto draw = [&, n = n, q = q] {
      return GrsPair{enumerator.nonzero(f, n), enumerator.distinct(q, n)};
    };
    enumerator.walk({}, draw, [&, k = k](const GrsPair& pair, ProbabilityId) {
      pairs_of[row_space(grs_generator(f, pair, k)).to_rows()].insert(joined(pair));
    });
    const Listing codes = Listing::subspaces(f, k, n);
    for (std::uint64_t i = 0; i < codes.size(); ++i) {
      const std::set<Key>& pairs = pairs_of[codes[i].to_rows()];
      const auto least = least_grs_pair(codes[i]);
      REQUIRE(least.has_value() == !pairs.empty());
      if (!least) continue;
      REQUIRE(joined(*least) == *pairs.begin());
      if (i % 16 != 0) continue;
      Law uniform;
      for (const Key& pair : pairs) uniform[pair] = Fraction(1, pairs.size());
      REQUIRE((law_of(
                   enumerator, {}, [&] { return draw_grs_pair(codes[i], enumerator).value_or(GrsPair{}); },
                   joined, GrsPair{}) == uniform));
    }
  }
}

TEST_CASE("a model finds a V in a code just if listing all matrices does", "[models]") {
  RandomCoins coins(8);
  for (int i = 0; i < 300; ++i) {
    const Field& f = Field::of(2 + coins.pick(3));
    const Matrix code = row_space(sparse_matrix(f, 1 + coins.pick(3), 3 + coins.pick(2), coins));
    const std::size_t L = 1 + coins.pick(2);
    const Listing mixtures = Listing::matrices(f, L, code.rows());
    for (const Model& model : Model::all()) {
      bool any = false;
      for (std::uint64_t m = 0; m < mixtures.size() && !any; ++m) any = model.contains(mixtures[m] * code);
      const auto V = model.find_in(code, L, Budget::unlimited());
      REQUIRE(V.has_value() == any);
      if (V) REQUIRE((model.contains(*V) && spans(code, *V)));
    }
  }
}

}  // namespace jplt::test
