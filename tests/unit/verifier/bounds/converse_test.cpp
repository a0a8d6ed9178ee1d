#include "verifier/bounds/converse.hpp"
#include "tests/unit/support.hpp"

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

}  // namespace jplt::test
