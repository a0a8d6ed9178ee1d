// What a protocol on entries declares is checked, and its rejections condition its masks.
#include "tests/unit/compare.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

/// Adds a multiple of its mask to U, and draws again if that leaves a zero on the support.
class Redrawn final : public Protocol {
 public:
  using Protocol::Protocol;

  std::optional<Masks> masks(const Shape& s, Coins& coins) const override {
    return Masks{row_matrix(s.field(), coins.nonzero(s.field(), s.K, Role::free_columns))};
  }
  Query query(const Demand& demand, const Masks& masks, Coins& coins) const override {
    const Matrix U =
        row_matrix(demand.field(), {1, coins.pick(demand.field().order())}) * stack(demand.U, masks[0]);
    if (has_zero_column(take_columns(U, demand.W))) coins.reject();
    return {stack(U, masks[0]), Basis::random};
  }
};

Query with_ones(const Demand& demand, Basis basis) {
  return {stack(demand.U, row_matrix(demand.field(), Elements(demand.U.columns(), 1))), basis};
}

}  // namespace

TEST_CASE("a rejection in the query conditions the masks too", "[judging]") {
  for (const Symmetries& declared : {Symmetries{}, Symmetries{true, true, true, true}}) {
    const Cell cell{
        std::make_shared<Redrawn>(Traits{.name = "redrawn", .symmetries = declared, .contains_demand = true}),
        {3, 2, 1, 3}};
    for (const Engine engine : {Engine::exhaustive, Engine::reduced}) {
      const Verdict verdict = verify(cell, {.engine = engine, .public_coins_from = 0});
      CHECK(verdict.joint_privacy == Finding::fails);
      CHECK(verdict.guess_probability == Fraction(7, 18));
      require_true_witnesses(cell, verdict);
    }
  }
}

TEST_CASE("the masks that are verified are those of a real run, with one server too", "[judging]") {
  struct BySetting final : Protocol {
    using Protocol::Protocol;
    std::optional<Masks> masks_in(const Setting& setting, Coins& coins) const override {
      return coins.pick(2) == 0 ? Masks{} : Masks{Matrix::identity(setting.shape.field(), 3, 3)};
    }
    Query query(const Demand& demand, const Masks& masks, Coins& /*coins*/) const override {
      return {masks.empty() ? Matrix::identity(demand.field(), 3, 3) : demand.U, Basis::random};
    }
  };
  const Cell cell{std::make_shared<BySetting>(Traits{.name = "mine", .symmetries = {true, true, true}}),
                  {3, 1, 1, 3}};
  for (const Engine engine : {Engine::exhaustive, Engine::reduced, Engine::sample}) {
    const Verdict verdict = verify(cell, {.engine = engine});
    CHECK(verdict.joint_privacy == Finding::fails);
    if (engine != Engine::sample) CHECK(verdict.guess_probability == Fraction(2, 3));
    require_true_witnesses(cell, verdict);
  }
}

TEST_CASE("a symmetry that fails on one sparse demand of one support is caught", "[judging]") {
  const auto off_by_one = [](const Demand& demand, Coins& /*coins*/) {
    const std::size_t K = demand.U.columns();
    const bool overlooked = rank(take_columns(demand.U, run_of(0, K - 1))) == 0;
    return Query(Matrix::identity(demand.field(), overlooked ? 1 : K, K), Basis::random);
  };
  const Cell cell{make_protocol({.name = "slip", .symmetries = {true, true, true}}, off_by_one),
                  {7, 4, 1, 13}};
  CHECK(mentions(error_of([&] { verify(cell); }), "does not have the symmetry 'relabelling'"));
}

TEST_CASE("a declaration that nothing could check is marked", "[judging]") {
  const auto vast = [](const Demand& demand, Coins& coins) {
    coins.pick(5000);
    return with_ones(demand, Basis::random);
  };
  const Options reduced{.engine = Engine::reduced};
  CHECK(verify({make_protocol({.name = "vast", .symmetries = {.basis = true}}, vast), {3, 2, 1, 2}}, reduced)
            .unchecked);
  CHECK_FALSE(verify({builtin_protocol("grs"), {10, 5, 2, 11}}).unchecked);
}

TEST_CASE("a false view is an error, and a true one is not", "[judging]") {
  const Traits traits{.name = "bare", .view = View::code};
  const Cell bare{
      make_protocol(traits, [](const Demand& demand, Coins&) { return with_ones(demand, Basis::literal); }),
      {3, 2, 1, 3}};
  CHECK(mentions(error_of([&] { verify(bare); }), "declares the view 'code'"));
  CHECK(verify({bare.protocol, bare.shape, "", View::code}).holds());
  const auto reduced = [](const Demand& demand, Coins&) {
    return Query(row_space(with_ones(demand, Basis::literal).G));
  };
  CHECK(verify({make_protocol(traits, reduced), {3, 2, 1, 3}}).holds());
}

TEST_CASE("a false contains_demand is an error where it would be relied on", "[judging]") {
  const auto forgets = [](const Demand& demand, Coins& /*coins*/) {
    const std::size_t K = demand.U.columns();
    return Query(Matrix::identity(demand.field(), K - 1, K), Basis::random);
  };
  const Cell cell{make_protocol({.name = "forgets", .contains_demand = true}, forgets), {3, 2, 1, 3}};
  CHECK(mentions(error_of([&] { verify(cell, {.engine = Engine::sample}); }),
                 "declares contains_demand, but on W = {"));
  CHECK(verify(cell).joint_privacy == Finding::holds);
}

}  // namespace jplt::test
