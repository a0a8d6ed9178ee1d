#include "simulator/symmetry/row_orbits.hpp"

#include "tests/unit/compare.hpp"
#include "tests/unit/support.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {
namespace {

const Options by_rows{.engine = Engine::reduced, .row_group_from = 0};

std::vector<Matrix> swap_of_first_rows(const Field& f, std::size_t rows) {
  Matrix swap = Matrix::identity(f, rows, rows);
  if (rows > 1) swap_rows(swap, 0, 1);
  return {swap};
}

Traits with_rows(RowGroup group) {
  return {.name = "rows", .model = "grs", .symmetries = {true, true, true}, .row_group = std::move(group)};
}

/// A scaled Vandermonde matrix. It leaks, since only the points of the support are sure to differ.
ProtocolPtr vandermonde() {
  return make_protocol(with_rows(builtin_protocol("grs")->traits().row_group),
                       [](const Demand& demand, Coins& coins) {
                         const auto [K, D, L, q] = demand.shape();
                         const Field& f = demand.field();
                         Elements points = coins.distinct(q, 2, {}, Role::moves_rows);
                         const Positions order = demand.support_first();
                         const Positions inside = coins.shuffle(D);
                         while (points.size() < D) points.push_back(coins.distinct(q, 1, points)[0]);
                         Elements placed(D);
                         for (std::size_t j = 0; j < D; ++j) placed[inside[j]] = points[j];
                         while (placed.size() < K) placed.push_back(coins.pick(q));
                         return Query(spread(grs_generator(f, {coins.nonzero(f, K), placed}, K), order, K));
                       });
}

}  // namespace

TEST_CASE("a row group changes no figure of grs", "[symmetry][long]") {
  std::size_t exhaustive = 0;
  std::size_t fewer = 0;
  std::vector<Shape> shapes = all_shapes(4, {2, 3, 4, 5});
  shapes.insert(shapes.end(),
                {{5, 4, 2, 5}, {6, 4, 2, 7}, {6, 5, 2, 8}, {7, 6, 3, 9}, {6, 3, 1, 9}, {6, 2, 2, 8}});
  for (const Shape& shape : shapes) {
    for (const char* model : {"grs", "II"}) {
      if (shape.K > 5 && std::string(model) == "II") continue;
      const Cell cell{builtin_protocol("grs"), shape, model};
      const Verdict verdict = verify(cell, by_rows);
      const Verdict without = verify(cell, {.engine = Engine::reduced, .row_group_from = HUGE_VAL});
      require_same_figures(without, verdict, result_columns());
      fewer += verdict.symmetries.row_group && verdict.runs < without.runs ? 1U : 0U;
      if (const auto plain = verify_if_quick(cell, {.engine = Engine::exhaustive}, 1e-3)) {
        require_same_figures(*plain, verdict, result_columns());
        ++exhaustive;
      }
    }
  }
  CHECK(exhaustive >= 40);
  CHECK(fewer >= 40);
}

TEST_CASE("a row group keeps the figures and witnesses of a leak", "[symmetry][threads]") {
  for (const Shape& shape : {Shape{3, 2, 1, 3}, {4, 2, 1, 3}, {3, 2, 1, 4}, {4, 3, 1, 3}}) {
    const Cell cell{vandermonde(), shape};
    const Verdict verdict = verify(cell, by_rows);
    CHECK(verdict.symmetries.row_group);
    CHECK(verdict.joint_privacy == Finding::fails);
    require_same_figures(verify(cell, {.engine = Engine::exhaustive}), verdict, result_columns());
    require_true_witnesses(cell, verdict);
  }
}

TEST_CASE("a false row group, or a false role, is an error", "[symmetry]") {
  const auto error_with = [](const RowGroup& group) {
    const ProtocolPtr grs = builtin_protocol("grs");
    const auto query = [&](const Demand& demand, Coins& coins) { return grs->query(demand, {}, coins); };
    return error_of([&] { verify({make_protocol(with_rows(group), query), {4, 3, 2, 5}}, by_rows); });
  };
  CHECK(mentions(error_with(swap_of_first_rows), "with its rows changed by a generator"));
  CHECK(mentions(error_with([](const Field&, std::size_t) { return std::vector<Matrix>{}; }),
                 "with the coins cut down by their roles"));
  CHECK(mentions(
      error_with([](const Field& f, std::size_t rows) { return std::vector{Matrix(f, rows, rows)}; }),
      "a row group needs invertible 3 by 3 matrices over GF(5)"));
}

}  // namespace jplt::test
