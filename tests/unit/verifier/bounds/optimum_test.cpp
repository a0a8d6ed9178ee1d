// The converse, the rates and the optimum.
#include "verifier/bounds/optimum.hpp"
#include "reports/readers/records.hpp"
#include "tests/unit/naive.hpp"
#include "tests/unit/support.hpp"
#include "verifier/bounds/converse.hpp"
#include "verifier/bounds/linear_program.hpp"
#include "verifier/bounds/rates.hpp"

namespace jplt::test {

TEST_CASE("the census finds what theory says", "[judging][threads]") {
  for (const Shape& shape : all_shapes(4, {2, 3, 4})) {
    for (const Model& model : Model::all()) {
      for (std::size_t dimension = 0; dimension <= shape.K - shape.D + shape.L; ++dimension) {
        const CodeCensus census = take_census(model, shape, dimension, Budget::unlimited());
        REQUIRE(census.objection.empty());
        if (census.predicted) REQUIRE(*census.predicted == census.serving);
      }
    }
  }
  CHECK(take_census(Model::named("I"), {5, 4, 2, 4}, 3, Budget::unlimited()).serving == 162);
}

TEST_CASE("a broken search for V trips each objection of the census", "[judging]") {
  const Shape shape{4, 3, 2, 3};
  const auto objection = [&](const char* model, std::size_t dimension, const FindV& find) {
    const CodeCensus census = take_census(Model::named(model), shape, dimension, Budget::unlimited(), find);
    CHECK(census.counter_example);
    return census.objection;
  };
  const FindV never = [](const Matrix&) { return std::nullopt; };
  const FindV nothing_much = [&](const Matrix&) { return Matrix(shape.field(), 2, 3); };
  const FindV one_row = [&](const Matrix&) { return Matrix(shape.field(), {{1, 1, 1}, {0, 0, 0}}); };
  const FindV any_rank = [](const Matrix& subcode) { return take_rows(subcode, 0, 2); };
  CHECK(mentions(objection("II", 2, nothing_much), "below K-D+L serves"));
  CHECK(mentions(objection("II", 3, never), "does not serve"));
  CHECK(mentions(objection("I", 3, never), "an MDS code does not serve"));
  CHECK(mentions(objection("II", 3, nothing_much), "stacked demands"));
  CHECK(mentions(objection("I", 3, one_row), "windows"));
  CHECK(mentions(objection("I", 3, any_rank), "not MDS serves"));
}

TEST_CASE("the formulas for the rates give the download that verify measures", "[judging]") {
  for (const Shape& shape : {Shape{3, 2, 1, 3}, {3, 2, 2, 3}, {4, 2, 2, 3}, {4, 3, 2, 2}, {2, 2, 2, 2}}) {
    const Rates rates(shape.K, shape.D, shape.L);
    for (const auto& [name, rate] :
         {std::pair("augmented", rates.jplt), {"pir", rates.pir}, {"plc", rates.plc}}) {
      CHECK(verify({builtin_protocol(name), shape}).download == shape.L / rate);
    }
  }
}

TEST_CASE("the independent optima are reproduced", "[judging][threads]") {
  Records records(Lines::of_file(data_file("optimum.csv")));
  Record row;
  records.next(row);
  while (records.next(row)) {
    const auto number = [&](std::size_t j) { return std::stoul(std::string(row.fields[j])); };
    const Shape shape{number(1), number(2), number(3), number(4)};
    const Fraction download =
        optimize(Model::named(row.fields[0]), shape, Budget::unlimited()).value().tabulated.download();
    if (!row.fields[5].empty()) CHECK(download.str() == row.fields[5]);
    CHECK((download == shape.K - shape.D + shape.L) == (row.fields[6] == "yes"));
  }
}

TEST_CASE("the optimum agrees with the unreduced program, and its saved protocol verifies", "[judging]") {
  std::vector<Shape> shapes = all_shapes(4, {2, 3});
  std::erase_if(shapes, [](const Shape& shape) { return shape.L * shape.D > 9; });
  shapes.insert(shapes.end(), {{5, 3, 2, 2}, {5, 4, 2, 2}, {3, 2, 1, 4}});
  for (const Model& model : Model::all()) {
    for (const Shape& shape : shapes) {
      const auto optimum = optimize(model, shape, Budget::unlimited());
      CAPTURE(model.name, shape.str());
      REQUIRE(optimum.has_value() == (model.count(shape) != Count(0)));
      if (!optimum) continue;
      REQUIRE(optimum->tabulated.download() == naive_optimum(model, shape));
      const ProtocolPtr saved =
          runnable_protocol(read_tabulated(write_tabulated(optimum->tabulated)), "saved");
      for (const Engine engine : {Engine::exhaustive, Engine::reduced}) {
        const auto verdict =
            verify_if_quick({saved, shape}, {.engine = engine}, engine == Engine::reduced ? 1 : 3e-4);
        if (verdict) REQUIRE((verdict->holds() && verdict->download == optimum->tabulated.download()));
      }
    }
  }
}

TEST_CASE("the optimum repairs the leak of mds", "[judging]") {
  const Shape shape{7, 6, 3, 11};
  const Optimum optimum = optimize(Model::named("I"), shape, Budget::unlimited()).value();
  CHECK(optimum.tabulated.classes.size() == 15);
  CHECK(optimum.code_classes == 21);
  const Verdict verdict = verify({runnable_protocol(optimum.tabulated, "best"), shape});
  CHECK(verdict.holds());
  CHECK(verdict.converse == Converse::tight);
}

TEST_CASE("differences far below the solver's tolerance decide the optimum, and only proofs pass",
          "[judging]") {
  const Fraction tiny = Fraction(1, 10).pow(25);
  const LinearProgram program{
      {{1 + tiny, {{0, 1}}}, {1, {{0, 1}, {1, 1}}}, {1 + 2 * tiny, {{0, 1}}}, {0, {{1, 1}}}}, {1, 1 - tiny}};
  const Solution solution = minimise(program, Budget::unlimited());
  CHECK(solution.cost == 1 + tiny * tiny);
  CHECK_FALSE(is_certified(program, {{1, 0, 0, 1 - tiny}, {1 + tiny, 0}, 1 + tiny}));
  CHECK_FALSE(is_certified(program, {{0, 1, 0, -tiny}, {1, 0}, 1}));
  CHECK_FALSE(is_certified(program, {{0, 1, 0, 0}, {1, 0}, 1}));
  CHECK_FALSE(is_certified(program, {solution.x, {1, 0}, solution.cost}));
}

}  // namespace jplt::test
