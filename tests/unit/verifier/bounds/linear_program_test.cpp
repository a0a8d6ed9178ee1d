#include "verifier/bounds/linear_program.hpp"

#include <csignal>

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

TEST_CASE("the solver leaves the handling of signals to its caller, and stops when asked", "[judging]") {
  const LinearProgram program{{{2, {{0, 1}}}, {1, {{0, 1}, {1, 1}}}, {0, {{1, 1}}}}, {1, 2}};
  // A library that borrows the signal with signal() gives back the handler, but not these flags.
  struct sigaction ours {};
  struct sigaction before {};
  struct sigaction after {};
  ours.sa_handler = [](int) {};
  ours.sa_flags = SA_NODEFER;
  sigaction(SIGINT, &ours, &before);
  CHECK(minimise(program, Budget::unlimited()).cost == 1);
  sigaction(SIGINT, &before, &after);
  CHECK((after.sa_flags & (SA_NODEFER | SA_RESTART)) == SA_NODEFER);

  const std::atomic<bool> asked = true;
  CHECK_THROWS_AS(minimise(program, Budget({.interrupt = &asked})), LimitReached);
}

}  // namespace jplt::test
