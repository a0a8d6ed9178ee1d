#include <cmath>
#include <numeric>

#include <algorithm>
#include "models/algebra/counting.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/posterior/posterior_search.hpp"
#include "tests/unit/compare.hpp"
#include "tests/unit/naive.hpp"
#include "tests/unit/support.hpp"
#include "verifier/results/baseline.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {
namespace {

void require_baseline(const std::string& file, Engine engine, double seconds, std::size_t least_rows) {
  const Baseline baseline(Lines::of_file(data_file(file)));
  std::size_t checked = 0;
  for (std::size_t i = 0; i < baseline.rows().size(); ++i) {
    const Baseline::Row& row = baseline.rows()[i];
    const Cell cell{builtin_protocol(row.protocol), row.shape, row.model, row.view};
    const auto verdict = verify_if_quick(cell, {.engine = engine}, seconds);
    if (!verdict) continue;
    ++checked;
    CAPTURE(file, row.line);
    for (const Difference& difference : baseline.compare(i, *verdict))
      FAIL(difference.column << ": " << difference.found);
    require_true_witnesses(cell, *verdict);
  }
  CHECK(checked >= least_rows);
}

/// Sends U in a random basis, or a matrix that such a basis could also give.
ProtocolPtr mixed_protocol(Symmetries symmetries) {
  return make_protocol({.name = "mixed", .symmetries = symmetries}, [](const Demand& demand, Coins& coins) {
    const std::uint64_t way = coins.pick(3);
    const Matrix all = Matrix::identity(demand.field(), 2, 2);
    if (way == 0) return Query(all, demand.W[0] == 0 ? Basis::literal : Basis::random);
    return way == 1 ? Query(stack(demand.U, demand.U), Basis::random)
                    : Query(stack(row_space(demand.U), Matrix(demand.field(), 1, 2)));
  });
}

}  // namespace

// The end-to-end tests run every row of these files; here the slow ones are left out for the sanitizers'
// sake.
TEST_CASE("the independent values are reproduced, with true witnesses", "[engines][threads]") {
  require_baseline("small.csv", Engine::exhaustive, 0.002, 25);
  require_baseline("small.csv", Engine::reduced, 1, 45);
  require_baseline("large.csv", Engine::reduced, 0.02, 11);
  require_baseline("paper-example.csv", Engine::reduced, 0.02, 2);
}

TEST_CASE("reduced agrees with exhaustive for every protocol and model", "[symmetry][long]") {
  const char* depth = std::getenv("JPLT_TEST_RUNS");
  const double runs = depth != nullptr ? std::strtod(depth, nullptr) : 30000;
  for (const ProtocolPtr& protocol : builtin_protocols()) {
    if (!protocol->objection_to({{3, 2, 1, 3}}).empty()) continue;
    for (const Model& model : Model::all()) {
      std::size_t compared = 0;
      for (const Shape& shape : all_shapes(5, {2, 3, 4, 5, 8, 9})) {
        if (std::pow(model.name == "signs" ? 2 : shape.q, shape.L * shape.D) > runs) continue;
        for (const View view : {View::matrix, View::code}) {
          if (view == View::code && protocol->traits().view == View::code) continue;
          const Cell cell{protocol, shape, model.name, view};
          const auto plain = verify_if_quick(cell, {.engine = Engine::exhaustive}, runs / 3e7);
          if (!plain) continue;
          require_same_figures(*plain, verify(cell, {.engine = Engine::reduced}), result_columns());
          compared += plain->status == Status::decided ? 1U : 0U;
        }
      }
      CHECK(compared >= 10);
    }
  }
}

TEST_CASE("public coins prove only what the whole table shows", "[symmetry][long]") {
  std::size_t proved = 0;
  for (const char* name : {"augmented", "plc"}) {
    for (const Model& model : Model::all()) {
      for (const Shape& shape :
           {Shape{4, 2, 1, 5}, {4, 3, 2, 3}, {4, 2, 2, 3}, {5, 3, 1, 4}, {5, 2, 1, 7}, {4, 1, 1, 5}}) {
        const Cell cell{builtin_protocol(name), shape, model.name};
        const Verdict whole = verify(cell, {.engine = Engine::reduced});
        Verdict given = verify(cell, {.engine = Engine::reduced, .public_coins_from = 0});
        proved += given.symmetries.public_coins ? 1U : 0U;
        if (!given.symmetries.linear)
          REQUIRE(given.queries.has_value() ==
                  (!given.symmetries.public_coins && given.status != Status::empty));
        if (!given.queries) given.queries = whole.queries;
        require_same_figures(whole, given, result_columns());
      }
    }
  }
  CHECK(proved >= 10);
}

TEST_CASE("the engines and the backward search agree with a naive joint table", "[engines]") {
  std::size_t compared = 0;
  for (const ProtocolPtr& protocol : builtin_protocols()) {
    if (!protocol->objection_to({{3, 2, 1, 3}}).empty()) continue;
    for (const Model& model : Model::all()) {
      for (const Shape& shape : {Shape{3, 2, 1, 3}, {3, 2, 2, 3}, {3, 1, 1, 4}, {4, 3, 2, 2}}) {
        const Cell cell{protocol, shape, model.name};
        const auto fast = verify_if_quick(cell, {.engine = Engine::exhaustive}, 3e-4);
        if (!fast || fast->status != Status::decided) continue;
        const Joint joint = naive_joint(*protocol, model, shape, fast->view);
        require_same_figures(*fast, naive_verdict(joint, shape), privacy_columns());
        PosteriorSearch backward({*protocol, model, {shape}, fast->view}, Budget::unlimited());
        std::size_t number = 0;
        for (auto [seen, masses] : joint) {
          if (seen.empty() || number++ % (1 + joint.size() / 4) != 0) continue;
          std::vector<Matrix> blocks;
          for (const Rows& block : seen) blocks.emplace_back(shape.field(), block);
          const Probability total = std::accumulate(masses.begin(), masses.end(), Probability());
          for (Probability& mass : masses) mass /= total;
          CAPTURE(protocol->traits().name, model.name, shape.str());
          REQUIRE(backward.posteriors({{0, {literal_query(blocks)}}})[0] == masses);
          ++compared;
        }
      }
    }
  }
  CHECK(compared >= 400);
}

TEST_CASE("a rejection anywhere among more outcomes than can wait reweighs them all", "[engines]") {
  constexpr std::uint64_t half = 70000;
  for (const bool at_end : {false, true}) {
    // For one support, 3/4 of the draws of one query are rejected, which leaves it 1/5 against 1/2.
    const auto protocol = make_protocol({.name = "many"}, [at_end](const Demand& demand, Coins& coins) {
      const std::uint64_t drawn = coins.pick(8 * half);
      const std::uint64_t place = at_end ? 8 * half - 1 - drawn : drawn;
      if (demand.W[0] == 0 && place < 3 * half) coins.reject();
      const Matrix all = Matrix::identity(demand.field(), 2, 2);
      return Query{place < 4 * half ? all : stack(all, all)};
    });
    const Verdict verdict = verify({protocol, {2, 1, 1, 2}}, {.engine = Engine::exhaustive});
    CHECK(verdict.max_posterior == Fraction(5, 7));
    CHECK(verdict.guess_probability == Fraction(13, 20));
    CHECK(verdict.download == Fraction(33, 10));
  }
}

TEST_CASE("literal and random-basis outcomes mix exactly", "[engines]") {
  for (const std::uint64_t q : {2U, 3U}) {
    const Shape shape{2, 1, 1, q};
    // A rejected R must not reweigh the other outcomes, so the twin draws the way first and R apart.
    Joint joint;
    for (const std::uint64_t way : {0U, 1U, 2U}) {
      const auto one_way = make_protocol({.name = "way"}, [way](const Demand& demand, Coins&) {
        TapeCoins coins({way});
        return mixed_protocol({})->query(demand, {}, coins);
      });
      for (const auto& [seen, masses] :
           naive_joint(*one_way, Model::named("II"), shape, View::matrix, true)) {
        for (std::size_t w = 0; w < masses.size(); ++w)
          joint.try_emplace(seen, masses.size()).first->second[w] += masses[w] / 3;
      }
    }
    for (const Engine engine : {Engine::exhaustive, Engine::reduced}) {
      const Cell cell{mixed_protocol({.basis = true}), shape};
      const Verdict verdict = verify(cell, {.engine = engine});
      require_same_figures(verdict, naive_verdict(joint, shape), privacy_columns());
      require_true_witnesses(cell, verdict);
    }
  }
}

TEST_CASE("a query of no rows is one query, and has no basis", "[engines]") {
  const auto protocol = make_protocol({.name = "silent"}, [](const Demand& demand, Coins& coins) {
    const std::uint64_t way = coins.pick(3);
    return Query(Matrix::identity(demand.field(), way == 0 ? 2 : 0, 2),
                 way == 1 ? Basis::literal : Basis::random);
  });
  for (const std::size_t known : {0U, 1U}) {
    const Verdict verdict = verify({protocol, {2, 1, 1, 3}, "II", std::nullopt, {.known = known}});
    CHECK(verdict.queries == Count(2));
    CHECK(verdict.view == View::code);
  }
}

TEST_CASE("sampling finds leaks, and never says that privacy holds", "[engines]") {
  const Cell leaky{builtin_protocol("mds"), {7, 6, 3, 11}};
  const Verdict found = verify(leaky, {.engine = Engine::sample});
  CHECK(found.joint_privacy == Finding::fails);
  CHECK_FALSE(found.guess_probability);
  require_true_witnesses(leaky, found);
  const Verdict open =
      verify({builtin_protocol("plc-one-mask"), {4, 2, 2, 5}}, {.engine = Engine::sample, .samples = 7});
  CHECK(open.status == Status::undecided);
  CHECK(open.joint_privacy == Finding::unknown);
  CHECK(open.recoverability == Finding::unknown);
  CHECK(open.examined == 7U);
}

TEST_CASE("sampled runs follow the enumerator's exact distribution", "[engines]") {
  for (const auto& [name, shape] : {std::pair("mds", Shape{4, 3, 1, 4}),
                                    {"grs", {3, 2, 1, 3}},
                                    {"augmented", {4, 2, 1, 3}},
                                    {"plc", {3, 2, 2, 3}},
                                    {"mds-greedy", {5, 3, 1, 4}}}) {
    const ProtocolPtr protocol = builtin_protocol(name);
    const Model& model = Model::named(protocol->traits().model);
    const Joint joint = naive_joint(*protocol, model, shape, View::matrix);
    const auto supports = all_subsets(shape.K, shape.D);
    constexpr int trials = 12000;
    std::map<std::pair<Seen, ColumnSet>, double> counts;
    RandomCoins coins(12);
    for (int i = 0; i < trials; ++i) {
      const Demand demand = draw_demand(model, shape, coins).value();
      const Query query = draw_query(*protocol, demand, coins);
      Seen seen;
      for (const Matrix& block : as_sent(query, coins).blocks())
        seen.push_back((query.basis == Basis::random ? row_space(block) : block).to_rows());
      ++counts[{seen, set_of(demand.W)}];
    }
    double chi_square = 0;
    double classes = 0;
    double met = 0;
    for (const auto& [seen, masses] : joint) {
      for (std::size_t w = 0; w < supports.size(); ++w) {
        if (masses[w].is_zero()) continue;
        const double expected = trials * masses[w].to_double();
        chi_square += std::pow(counts[{seen, supports[w]}] - expected, 2) / expected;
        met += counts[{seen, supports[w]}];
        ++classes;
      }
    }
    CHECK(met == trials);
    CHECK(chi_square < classes + 4 * std::sqrt(2 * classes));
  }
}

TEST_CASE("the number of threads changes no byte", "[engines][threads]") {
  for (const Cell& cell : {Cell{builtin_protocol("mds"), {7, 5, 2, 9}},
                           {builtin_protocol("grs-first"), {4, 3, 2, 4}},
                           {builtin_protocol("plc"), {4, 3, 2, 3}, "I"}}) {
    const auto bytes = [&](std::size_t threads) {
      return render(verdict_table({verify(cell, {.threads = threads})}), Format::json);
    };
    CHECK(bytes(1) == bytes(4));
  }
}

}  // namespace jplt::test
