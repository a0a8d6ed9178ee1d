// The operations and draws on codes, against their definitions on sets of words.
#include <set>

#include "models/algebra/counting.hpp"
#include "models/algebra/listing.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/outcomes/law.hpp"
#include "simulator/outcomes/whole_draw.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

using Words = std::set<std::vector<Element>>;

Words words_of(const Matrix& basis) {
  Words words;
  const Listing factors = Listing::matrices(basis.field(), 1, basis.rows());
  for (std::uint64_t i = 0; i < factors.size(); ++i) words.insert((factors[i] * basis).to_rows()[0]);
  return words;
}

Words words_where(const Field& field, std::size_t length, const std::function<bool(const Matrix&)>& wanted) {
  Words words = words_of(Matrix::identity(field, length, length));
  std::erase_if(words, [&](const auto& word) { return !wanted(Matrix(field, {word})); });
  return words;
}

Matrix padded_rows(const Code& code, const CodeDemand& demand) { return code.pad(demand.messages).rows(); }

void check_operations(const CodeDemand& demand, CodeCoins& coins) {
  const Field& f = demand.field();
  const std::size_t K = demand.K;
  const auto any_code = [&] {
    const Messages on = coins.subset(demand.messages, coins.pick(K + 1));
    return coins.code(on, coins.pick(on.size() + 1));
  };
  const Code a = coins.pick(2) == 0 ? demand.code : any_code();
  const Code b = any_code();
  const Messages keep = coins.subset(a.messages(), coins.pick(a.messages().size() + 1));
  const Matrix A = padded_rows(a, demand);
  const Matrix B = padded_rows(b, demand);
  const auto words = [&](const Code& code) { return words_of(padded_rows(code, demand)); };
  const auto cut = [&](const Matrix& word, const Messages& to) {
    return spread(take_columns(word, to.columns()), to.columns(), K);
  };
  REQUIRE(words(a + b) == words_of(stack(A, B)));
  REQUIRE(words(a & b) == words_where(f, K, [&](const Matrix& x) { return spans(A, x) && spans(B, x); }));
  REQUIRE(words(a.dual()) == words_where(f, K, [&](const Matrix& x) {
            return cut(x, a.messages()) == x && rank(A * transpose(x)) == 0;
          }));
  REQUIRE(words(a.puncture(keep)) == words_of(cut(A, keep)));
  REQUIRE(words(a.shorten(keep)) ==
          words_where(f, K, [&](const Matrix& x) { return spans(A, x) && cut(x, keep) == x; }));
  REQUIRE((a <= b) == std::ranges::includes(words(b), words(a)));
  REQUIRE((a == b) == (words(a) == words(b)));
  REQUIRE((a + b).dimension() == rank(stack(A, B)));
  REQUIRE(((a & b).messages() == (a.messages() | b.messages())));
  REQUIRE(a.is_mds() == is_mds(a.rows()));
  REQUIRE((cut(A, a.support()) == A && !has_zero_column(take_columns(A, a.support().columns()))));
}

/// The draw must be uniform over the codes of length K and dimension k that are wanted, or abort if there is
/// none.
void require_uniform(const Demand& demand, std::size_t k, const CodeFunction& draw,
                     const std::function<bool(const Matrix&)>& wanted) {
  const auto name = [](const Query& query) {
    Key key;
    write_key(query, View::code, key);
    return key;
  };
  Law expected;
  const Listing all = Listing::subspaces(demand.field(), k, demand.U.columns());
  for (std::uint64_t i = 0; i < all.size(); ++i) {
    if (wanted(all[i])) expected[name(Query(all[i]))] = 1;
  }
  if (expected.empty()) expected[name(Query::abort())] = 1;
  for (auto& [key, chance] : expected) chance /= expected.size();
  const ProtocolPtr protocol = protocol_on_codes({.name = "draw"}, draw);
  const WholeDraw whole(*protocol);
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins coins(context);
  CAPTURE(demand.str(), k);
  REQUIRE(law_of(
              coins, {}, [&] { return whole.query(demand, {}, coins); }, name, Query::abort()) == expected);
  RandomCoins real(5);
  Recorder recorder(real);
  const Query query = draw_query(*protocol, demand, recorder);
  TapeCoins tape(recorder.tape);
  REQUIRE(expected.contains(name(query)));
  REQUIRE(name(draw_query(*protocol, demand, tape)) == name(query));
}

}  // namespace

TEST_CASE("operations on codes agree with their definitions", "[codes]") {
  RandomCoins coins(3);
  const ProtocolPtr checks =
      protocol_on_codes({.name = "checks"}, [](const CodeDemand& demand, CodeCoins& given) {
        check_operations(demand, given);
        return demand.code;
      });
  for (int i = 0; i < 150; ++i) {
    const Shape shape{4, 1 + coins.pick(4), 1, 2 + coins.pick(3)};
    CHECK_FALSE(checks->query(*draw_demand(Model::named("II"), shape, coins), {}, coins).aborted);
  }
}

TEST_CASE("each draw of a code is uniform, and replays from its tape", "[codes]") {
  RandomCoins coins(4);
  for (const Shape& shape : {Shape{4, 3, 2, 3}, {4, 2, 1, 4}, {4, 3, 2, 5}, {5, 3, 2, 4}, {4, 3, 2, 2}}) {
    const Demand demand = *draw_demand(Model::named("II"), shape, coins);
    for (std::size_t k = 0; k <= shape.K + 1; ++k) {
      using D = const CodeDemand&;
      using C = CodeCoins&;
      require_uniform(
          demand, k, [k](D d, C c) { return c.code(d.messages, k); }, [](const Matrix&) { return true; });
      require_uniform(
          demand, k, [k](D d, C c) { return c.mds_code(d.messages, k); }, is_mds);
      require_uniform(
          demand, k, [k](D d, C c) { return c.grs_code(d.messages, k); },
          [&](const Matrix& a) { return shape.K <= shape.q && (k == 0 || least_grs_pair(a)); });
      require_uniform(
          demand, k, [k](D d, C c) { return c.subcode(d.code, k); },
          [&](const Matrix& a) { return spans(demand.U, a); });
      require_uniform(
          demand, k, [k](D d, C c) { return c.supercode(d.code.pad(d.messages), k); },
          [&](const Matrix& a) { return spans(a, demand.U); });
    }
    require_uniform(
        demand, shape.L, [](const CodeDemand& d, CodeCoins& c) { return c.extend_mds(d.code, d.messages); },
        [&](const Matrix& a) {
          return is_mds(a) && row_space(take_columns(a, demand.W)) == row_space(demand.V);
        });
  }
}

TEST_CASE("a value is good only in its own run, and an ending cannot be caught", "[codes]") {
  const Options options{.threads = 1};
  std::optional<Code> kept;
  const auto keeps = [&](const CodeDemand& demand, CodeCoins& /*coins*/) {
    if (!kept) kept = demand.code;
    return demand.code + *kept;
  };
  CHECK(mentions(error_of([&] {
                   verify({protocol_on_codes({.name = "keeps"}, keeps), {3, 2, 1, 3}}, options);
                 }),
                 "from another run"));
  CHECK(mentions(error_of([&] { return kept->dimension(); }), "from another run"));
  const auto swallows = [](const CodeDemand& demand, CodeCoins& coins) {
    try {
      if (demand.code.is_mds()) coins.abort();
    } catch (...) {
      return demand.code;
    }
    return demand.messages.space();
  };
  CHECK(verify({protocol_on_codes({.name = "swallows"}, swallows), {3, 2, 1, 3}}).abort_probability ==
        Fraction(1, 2));
}

TEST_CASE("a run has the sets of its own demand, whatever ran before it", "[codes]") {
  RandomCoins random(14);
  std::vector<Positions> seen;
  const auto protocol =
      protocol_on_codes({.name = "looks"}, [&](const CodeDemand& demand, CodeCoins& /*coins*/) {
        seen = {demand.messages.columns(), demand.inside.columns(), demand.outside.columns(),
                demand.known.columns()};
        return demand.code;
      });
  for (int trial = 0; trial < 2000; ++trial) {
    const std::size_t K = std::array<std::size_t, 4>{3, 4, 64, 65}[random.pick(4)];
    const std::size_t wanted = K - 1 - random.pick(2);
    Demand demand({wanted}, Matrix::identity(Field::of(2), 1, 1), K);
    if (const std::size_t known = random.pick(3); known < wanted) demand.known = {known};
    if (random.pick(4) == 0) REQUIRE(protocol->masks_in(demand.setting(), random));
    protocol->query(demand, {}, random);
    REQUIRE((seen == std::vector{run_of(0, K), demand.W, complement(demand.W, K), demand.known}));
  }
}

TEST_CASE("a draw of a GRS pair leaves earlier coins alone", "[models]") {
  const Field& f = Field::of(7);
  const Matrix V = grs_generator(f, {{1, 2, 3, 4, 5}, {0, 1, 3, 4, 6}}, 2);
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins coins(context);
  std::set<std::pair<Elements, Elements>> pairs;
  const auto draw = [&] { return draw_grs_pair(V, coins); };
  CHECK(coins.walk({}, draw, [&](const std::optional<GrsPair>& pair, ProbabilityId weight) {
    REQUIRE(row_space(grs_generator(f, pair.value(), 2)) == row_space(V));
    REQUIRE(context.weights[weight] == Fraction(1, 7 * 6 * 3 * 6));
    pairs.emplace(pair->points, pair->multipliers);
  }) == probability_one);
  CHECK(pairs.size() == std::size_t{7} * 6 * 3 * 6);
}

}  // namespace jplt::test
