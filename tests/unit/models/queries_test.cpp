// What a protocol returns is sent as it says, or is refused.
#include "tests/unit/refusals.hpp"

namespace jplt::test {
namespace {

Verdict verdict_of_entries(std::size_t servers, const std::function<Query(const Demand&, Coins&)>& query) {
  return verify(
      {.protocol = make_protocol({.name = "mine"}, query), .shape = {2, 1, 1, 3}, .parties = {servers}},
      {.threads = 1});
}

Verdict verdict_of_fixed(std::size_t servers, const Query& query) {
  return verdict_of_entries(servers, [&](const Demand&, Coins&) { return query; });
}

/// Both parts of both messages, in an order that shows W unless the parts are shuffled.
Matrix revealing_order(const Demand& demand) {
  return spread(Matrix::identity(demand.field(), 4, 4),
                demand.W[0] == 0 ? run_of(0, 4) : Positions{1, 0, 2, 3}, 4);
}

}  // namespace

TEST_CASE("a query whose pieces do not fit is refused, with one server or two", "[models]") {
  const Field& f = Field::of(3);
  const Matrix G = Matrix::identity(f, 2, 2);
  const Matrix foreign = Matrix::identity(Field::of(5), 2, 2);
  const std::vector<std::pair<const char*, Query>> queries{
      {"must have", Query(Matrix(f, 2, 3))},
      {"GF(5)", Query(foreign, Basis::random)},
      {"add up to the 2 rows of G: block_rows has 1", {G, Basis::random, std::nullopt, {1}}},
      {"block_rows has 2, 1", {G, Basis::random, std::nullopt, {2, 1}}},
      {"(which is -1 as an unsigned number), 3", {G, Basis::random, std::nullopt, {SIZE_MAX, 3}}},
      {"T ", {G, Basis::random, G}},
      {"T ", {G, Basis::literal, Matrix(f, 1, 3)}},
      {"T ", {G, Basis::literal, take_rows(foreign, 0, 1)}},
      {"T ", {G, Basis::literal, Matrix()}}};
  for (const auto& row : queries) {
    check_refusals({REFUSAL(row.first, verdict_of_fixed(1, row.second)),
                    REFUSAL(row.first, verdict_of_fixed(2, Queries{{G, row.second}}))});
  }
  const auto with_pad = [&](const PadTerm& term) {
    Queries both{{G, G}};
    both.each[1].pads.push_back(term);
    return both;
  };
  Query with_basis = Queries{{G, G}};
  with_basis.basis = Basis::random;
  check_refusals({
      REFUSAL("T must have 1 row and 2 columns over GF(3); found a 2 by 2",
              verdict_of_fixed(1, queries[5].second)),
      REFUSAL("do not add up", queries[2].second.blocks()),
      REFUSAL("expected 2 queries, one for each server, and found 1", verdict_of_fixed(2, Query(G))),
      REFUSAL("a message has 0 parts", verdict_of_fixed(2, Queries{{G, G}, 0})),
      REFUSAL("for server 2, a pad in row 2, column 0", verdict_of_fixed(2, with_pad({2, 0, 0, 1}))),
      REFUSAL("row 0, column 2", verdict_of_fixed(2, with_pad({0, 2, 0, 1}))),
      REFUSAL("with the factor 3", verdict_of_fixed(2, with_pad({0, 0, 0, 3}))),
      REFUSAL("expected them on the query of each server", verdict_of_fixed(2, with_basis)),
  });
}

TEST_CASE("nested queries keep their parts and their order, or are refused", "[models]") {
  const auto inner = [](const Demand& demand) {
    return Query(Queries{{revealing_order(demand)}, 2, Relabel::shuffle});
  };
  CHECK(verdict_of_entries(1, [](const Demand& d, Coins&) {
          return Queries{{revealing_order(d)}, 2};
        }).fails());
  for (const Verdict& verdict :
       {verdict_of_entries(1, [&](const Demand&d, Coins&) { return inner(d); }),
        verdict_of_entries(1, [&](const Demand&d, Coins&) { return Queries{{inner(d)}}; }),
        verdict_of_entries(1,
                           [&](const Demand&d, Coins&) {
                             Queries assigned{{ServerQuery()}};
                             assigned.each[0].query = inner(d);
                             return assigned;
                           }),
        verdict_of_entries(2,
                           [&](const Demand&d, Coins&) {
                             return Queries{{inner(d), ServerQuery()}, 2, Relabel::shuffle};
                           }),
        verify({protocol_on_codes({.name = "nested"},
                                  [&](const CodeDemand&d, CodeCoins&) {
                                    return CodeQuery::to_servers(
                                        {inner(Demand(d.inside.columns(), d.V(), d.K))});
                                  }),
                {2, 1, 1, 3}})}) {
    CHECK(verdict.holds());
    CHECK(verdict.parts == 2U);
    CHECK(verdict.download == Fraction(2));
  }
  const Demand demand({0}, Matrix::identity(Field::of(3), 1, 1), 2);
  const Query shuffled = inner(demand);
  const Query cut = Queries{{revealing_order(demand)}, 2};
  check_refusals({
      REFUSAL("server 1 has parts = 2 and relabel = shuffle; expected those of all servers, parts = 2 and "
              "relabel = none",
              Query(Queries{{shuffled}, 2})),
      REFUSAL("server 2 has parts = 2 and relabel = shuffle", Query(Queries{{cut, shuffled}, 2})),
      REFUSAL("server 1 has parts = 2", Query(Queries{{cut, cut}})),
      REFUSAL("server 1 has parts = 2", Query(Queries{{cut}, 4})),
      REFUSAL("expected the query of one server, found the queries of 2",
              ServerQuery(Queries{{cut, cut}, 2})),
  });
}

TEST_CASE("a pad is good only in its own field and its own run", "[models]") {
  const Field& f = Field::of(3);
  std::vector<Pad> kept;
  const auto keeps = [&](const std::function<void(const Pad&, Coins&)>& use) {
    kept.clear();
    return verdict_of_entries(1, [&](const Demand& demand, Coins& coins) {
      if (kept.empty()) kept = coins.pads(f, 1);
      use(kept[0], coins);
      return Query(demand.U);
    });
  };
  const auto keeps_on_codes = protocol_on_codes({.name = "keeps"}, [&](const CodeDemand&, CodeCoins& coins) {
    if (kept.empty()) kept = coins.pads(f, 2);
    return Queries{{PadRows{kept}}};
  });
  const Pad foreign(Field::of(5));
  check_refusals({
      REFUSAL("a pad from another run", verify({keeps_on_codes, {2, 1, 1, 3}}, {.threads = 1})),
      REFUSAL("a pad from another run", keeps([](const Pad& pad, Coins&) { return pad.value(); })),
      REFUSAL("a pad from another run", keeps([](const Pad& pad, Coins&) { return pad + 1; })),
      REFUSAL("a pad from another run",
              keeps([&](const Pad& pad, Coins& c) { return c.pads(f, 1)[0] - pad; })),
      REFUSAL("a pad from another run",
              keeps([](const Pad& pad, Coins&) { return ServerQuery(PadRows{{pad}}); })),
      {"a pad from another run",
       [&] {
         const std::vector<Pad> of_dead_coins = TapeCoins({1}).pads(f, 1);
         static_cast<void>(of_dead_coins[0].value());
       }},
      REFUSAL("one of GF(3) and one of GF(5)", Pad(f) + foreign),
      REFUSAL("GF(3) and GF(5) in one matrix", ServerQuery(PadRows{{Pad(f), foreign}})),
      REFUSAL("found 2 of GF(5)", verdict_of_fixed(2, Queries{{PadRows{{foreign, foreign}}, ServerQuery()}})),
      REFUSAL("row 2 has 1 entry,", ServerQuery(PadRows{{Pad(f), Pad(f)}, {Pad(f)}})),
  });
}

}  // namespace jplt::test
