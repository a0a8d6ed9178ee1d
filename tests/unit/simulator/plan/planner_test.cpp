// A false symmetry is a false `holds`: what is proved of a protocol on codes must change no figure.
#include "models/codes/symmetry_tracker.hpp"
#include "tests/unit/compare.hpp"
#include "tests/unit/random_protocol.hpp"
#include "tests/unit/support.hpp"
#include "verifier/privacy/engines.hpp"
#include "verifier/privacy/posterior.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {
namespace {

/// A protocol whose engine is blind to one cause.
class Overlooked final : public Protocol {
 public:
  Overlooked(ProtocolPtr inner, BreakingStep cause)
      : Protocol(inner->traits()), inner_(std::move(inner)), cause_(cause) {}
  std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
    return inner_->masks(shape, blind(coins));
  }
  Query query(const Demand& demand, const Masks& masks, Coins& coins) const override {
    return inner_->query(demand, masks, blind(coins));
  }
  [[nodiscard]] bool is_watched() const override { return true; }

 private:
  Coins& blind(Coins& coins) const {
    if (coins.watch() != nullptr) coins.watch()->overlook(cause_);
    return coins;
  }

  ProtocolPtr inner_;
  BreakingStep cause_;
};

/// Scalings of GF(3) are their own inverses, so it takes a larger field to tell the sides apart.
Cell random_cell(std::uint64_t seed) {
  constexpr std::array<Shape, 12> shapes{{{3, 2, 1, 4},
                                          {3, 2, 1, 5},
                                          {3, 1, 1, 4},
                                          {4, 2, 1, 3},
                                          {3, 2, 2, 3},
                                          {4, 3, 2, 2},
                                          {4, 2, 1, 4},
                                          {2, 1, 1, 5},
                                          {4, 3, 1, 3},
                                          {3, 3, 1, 4},
                                          {5, 2, 1, 2},
                                          {3, 2, 2, 4}}};
  constexpr std::array models{"II", "II", "II", "I", "dense", "signs", "grs"};
  const Shape& shape = shapes.at(seed % shapes.size());
  return {RandomProtocol(seed, shape).protocol(), shape, models.at(seed % models.size())};
}

std::optional<Verdict> plain_verdict(const Cell& cell) {
  return verify_if_quick(cell, {.engine = Engine::exhaustive, .threads = 1}, 1e-3);
}

/// How the reduced engine differs, by its table or by the arguments that need none; empty if it does not.
std::string reduced_difference(const Cell& cell, const Verdict& plain, Symmetries* used = nullptr) {
  for (const double from : {1e300, 0.0}) {
    Verdict reduced = verify(cell, {.engine = Engine::reduced, .threads = 1, .public_coins_from = from});
    if (used != nullptr) *used = *used | reduced.symmetries;
    if (from == 0 && !reduced.queries) reduced.queries = plain.queries;
    if (reduced.assumed != Symmetries{}) return "something is assumed";
    if (std::string found = difference(plain, reduced, result_columns()); !found.empty()) return found;
    if (used != nullptr && from == 0) require_true_witnesses(cell, reduced);
  }
  return "";
}

/// A wrong figure counts, and so does the engine's check against the capacity. Any other error fails the
/// test.
bool goes_wrong_without(BreakingStep cause, Cell cell, const Verdict& plain) {
  cell.protocol = std::make_shared<Overlooked>(cell.protocol, cause);
  try {
    return !reduced_difference(cell, plain).empty();
  } catch (const InternalError& error) {
    if (!mentions(error.what(), "seems private and recoverable")) throw;
    return true;
  }
}

/// It must break `lost` and come out right, and come out wrong if the cause is overlooked.
void require_trap(BreakingStep cause, const Symmetries& lost, const Shape& shape,
                  const CodeFunction& function) {
  const Cell cell{protocol_on_codes({.name = "trap"}, function), shape};
  const Verdict plain = verify(cell, {.engine = Engine::exhaustive});
  Symmetries used;
  CAPTURE(description_of(cause));
  CHECK(reduced_difference(cell, plain, &used).empty());
  CHECK((used & lost) == Symmetries{});
  CHECK(goes_wrong_without(cause, cell, plain));
}

Code mask_of(const CodeDemand& demand, CodeCoins& coins) {
  return coins.mds_code(demand.messages, demand.K - demand.D);
}

}  // namespace

// JPLT_TEST_PROTOCOLS sets how many.
TEST_CASE("reduced agrees with exhaustive on random protocols on codes", "[codes]") {
  const char* asked = std::getenv("JPLT_TEST_PROTOCOLS");
  const std::uint64_t count = asked != nullptr ? std::strtoull(asked, nullptr, 10) : 600;
  std::map<std::string, std::uint64_t> uses;
  std::uint64_t compared = 0;
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    const Cell cell = random_cell(seed);
    CAPTURE(seed, cell.model, cell.shape.str(), RandomProtocol(seed, cell.shape).python(""));
    const auto plain = plain_verdict(cell);
    if (!plain) continue;
    Symmetries used;
    const std::string found = reduced_difference(cell, *plain, &used);
    CAPTURE(found);
    REQUIRE(found.empty());
    ++compared;
    std::istringstream names(used.str());
    for (std::string name; names >> name;) ++uses[name];
  }
  CHECK(compared > count * 3 / 4);
  for (const char* name : {"basis", "scaling", "relabelling", "public-coins", "linear"})
    CHECK(uses[name] > count / 100);
}

TEST_CASE("if any one breaking step is overlooked, a random protocol comes out wrong", "[codes][long]") {
  std::vector<BreakingStep> needed{
      BreakingStep::reads_v,   BreakingStep::decoder,     BreakingStep::rows,
      BreakingStep::matrix,    BreakingStep::order,       BreakingStep::opposite_sides,
      BreakingStep::dual_side, BreakingStep::late_reject, BreakingStep::nonlinear};
  for (std::uint64_t seed = 0; seed < 2000 && !needed.empty(); ++seed) {
    const Cell cell = random_cell(seed);
    if (const auto plain = plain_verdict(cell))
      std::erase_if(needed, [&](BreakingStep cause) { return goes_wrong_without(cause, cell, *plain); });
  }
  for (const BreakingStep cause : needed) FAIL_CHECK("not needed: " << description_of(cause));
  CHECK(needed.empty());
}

TEST_CASE("a drawn code takes one side, for all that is made of it", "[codes]") {
  require_trap(BreakingStep::opposite_sides, {.scaling = true}, {3, 2, 1, 5},
               [](const CodeDemand& demand, CodeCoins& coins) {
                 const Code M = coins.subcode(demand.inside.space(), demand.L);
                 return M == demand.code && M == demand.code.dual() ? demand.code : demand.messages.space();
               });
}

TEST_CASE("a rejection after the demand reweighs the masks", "[codes]") {
  require_trap(BreakingStep::late_reject, {.public_coins = true, .linear = true}, {3, 2, 1, 3},
               [](const CodeDemand& demand, CodeCoins& coins) {
                 const Code M = mask_of(demand, coins);
                 const Code sum = demand.code + M;
                 const Code word = coins.subcode(sum, 1);
                 if (!(demand.inside <= word.support())) coins.reject();
                 return sum;
               });
}

TEST_CASE("a step that only monomial maps commute with breaks linear", "[codes]") {
  require_trap(BreakingStep::nonlinear, {.linear = true}, {3, 2, 1, 3},
               [](const CodeDemand& demand, CodeCoins& coins) {
                 const Code sum = demand.code + mask_of(demand, coins);
                 return demand.code.is_mds() ? demand.code : sum;
               });
  const auto meets_one_message = [](const CodeDemand& demand, CodeCoins& coins) {
    const Code sum = demand.code + mask_of(demand, coins);
    const Code one = coins.subset(demand.messages, 1).space();
    return one <= demand.code ? demand.messages.space() : sum;
  };
  const Cell cell{protocol_on_codes({.name = "trap"}, meets_one_message), {3, 2, 1, 3}};
  Symmetries used;
  CHECK(reduced_difference(cell, verify(cell, {.engine = Engine::exhaustive}), &used).empty());
  CHECK_FALSE(used.linear);
}

TEST_CASE("one MDS mask represents all only if nothing tells them apart", "[codes]") {
  require_trap(BreakingStep::examines_mask, {}, {3, 2, 1, 7}, [](const CodeDemand& demand, CodeCoins& coins) {
    const Code M = mask_of(demand, coins);
    return M <= M.dual() ? demand.code : demand.code + M;
  });
  const auto meets_a_code_first = [](const CodeDemand& demand, CodeCoins& coins) {
    const Code A = coins.code(demand.messages, 1);
    if (A != A.dual()) coins.reject();
    const Code same = (demand.code + A) & A;
    return same == mask_of(demand, coins) ? demand.messages.space() : demand.code;
  };
  require_trap(BreakingStep::examines_mask, {}, {2, 1, 1, 4}, meets_a_code_first);
}

TEST_CASE("an echelon form among random bases shows more than its code", "[codes]") {
  const auto mixed = [](const CodeDemand& demand, CodeCoins&) {
    const Code all = demand.messages.space();
    return demand.inside.columns()[0] == 0 ? CodeQuery::in_echelon_form(all) : CodeQuery(all);
  };
  const Shape shape{2, 1, 1, 3};
  CHECK(verify({protocol_on_codes({.name = "mixed"}, mixed), shape}).joint_privacy == Finding::fails);
  const Cell declared{protocol_on_codes({.name = "mixed", .view = View::code}, mixed), shape};
  for (const Engine engine : {Engine::exhaustive, Engine::reduced, Engine::sample})
    CHECK(mentions(error_of([&] { verify(declared, {.engine = engine}); }), "its entries say more"));
}

TEST_CASE("the backward search sees a rare rejection after a mask that does not fit", "[codes]") {
  using Rows = std::vector<std::vector<Element>>;
  struct Rare final : Protocol {
    using Protocol::Protocol;
    std::optional<Masks> masks(const Shape& shape, Coins& coins) const override {
      const bool is_rare = coins.pick(5000) == 4321;
      return Masks{Matrix(shape.field(), is_rare ? Rows{{0, 0, 1}} : Rows{{1, 0, 0}, {0, 1, 0}})};
    }
    Query query(const Demand& demand, const Masks& masks, Coins& coins) const override {
      if (masks[0].rows() == 1 && demand.W[0] == 1) coins.reject();
      return {row_space(stack(demand.U, masks[0])), Basis::random};
    }
  };
  const Cell cell{std::make_shared<Rare>(Traits{.name = "rare", .contains_demand = true}), {3, 1, 1, 2}};
  const Query seen(Matrix(cell.shape.field(), Rows{{1, 0, 0}, {0, 1, 0}}));
  const Budget budget(Limits{});
  CHECK(posterior_of(Positions{0}, std::vector{seen}, cell, budget) ==
        std::vector{Probability(4999, 9999), Probability(5000, 9999), Probability(0)});
}

TEST_CASE("linear serves masks that meet the support, several masks, and subcodes", "[codes]") {
  const std::vector<CodeFunction> private_ones{
      [](const CodeDemand& d, CodeCoins& coins) {
        return d.code + coins.grs_code(d.messages, d.K - d.D + 1);
      },
      [](const CodeDemand& d, CodeCoins& coins) { return d.code + coins.mds_code(d.messages, d.D).dual(); },
      [](const CodeDemand& d, CodeCoins& coins) {
        const Code M = mask_of(d, coins);
        const Code part = coins.subcode(M, 1);
        return std::vector{coins.subcode(d.code, 1) + part + M, part, d.code + M};
      },
      [](const CodeDemand& d, CodeCoins& coins) {
        if (coins.pick(3) == 0) coins.abort();
        return coins.pick(2) == 0 ? d.messages.space() : d.code + mask_of(d, coins);
      }};
  for (const CodeFunction& function : private_ones) {
    for (const Shape& shape : {Shape{4, 3, 1, 4}, {4, 2, 1, 4}, {3, 2, 2, 3}}) {
      const Cell cell{protocol_on_codes({.name = "masked"}, function), shape};
      Symmetries used;
      CHECK(reduced_difference(cell, verify(cell, {.engine = Engine::exhaustive}), &used).empty());
      CHECK(used.linear);
    }
    CHECK(verify({protocol_on_codes({.name = "masked"}, function), {8, 6, 3, 8}}).joint_privacy ==
          Finding::holds);
  }
}

TEST_CASE("one support gives the number of queries that the whole table gives", "[codes]") {
  const auto without_linear =
      protocol_on_codes({.name = "tabled"}, [](const CodeDemand& demand, CodeCoins& coins) {
        return demand.code.dual().dual() + coins.grs_code(demand.messages, demand.K - demand.D);
      });
  const Shape shape{7, 4, 2, 9};
  const Verdict counted = verify({builtin_protocol("augmented"), shape});
  const Verdict tabled = verify({without_linear, shape});
  CHECK((counted.symmetries.linear && !tabled.symmetries.linear && tabled.queries.has_value()));
  require_same_figures(counted, tabled, result_columns());
}

TEST_CASE("sampling reaches a large cell that linear serves, and still never says that privacy holds",
          "[codes]") {
  const Verdict verdict = verify({builtin_protocol("augmented"), {12, 6, 3, 13}}, {.engine = Engine::sample});
  CHECK(verdict.examined == 100U);
  CHECK(verdict.joint_privacy == Finding::unknown);
  CHECK_FALSE(verdict.limit);
  CHECK(sampling_may_reach({builtin_protocol("mds"), {8, 7, 3, 101}}));
  CHECK_FALSE(sampling_may_reach({builtin_protocol("mds"), {12, 4, 1, 101}}));
  CHECK_FALSE(sampling_may_reach({builtin_protocol("augmented"), {12, 6, 3, 13}, "I"}));
}

TEST_CASE("a broken symmetry names its line, and a declaration is assumed only where it is needed",
          "[codes]") {
  const int line = __LINE__ + 2;
  const auto sorted = [](const CodeDemand& demand, CodeCoins& /*coins*/) {
    return demand.inside.columns().size() == demand.D ? demand.messages.space() : demand.code;
  };
  const Options reduced{.engine = Engine::reduced};
  const Verdict proved = verify({protocol_on_codes({.name = "mine"}, sorted), {4, 2, 1, 3}}, reduced);
  CHECK(proved.symmetries.str() == "basis scaling");
  REQUIRE(proved.forfeits.size() == 1);
  CHECK(proved.forfeits[0].lost.str() == "relabelling");
  CHECK(proved.forfeits[0].file.ends_with("planner_test.cpp"));
  CHECK(proved.forfeits[0].line == line);
  const Verdict helped = verify(
      {protocol_on_codes({.name = "mine", .symmetries = {true, true, true}}, sorted), {4, 2, 1, 3}}, reduced);
  CHECK(helped.symmetries.str() == "basis scaling relabelling");
  CHECK(helped.assumed.str() == "relabelling");
}

TEST_CASE("the built-in protocols on codes assume nothing", "[codes]") {
  for (const char* name : {"mds", "augmented", "pir", "direct"}) {
    for (const Shape& shape : all_shapes(4, {2, 3, 5})) {
      const Verdict verdict = verify({builtin_protocol(name), shape}, {.engine = Engine::reduced});
      CHECK(verdict.assumed == Symmetries{});
    }
  }
  CHECK(verify({builtin_protocol("grs"), {5, 3, 2, 5}}).assumed.str() == "basis scaling relabelling");
}

}  // namespace jplt::test
