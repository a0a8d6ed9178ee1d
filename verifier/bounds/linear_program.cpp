#include "verifier/bounds/linear_program.hpp"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <algorithm>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

/// Stops the solver once the budget is spent.
class Watchdog final : public ClpEventHandler {
 public:
  explicit Watchdog(const Budget& budget) : budget_(&budget) {}
  [[nodiscard]] ClpEventHandler* clone() const override { return new Watchdog(*this); }
  int event(Event which) override {
    try {
      if (which == endOfIteration) budget_->poll();
      return -1;
    } catch (const LimitReached&) {
      return 0;
    }
  }

 private:
  const Budget* budget_;
};

std::vector<Fraction> residuals(const LinearProgram& program, const std::vector<Fraction>& x) {
  std::vector<Fraction> rest = program.sides;
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (x[j].is_zero()) continue;
    for (const auto& [i, entry] : program.variables[j].column) rest[i] -= entry * x[j];
  }
  return rest;
}

std::vector<Fraction> reduced_costs(const LinearProgram& program, const std::vector<Fraction>& prices) {
  std::vector<Fraction> costs;
  for (const auto& variable : program.variables) {
    Fraction& cost = costs.emplace_back(variable.cost);
    for (const auto& [i, entry] : variable.column) cost -= entry * prices[i];
  }
  return costs;
}

void load(const LinearProgram& program, ClpSimplex& solver) {
  std::vector<CoinBigIndex> starts{0};
  std::vector<int> rows;
  std::vector<double> entries;
  for (const auto& variable : program.variables) {
    for (const auto& [i, entry] : variable.column) {
      rows.push_back(static_cast<int>(i));
      entries.push_back(entry.to_double());
    }
    starts.push_back(static_cast<CoinBigIndex>(rows.size()));
  }
  solver.setLogLevel(0);
  solver.loadProblem(static_cast<int>(program.variables.size()), static_cast<int>(program.sides.size()),
                     starts.data(), rows.data(), entries.data(), nullptr, nullptr, nullptr, nullptr, nullptr);
}

/// Poses the program as seen from a solution, with what that gets wrong magnified to about 1. Errors far
/// below the solver's tolerance then show (Gleixner, Steffy and Wolter, "Iterative refinement for linear
/// programming").
void pose(const LinearProgram& program, const Solution& from, ClpSimplex& solver) {
  const auto rest = residuals(program, from.x);
  const auto costs = reduced_costs(program, from.prices);
  Fraction primal_error;
  Fraction dual_error;
  for (const Fraction& value : rest) primal_error = std::max(primal_error, value.abs());
  for (const Fraction& value : from.x) primal_error = std::max(primal_error, -value);
  for (const Fraction& value : costs) dual_error = std::max(dual_error, -value);
  const auto magnified = [](const Fraction& value, const Fraction& error) {
    return std::clamp((error.is_zero() ? value : value / error).to_double(), -1e6, 1e6);
  };
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const double side = magnified(rest[i], primal_error);
    solver.setRowBounds(static_cast<int>(i), side, side);
  }
  for (std::size_t j = 0; j < costs.size(); ++j) {
    solver.setColumnLower(static_cast<int>(j), magnified(-from.x[j], primal_error));
    solver.setObjectiveCoefficient(static_cast<int>(j), magnified(costs[j], dual_error));
  }
}

/// Left to itself, CLP takes over SIGINT, and may choose its "sprint" method, which prints to the standard
/// output at any log level. Presolve stays on: without it the solver takes 25 times as long at (7,6,3,23).
void solve_from_nothing(ClpSimplex& solver) {
  constexpr int primal_start = 1, all_slack = 4;
  constexpr int interrupt_handling = 2, off = 1;
  ClpSolve method;
  method.setSolveType(ClpSolve::usePrimal);
  method.setSpecialOption(primal_start, all_slack);
  method.setSpecialOption(interrupt_handling, off);
  solver.initialSolve(method);
}

/// The rows whose own slack is in the basis have the price 0, and drop out of the system.
std::optional<Solution> solve_basis(const LinearProgram& program, const ClpSimplex& solver,
                                    const Budget& budget) {
  std::vector<std::size_t> basic;
  std::vector<std::size_t> tight;
  std::vector<std::optional<std::size_t>> place(program.sides.size());
  std::vector<Fraction> sides;
  for (std::size_t i = 0; i < place.size(); ++i) {
    if (solver.getRowStatus(static_cast<int>(i)) == ClpSimplex::basic) continue;
    place[i] = tight.size();
    tight.push_back(i);
    sides.push_back(program.sides[i]);
  }
  std::vector<SparseVector> rows(tight.size());
  std::vector<SparseVector> columns;
  std::vector<Fraction> costs;
  for (std::size_t j = 0; j < program.variables.size(); ++j) {
    if (solver.getColumnStatus(static_cast<int>(j)) != ClpSimplex::basic) continue;
    SparseVector& column = columns.emplace_back();
    for (const auto& [i, entry] : program.variables[j].column) {
      if (place[i]) rows[*place[i]][basic.size()] = column[*place[i]] = entry;
    }
    basic.push_back(j);
    costs.push_back(program.variables[j].cost);
  }
  if (basic.size() != tight.size()) return std::nullopt;
  const auto x = solve_exactly(std::move(rows), std::move(sides), budget);
  const auto prices = solve_exactly(std::move(columns), costs, budget);
  if (!x || !prices) return std::nullopt;
  Solution solution{std::vector<Fraction>(program.variables.size()), std::vector<Fraction>(place.size()), 0};
  for (std::size_t k = 0; k < basic.size(); ++k) {
    solution.x[basic[k]] = (*x)[k];
    solution.prices[tight[k]] = (*prices)[k];
    solution.cost += costs[k] * (*x)[k];
  }
  return solution;
}

}  // namespace

bool is_certified(const LinearProgram& program, const Solution& solution) {
  const auto is_negative = [](const Fraction& value) { return value < 0; };
  Fraction cost;
  Fraction bound;
  for (std::size_t j = 0; j < solution.x.size(); ++j) cost += program.variables[j].cost * solution.x[j];
  for (std::size_t i = 0; i < solution.prices.size(); ++i) bound += program.sides[i] * solution.prices[i];
  return cost == solution.cost && bound == solution.cost && std::ranges::none_of(solution.x, is_negative) &&
         std::ranges::all_of(residuals(program, solution.x), &Fraction::is_zero) &&
         std::ranges::none_of(reduced_costs(program, solution.prices), is_negative);
}

Solution minimise(const LinearProgram& program, const Budget& budget) {
  constexpr int most_rounds = 12;
  ClpSimplex solver;
  load(program, solver);
  const Watchdog watchdog(budget);
  solver.passInEventHandler(&watchdog);
  Solution solution{std::vector<Fraction>(program.variables.size()),
                    std::vector<Fraction>(program.sides.size()), 0};
  for (int round = 0; round < most_rounds; ++round) {
    pose(program, solution, solver);
    budget.poll();
    if (round == 0) {
      solve_from_nothing(solver);
    } else {
      solver.dual();
    }
    budget.poll();
    if (auto exact = solve_basis(program, solver, budget)) solution = std::move(*exact);
    if (is_certified(program, solution)) return solution;
  }
  throw LimitReached(LimitReached::Kind::size,
                     "the solver found no basis that is optimal in exact arithmetic");
}

}  // namespace jplt
