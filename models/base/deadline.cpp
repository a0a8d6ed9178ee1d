#include "models/base/deadline.hpp"

#include <utility>

#include "models/base/budget.hpp"
#include "models/base/errors.hpp"
#include "models/base/run_failure.hpp"

namespace jplt {
namespace {

thread_local const Budget* heeded_budget = nullptr;
thread_local std::size_t unpolled_steps = 0;

}  // namespace

Deadline::Deadline(const Budget* budget) : outer_(std::exchange(heeded_budget, budget)) {}

Deadline::~Deadline() { heeded_budget = outer_; }

const Budget* Deadline::budget() { return heeded_budget; }

void count_long_work(std::size_t steps) {
  constexpr std::size_t steps_between_polls = std::size_t{1} << 20;
  unpolled_steps += steps;
  if (unpolled_steps < steps_between_polls) return;
  unpolled_steps = 0;
  try {
    if (heeded_budget != nullptr) heeded_budget->poll();
  } catch (const LimitReached& limit) {
    fail_the_run(limit);
  }
}

}  // namespace jplt
