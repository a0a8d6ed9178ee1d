#include "verifier/bounds/optimum.hpp"
#include "reports/readers/records.hpp"
#include "tests/unit/naive.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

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

TEST_CASE("the optimum agrees with the unreduced program, and its saved protocol verifies",
          "[judging][long]") {
  std::vector<Shape> shapes = all_shapes(4, {2, 3});
  std::erase_if(shapes, [](const Shape& shape) { return shape.L * shape.D > 9; });
  shapes.insert(shapes.end(), {{5, 3, 2, 2}, {5, 4, 2, 2}, {3, 2, 1, 4}});
  std::map<Engine, std::size_t> verified;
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
        verified[engine] += verdict ? 1U : 0U;
      }
    }
  }
  CHECK(verified[Engine::exhaustive] >= 100);
  CHECK(verified[Engine::reduced] >= 150);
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

}  // namespace jplt::test
