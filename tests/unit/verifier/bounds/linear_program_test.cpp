#include "verifier/bounds/linear_program.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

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
