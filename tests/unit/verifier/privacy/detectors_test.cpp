// Each detector, with a broken protocol that trips it.
#include <atomic>
#include <cmath>

#include "simulator/enumeration/enumerate.hpp"
#include "tests/unit/support.hpp"
#include "verifier/privacy/judge.hpp"

namespace jplt::test {
namespace {

/// A built-in protocol that declares other symmetries.
class Redeclared final : public Protocol {
 public:
  Redeclared(const char* name, Symmetries symmetries)
      : Protocol({.name = name, .symmetries = symmetries}), inner_(builtin_protocol(name)) {}
  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    return inner_->masks(shape, coins);
  }
  Query query(const Demand& demand, const Masks& masks, Coins& coins) const override {
    return inner_->query(demand, masks, coins);
  }

 private:
  ProtocolPtr inner_;
};

Matrix everything(const Demand& demand) {
  return Matrix::identity(demand.field(), demand.U.columns(), demand.U.columns());
}

Verdict verdict_of(std::function<Query(const Demand&, Coins&)> query, const Shape& shape,
                   Symmetries symmetries = {}) {
  return verify({make_protocol({.name = "broken", .symmetries = symmetries}, std::move(query)), shape},
                {.engine = Engine::reduced});
}

}  // namespace

TEST_CASE("a wrong decoder trips recoverability, though U is in the query", "[judging]") {
  const Verdict verdict = verdict_of(
      [](const Demand& demand, Coins& coins) {
        Matrix T = demand.U;
        if (coins.pick(5) == 4 && demand.W[0] == 1 && demand.V(0, 0) == 2) T.set(0, 0, 1);
        return Query(everything(demand), Basis::random, T);
      },
      {3, 2, 1, 3});
  CHECK(verdict.joint_privacy == Finding::holds);
  CHECK(verdict.recoverability == Finding::fails);
  CHECK_FALSE(verdict.loss.value().aborted);
  CHECK(verdict.loss->run.tape == Tape{4});
}

TEST_CASE("a query that is too short exceeds capacity, and fails to recover", "[judging]") {
  const Verdict verdict = verdict_of(
      [](const Demand& demand, Coins&) { return Query(take_rows(everything(demand), 0, 1), Basis::random); },
      {3, 2, 1, 3});
  CHECK(verdict.converse == Converse::exceeded);
  CHECK(verdict.recoverability == Finding::fails);
}

TEST_CASE("an abort that depends on the support leaks", "[judging]") {
  const Verdict verdict = verdict_of(
      [](const Demand& demand, Coins& coins) {
        return demand.W[0] == 0 && coins.pick(2) == 0 ? Query::abort() : Query(everything(demand));
      },
      {2, 1, 1, 2});
  CHECK(verdict.abort_probability == Fraction(1, 4));
  CHECK(verdict.guess_probability == Fraction(3, 4));
  CHECK(verdict.leak.value().query.empty());
}

TEST_CASE("each index can stay hidden while the support does not", "[judging]") {
  const Verdict verdict = verdict_of(
      [](const Demand& demand, Coins&) {
        const Support half = demand.W[0] == 0 ? demand.W : complement(demand.W, 4);
        return Query(take_columns(everything(demand), Demand(half, demand.V, 4).support_first()));
      },
      {4, 2, 1, 2});
  CHECK(verdict.joint_privacy == Finding::fails);
  CHECK(verdict.individual_privacy == Finding::holds);
}

TEST_CASE("a leak far below the precision of doubles is found, and measured", "[judging]") {
  const Fraction tiny = Fraction(1, 10).pow(30);
  const Verdict verdict = verdict_of(
      [&](const Demand& demand, Coins& coins) {
        const std::array<Fraction, 2> weights{1 + (demand.W[0] == 0 ? tiny : -tiny),
                                              1 - (demand.W[0] == 0 ? tiny : -tiny)};
        return Query(take_columns(everything(demand),
                                  coins.weighted(weights) == 0 ? Positions{0, 1} : Positions{1, 0}));
      },
      {2, 1, 1, 2});
  CHECK(verdict.max_posterior == (1 + tiny) / 2);
  CHECK(std::abs(verdict.leak_bits.value() / (0.5e-60 / std::log(2)) - 1) < 1e-9);
}

TEST_CASE("a false symmetry is an error that shows the counter-example", "[judging]") {
  const auto error = [](const char* name, Symmetries symmetries, const char* model, const Shape& shape) {
    return error_of([&] {
      verify({std::make_shared<Redeclared>(name, symmetries), shape, model}, {.engine = Engine::reduced});
    });
  };
  const std::string greedy = error("mds-greedy", {true, true, true}, "I", {7, 5, 2, 11});
  CHECK(mentions(greedy, "does not have the symmetry 'relabelling' at K=7 D=5 L=2 q=11: on W = {"));
  CHECK(mentions(greedy, "its counterpart has probability"));
  CHECK(mentions(error("grs-first", {true, true}, "I", {4, 3, 2, 5}), "'scaling'"));
  CHECK(mentions(error("grs-first", {true, false, true}, "I", {4, 3, 2, 5}), "'relabelling'"));
  CHECK(mentions(error("augmented-fixed", {true, true}, "I", {5, 3, 2, 5}), "'scaling'"));
  CHECK(mentions(error("augmented-fixed", {true, false, true}, "I", {5, 3, 2, 5}), "'relabelling'"));
  CHECK(mentions(error("plc", {true}, "II", {3, 2, 2, 3}), "'basis'"));
}

TEST_CASE("a false role of a coin is caught", "[judging]") {
  const auto lying = [](const Demand& demand, Coins& coins) {
    return coins.nonzero(demand.field(), 1, Role::free_columns)[0] == 1
               ? Query(everything(demand), Basis::random)
               : Query(demand.U, Basis::random);
  };
  CHECK(mentions(error_of([&] {
                   verdict_of(lying, {3, 2, 1, 3}, {true, true, true});
                 }),
                 "with the coins cut down by their roles"));
}

TEST_CASE("randomness from outside the coins, and a loop of draws, are refused", "[judging]") {
  std::atomic<std::uint64_t> calls = 0;
  const auto stateful = [&](const Demand& demand, Coins& coins) {
    coins.pick(2 + calls++ % 7);
    return Query(everything(demand));
  };
  CHECK(mentions(error_of([&] { verdict_of(stateful, {2, 1, 1, 2}); }), "all its randomness from the coins"));
  const auto endless = [](const Demand& demand, Coins& coins) {
    while (coins.pick(2) == 0) {
    }
    return Query(everything(demand));
  };
  CHECK(mentions(error_of([&] { verdict_of(endless, {2, 1, 1, 2}); }), "call reject()"));
}

TEST_CASE("runs that do not add up to 1 are an internal error", "[judging]") {
  EnumerationContext context(Budget::unlimited());
  const Experiment experiment(*builtin_protocol("pir"), Model::named("II"), {{3, 2, 1, 2}});
  Planner planner(experiment, {}, context);
  const Plan part = planner.plan()->restricted_to({planner.plan()->slices[0]});
  CHECK(mentions(error_of([&] { judge(planner, part, Enumeration(part)); }), "total probability 1/3"));
}

TEST_CASE("several passes, and a demand with very many outcomes, give the same sums", "[judging][threads]") {
  EnumerationContext context(Budget::unlimited());
  const Experiment experiment(*builtin_protocol("augmented"), Model::named("I"), {{4, 3, 2, 4}});
  Planner planner(experiment, {{.basis = true}}, context);
  const auto in_passes = [&](std::uint64_t passes) {
    const Leakage sum =
        judge(planner, *planner.plan(), Enumeration(*planner.plan()), passes).value().leakages[0];
    return std::array{sum.total, sum.queries, sum.guess, sum.nats};
  };
  CHECK(in_passes(1) == in_passes(4));
  const Verdict verdict = verdict_of(
      [](const Demand& demand, Coins& coins) {
        const std::uint64_t draw = coins.pick(200000);
        if (draw < 50000) coins.reject();
        return draw >= 190000 ? Query::abort() : Query(demand.U);
      },
      {1, 1, 1, 2});
  CHECK(verdict.abort_probability == Fraction(1, 15));
}

TEST_CASE("a cell out of reach is undecided at once, with its cost", "[judging]") {
  const Verdict verdict = verify({builtin_protocol("mds"), {10, 5, 2, 11}},
                                 {.engine = Engine::exhaustive, .limits = {.seconds = 600}});
  CHECK(verdict.status == Status::undecided);
  CHECK_FALSE(verdict.holds());
  CHECK(mentions(verdict.reason, "it needs about"));
  CHECK(verdict.limit == LimitReached::Kind::time);
}

}  // namespace jplt::test
