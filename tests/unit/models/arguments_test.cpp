// Each function that a protocol can call gives an argument its mathematical meaning, or refuses it.
#include <atomic>
#include <cmath>

#include "models/base/wide.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"
#include "tests/unit/refusals.hpp"

namespace jplt::test {
namespace {

/// What `K - D - 1` gives if K = D.
constexpr std::size_t wrapped = SIZE_MAX;
constexpr const char* found_wrapped = "(which is -1 as an unsigned number)";

}  // namespace

TEST_CASE("a number of any type keeps its value in a field", "[models]") {
  for (const std::uint64_t q : {2U, 7U, 257U, 65537U}) {
    const Field& f = Field::of(q);
    const auto p = static_cast<std::int64_t>(q);
    const auto residue = [&](std::int64_t n) { return static_cast<Element>((n % p + p) % p); };
    for (const std::int64_t a : {-70000, -257, -7, -1, 0, 1, 6, 7, 256, 300, 70000}) {
      CHECK(f.neg(a) == residue(-a));
      CHECK(f.pow(a, 3) == residue(a * a * a));
      CHECK(Pad(f, a).value() == residue(a));
      for (const int b : {-1000, -1, 1, 1000}) {
        CHECK(f.add(a, b) == residue(a + b));
        CHECK(f.sub(a, b) == residue(a - b));
        CHECK(f.mul(static_cast<double>(a), b) == residue(a * b));
        CHECK((b * Pad(f, a) - b).value() == residue(a * b - b));
        if (residue(b) != 0) CHECK(f.mul(f.div(a, b), b) == residue(a));
      }
    }
    CHECK(f.element(INT64_MIN) == residue(INT64_MIN));
  }
  const Field& f = Field::of(7);
  enum Plain { three = 3 };
  const std::atomic<int> shared = -1;
  std::vector<bool> bits{true};
  CHECK(f.add(three, shared) == 2);
  CHECK(f.add(bits[0], true) == 2);
  CHECK(f.add(std::int8_t{-1}, std::uint8_t{255}) == 2);
  const std::function<Element(Element, Element)> add = std::bind_front(&Field::add, &f);
  const std::function<Positions(std::size_t, std::size_t)> positions = run_of;
  CHECK(add(4, 5) == 2);
  CHECK(positions(3, 1) == Positions{3});
  CHECK(f.add({}, Wide{3} * 5) == 1);
  CHECK(f.pow(3, -2) == 4);
  CHECK(Field::of(9).mul(Field::of(9).pow(5, -1), 5) == 1);
  CHECK(Matrix(f, std::ceil(1.5), three) == Matrix(f, 2, 3));
  CHECK(run_of(bits[0], std::pow(2, 1)) == Positions{1, 2});
  CHECK(scale_columns(Matrix(f, Rows{{1, 2}}), {8, 10}) == Matrix(f, Rows{{1, 6}}));
  CHECK(grs_generator(f, {{8, 1}, {9, 3}}, 2) == Matrix(f, Rows{{1, 1}, {2, 3}}));
  static_assert(!std::is_constructible_v<Fraction, double> &&
                !std::is_constructible_v<Fraction, double, int>);
  static_assert(!std::is_convertible_v<Fraction, IntegerArgument> &&
                !std::is_convertible_v<Pad, SizeArgument>);
}

TEST_CASE("a number that is no element is refused wherever an element is taken", "[models]") {
  const auto check_everywhere = [](const Field& f, auto x, const char* words) {
    Matrix a(f, 1, 1);
    const Pad pad(f, 1);
    check_refusals(
        {REFUSAL(words, f.add(x, 1)), REFUSAL(words, f.add(1, x)),       REFUSAL(words, f.sub(x, 1)),
         REFUSAL(words, f.sub(1, x)), REFUSAL(words, f.mul(x, 0)),       REFUSAL(words, f.mul(0, x)),
         REFUSAL(words, f.div(x, 1)), REFUSAL(words, f.div(1, x)),       REFUSAL(words, f.neg(x)),
         REFUSAL(words, f.inv(x)),    REFUSAL(words, f.pow(x, 0)),       REFUSAL(words, a.set(0, 0, x)),
         REFUSAL(words, Pad(f, x)),   REFUSAL(words, x * pad),           REFUSAL(words, pad * x),
         REFUSAL(words, x + pad),     REFUSAL(words, pad + x),           REFUSAL(words, x - pad),
         REFUSAL(words, pad - x),     REFUSAL(words, Pad(f).add(x, pad))});
    if constexpr (std::is_same_v<decltype(x), Element>) {
      check_refusals({REFUSAL(words, Matrix(f, Rows{{x}})), REFUSAL(words, row_matrix(f, {x})),
                      REFUSAL(words, scale_columns(a, {x})), REFUSAL(words, grs_generator(f, {{x}, {0}}, 1)),
                      REFUSAL(words, grs_generator(f, {{1}, {x}}, 1)),
                      REFUSAL(words, dual_pair(f, {{x}, {0}})), REFUSAL(words, dual_pair(f, {{1}, {x}}))});
    }
  };
  for (const std::uint64_t q : {7U, 9U, 257U, 1024U}) {
    const Field& f = Field::of(q);
    check_everywhere(f, 0.5, "expected a whole number of at most 64 bits, found 0.5");
    check_everywhere(f, std::nan(""), "found nan");
    check_everywhere(f, 1e30, "found 1e+30");
    check_everywhere(f, Element{wrapped}, found_wrapped);
    if (f.is_prime()) continue;
    check_everywhere(f, -1, "found -1");
    check_everywhere(f, q, q == 9 ? "expected an element of GF(9), from 0 to 8, found 9" : "found 1024");
  }
}

TEST_CASE("sizes, positions and fields that do not fit are refused", "[models]") {
  const Field& f = Field::of(5);
  Matrix a(f, Rows{{0, 2, 3}, {1, 1, 4}});
  Matrix wide(f, 2, 4);
  const Matrix other(Field::of(7), 2, 3);
  const Matrix none;
  const Budget& budget = Budget::unlimited();
  check_refusals({
      REFUSAL("found 2.5", Field::of(2.5)),
      REFUSAL("q = -5 is not a prime power", Field::of(-5)),
      REFUSAL("0 has no inverse", f.div(1, 5)),
      REFUSAL("0 has no inverse", f.pow(0, -1)),
      REFUSAL("found 0.5", f.pow(4, 0.5)),
      REFUSAL(found_wrapped, f.pow(2, wrapped)),
      REFUSAL("not negative, found -1", Fraction(2).pow(-1)),
      REFUSAL("expected a finite number", Fraction::of_double(HUGE_VAL)),
      REFUSAL("row 2: expected 2 entries, found 1", Matrix(f, Rows{{1, 2}, {1}})),
      REFUSAL("not negative, found -1", Matrix(f, 0, -1)),
      REFUSAL("found 1.5", Matrix(f, 1.5, 2)),
      REFUSAL(found_wrapped, Matrix(f, wrapped, 0)),
      REFUSAL(found_wrapped, Matrix::identity(f, 1, wrapped)),
      REFUSAL("row 2, column 0 is outside a 2 by 3 matrix over GF(5)", a(2, 0)),
      REFUSAL("row 0, column -1 is outside", a(0, -1)),
      REFUSAL("row 0, column 3 is outside", a.set(0, 3, 1)),
      REFUSAL("row 2, column 0 is outside", a.set(2, 0, 1)),
      REFUSAL("expected an element of GF(5), from 0 to 4, found 5", a.set(0, 0, 5)),
      REFUSAL("from 0 to 4, found 257", a.set(0, 0, 257)),
      REFUSAL("from 0 to 4, found -1", a.set(0, 0, -1)),
      REFUSAL("row 2 is outside", a.row(2)),
      REFUSAL("column 3 is outside", a.column(3)),
      REFUSAL("cannot keep 3 rows", a.keep_rows(3)),
      REFUSAL("cannot stack a 2 by 3 matrix over GF(5) on a 2 by 4", stack(a, wide)),
      REFUSAL("GF(7): expected one field", stack(a, other)),
      REFUSAL("a Matrix() of no size and no field", stack(none, a)),
      REFUSAL("a Matrix() of no size and no field", a * none),
      REFUSAL("expected a field", none.field().add(0, 0)),
      REFUSAL("GF(7): expected one field", beside(a, other)),
      REFUSAL("equally many rows", beside(a, transpose(a))),
      REFUSAL("cannot take 2 rows after the first 1 of 2", take_rows(a, 1, 2)),
      REFUSAL(found_wrapped, take_rows(a, wrapped, 2)),
      REFUSAL("column 3 is outside", take_columns(a, {3})),
      REFUSAL("cannot spread 3 columns over 2 positions", spread(a, {0, 1}, 4)),
      REFUSAL("column 4 is outside", spread(a, {1, 2, 4}, 4)),
      REFUSAL("found column 1 twice", spread(a, {1, 1, 2}, 4)),
      REFUSAL("found column 70 twice", spread(a, {70, 6, 70}, 100)),
      REFUSAL("found column 0 twice", Demand({0, 1, 0}, a, 4)),
      REFUSAL("expected 2 columns and 4", Spreader({0, 1}, 4)(a, wide)),
      REFUSAL("expected 3 columns and 5", Spreader({0, 1, 4}, 5)(a, wide)),
      REFUSAL("over GF(7)", Spreader({0, 1, 2}, 4)(other, wide)),
      REFUSAL("cannot scale 3 columns by 2 factors", scale_columns(a, {1, 1})),
      REFUSAL(found_wrapped, run_of(0, wrapped)),
      REFUSAL("not negative, found -2", complement({}, -2)),
      REFUSAL("cannot swap rows 0 and 2", swap_rows(a, 0, 2)),
      REFUSAL("within 3 rows", pivot(a, 0, 3, 1, 0)),
      REFUSAL("cannot pivot on row 0 within", pivot(a, 1, 1, 0, 1)),
      REFUSAL("column 3 is outside", pivot(a, 0, 2, 0, 3)),
      REFUSAL("expected a nonzero entry", pivot(a, 0, 2, 0, 0)),
      REFUSAL("expected an echelon form", pivot_columns(a)),
      REFUSAL("cannot multiply a 2 by 3", a * a),
      REFUSAL("GF(7)", transpose(a) * other),
      REFUSAL("GF(7)", multiply_scalar(transpose(a), other)),
      REFUSAL("cannot multiply", is_product(a, a, a)),
      REFUSAL("expected distinct positions", shorten(a, {1, 1})),
      REFUSAL("column 3 is outside", shorten(a, {1, 3})),
      REFUSAL("equally many columns", spans(a, wide)),
      REFUSAL("GF(7)", spans(a, other)),
      REFUSAL("equally many columns", solve_left(a, wide)),
      REFUSAL("GF(7)", solve_left(a, other)),
      REFUSAL("3 multipliers, one for each point of a GRS code; found 2",
              grs_generator(f, {{1, 1}, {0, 1, 2}}, 2)),
      REFUSAL("1 multiplier, one for each point of a GRS code; found 2", dual_pair(f, {{1, 1}, {0}})),
      REFUSAL("not negative, found -1", grs_generator(f, {{1}, {0}}, -1)),
      REFUSAL("expected distinct points", dual_pair(f, {{1, 1}, {2, 7}})),
      REFUSAL("with the multiplier 0", dual_pair(f, {{1, 0}, {2, 3}})),
      REFUSAL("expected an MDS matrix", extending_points(wide, budget)),
      REFUSAL("expected an MDS matrix", extending_sets(Matrix(f, 0, 2), 1, budget, 1e3)),
      REFUSAL("at least one column", extending_sets(Matrix::identity(f, 2, 2), 0, budget, 1e3)),
      REFUSAL("cannot take 1 column after", Columns().matrix(f, 0)),
      REFUSAL("expected a function", make_protocol({.name = "empty"}, {})),
      REFUSAL("expected a function", protocol_on_codes({.name = "empty"}, {})),
  });
  CHECK(a == Matrix(f, Rows{{0, 2, 3}, {1, 1, 4}}));
  CHECK(rank(none) == 0);
  CHECK(least_grs_pair(Matrix(f, 0, 2)).value().points == Elements{0, 1});
}

TEST_CASE("all coins refuse the same impossible draws", "[models]") {
  const Field& f = Field::of(5);
  const Matrix h = Matrix::identity(f, 2, 2);
  const std::vector<Fraction> zeros{0, 0};
  const std::vector<Fraction> negative{2, -1};
  const auto check_plain_draws = [&](auto& coins) {
    check_refusals({
        REFUSAL("a pick among 0 values", coins.pick(0)),
        REFUSAL("a pick among -1 values", coins.pick(-1)),
        REFUSAL("found 2.5", coins.pick(2.5)),
        REFUSAL("no weight is positive", coins.weighted({})),
        REFUSAL("no weight is positive", coins.weighted(zeros)),
        REFUSAL(found_wrapped, coins.nonzero(f, wrapped)),
        REFUSAL("found -1", coins.pads(f, -1)),
        REFUSAL("3 distinct values, and only 2 are left", coins.distinct(4, 3, {0, 1, 1})),
        REFUSAL("found -3", coins.distinct(-3, 1)),
        REFUSAL(found_wrapped, coins.distinct(4, wrapped, {0, 1})),
        REFUSAL(found_wrapped, coins.distinct(4, 1, {wrapped})),
        REFUSAL("found 1.5", coins.shuffle(1.5)),
        REFUSAL(found_wrapped, coins.mds_columns(h, wrapped)),
        REFUSAL("cannot extend a 2 by 1 matrix", coins.mds_columns(Matrix(f, 2, 1), 1)),
    });
  };
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins enumerator(context);
  RandomCoins random(1);
  TapeCoins tape({0});
  Recorder recorder(random);
  for (Coins* coins : std::initializer_list<Coins*>{&enumerator, &random, &tape, &recorder}) {
    check_plain_draws(*coins);
    CHECK_FALSE(coins->mds_columns(Matrix(f, 2, 2), 0));
    CHECK_FALSE(coins->take_rejection());
    check_refusals({REFUSAL("no subspace of dimension 3 in 2", coins->subspace(f, 3, 2)),
                    REFUSAL("found -1", coins->subspace(f, 1, -1)),
                    REFUSAL("the negative weight -1", coins->weighted(negative))});
  }
  const auto on_codes = protocol_on_codes({.name = "draws"}, [&](const CodeDemand& demand, CodeCoins& coins) {
    check_plain_draws(coins);
    check_refusals({
        REFUSAL("asked for 4 messages, of only 3", coins.subset(demand.messages, 4)),
        REFUSAL("found 1.5", coins.subset(demand.messages, 1.5)),
        REFUSAL(found_wrapped, coins.code(demand.messages, wrapped)),
        REFUSAL(found_wrapped, coins.mds_code(demand.messages, wrapped)),
        REFUSAL("found -1", coins.grs_code(demand.messages, -1)),
        REFUSAL("found 0.5", coins.subcode(demand.code, 0.5)),
        REFUSAL("found -1", coins.supercode(demand.code, -1)),
        REFUSAL("are not the code's", demand.code.puncture(demand.messages)),
        REFUSAL("are not the code's", demand.code.shorten(demand.outside)),
    });
    return demand.code;
  });
  RandomCoins fresh(1);
  CHECK_FALSE(on_codes->query(Demand({0, 1}, h, 3), {}, fresh).aborted);
}

}  // namespace jplt::test
