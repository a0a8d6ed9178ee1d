#include "simulator/symmetry/classes.hpp"
#include "models/algebra/counting.hpp"
#include "simulator/symmetry/canonical.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("growing classes gives the published counts of [n,3] MDS codes", "[models][threads]") {
  const Rows arcs{{5, 6, 0, 0},         {7, 140, 120, 120},        {8, 390, 1200, 3600},
                  {9, 882, 6120, 7560}, {11, 3096, 61392, 389592}, {13, 8030, 323760, 5656080}};
  for (const auto& row : arcs) {
    for (std::size_t n = 6; n <= 8; ++n) {
      Count matrices;
      for (const MatrixClass& found :
           demand_classes(Model::named("I"), {n, n, 3, row[0]}, {true, true, true}, Budget::unlimited()))
        matrices += found.size;
      CHECK(matrices / full_rank_count(row[0], 3, 3) == Count(row[0] - 1).pow(n - 1) * row[n - 5]);
    }
  }
}

TEST_CASE("orbit sizes add up to the count of each model, under each group", "[symmetry]") {
  for (const Model& model : Model::all()) {
    for (const Shape& shape : {Shape{4, 4, 2, 4}, {5, 5, 2, 5}, {4, 4, 3, 3}, {3, 3, 3, 3}, {6, 6, 3, 7}}) {
      for (const Symmetries& wanted : {Symmetries{true, true, true},
                                       {true, true},
                                       {true, false, true},
                                       {false, true, true},
                                       {false, false, true}}) {
        const Symmetries group = wanted & model.symmetries;
        if (!model.count(shape) || (shape.K > 4 && group != Symmetries{true, true, true})) continue;
        Count total;
        Canonizer canonize(shape.field(), group);
        const Count bases = group.basis ? full_rank_count(shape.q, shape.L, shape.L) : 1;
        bool sizes_agree = true;
        for (const MatrixClass& found : demand_classes(model, shape, group, Budget::unlimited())) {
          sizes_agree = sizes_agree &&
                        found.size == bases * canonize.size(canonize(ServerView(found.member, !group.basis)));
          total += found.size;
        }
        CAPTURE(model.name, shape.str(), group.str());
        CHECK(sizes_agree);
        CHECK(total == *model.count(shape));
      }
    }
  }
}

}  // namespace jplt::test
