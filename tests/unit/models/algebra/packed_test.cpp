#include "models/algebra/counting.hpp"
#include "models/codes/padded.hpp"
#include "models/grs.hpp"
#include "models/mds.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

std::vector<const Field*> byte_fields() {
  std::vector<const Field*> fields;
  for (std::uint64_t q = 2; q <= 256; ++q) {
    if (Field::is_served(q)) fields.push_back(&Field::of(q));
  }
  return fields;
}

std::size_t scalar_rank(Matrix a) { return reduce_scalar(a); }

bool is_mds_by_definition(const Matrix& a) {
  Positions chosen = run_of(0, a.rows());
  do {
    if (scalar_rank(take_columns(a, chosen)) < a.rows()) return false;
  } while (next_subset(chosen, a.columns()));
  return true;
}

}  // namespace

TEST_CASE("the kernels get every sum and product of every field up to 256", "[models]") {
  for (const Field* f : byte_fields()) {
    for (Element first = 0; first < f->order(); first += 16) {
      Matrix rows(*f, 2, 16);
      for (std::size_t j = 0; j < 16; ++j) {
        rows.set(0, j, (first + j) % f->order());
        rows.set(1, j, 1);
      }
      bool agree = true;
      for (Element c = 0; c < f->order(); ++c) {
        const Matrix factors(*f, {{c, 0}, {1, c}});
        agree = agree && factors * rows == multiply_scalar(factors, rows);
      }
      REQUIRE(agree);
    }
  }
}

TEST_CASE("the kernels agree with their scalar twins in every field up to 256", "[models]") {
  RandomCoins coins(7);
  for (const Field* f : byte_fields()) {
    CAPTURE(f->order());
    for (int round = 0; round < 40; ++round) {
      const Matrix a = sparse_matrix(*f, coins.pick(18), 1 + coins.pick(17), coins);
      Matrix plain = a;
      const std::size_t found = reduce_scalar(plain);
      REQUIRE(row_space(a) == take_rows(plain, 0, found));
      REQUIRE(dual(a) == dual_scalar(a));

      const std::size_t height = 1 + coins.pick(17);
      const Matrix T = round % 4 == 0 ? Matrix::identity(*f, height, a.rows())
                                      : sparse_matrix(*f, height, a.rows(), coins);
      Matrix b = multiply_scalar(T, a);
      REQUIRE(T * a == b);
      REQUIRE(is_product(T, a, b));
      REQUIRE(spans(a, b));
      REQUIRE(!is_product(T, a, take_rows(b, 0, b.rows() - 1)));
      const std::size_t i = coins.pick(b.rows());
      const std::size_t j = coins.pick(b.columns());
      b.set(i, j, f->add(b(i, j), 1));
      REQUIRE(!is_product(T, a, b));
      REQUIRE(spans(a, b) == (scalar_rank(stack(a, b)) == found));

      if (b(i, j) == 0) continue;
      Matrix cleared = b;
      pivot(cleared, 0, b.rows(), i, j);
      Matrix step = Matrix::identity(*f, b.rows(), b.rows());
      for (std::size_t k = 0; k < b.rows(); ++k)
        step.set(k, i, f->div(k == i ? 1 : f->neg(b(k, j)), b(i, j)));
      REQUIRE(cleared == multiply_scalar(step, b));
    }
  }
}

TEST_CASE("a set of messages cuts, fills and dualises as the list of its members does", "[models][kernels]") {
  RandomCoins coins(9);
  for (const std::uint64_t q : {2U, 9U, 13U, 31U, 256U, 257U}) {
    for (int round = 0; round < 200; ++round) {
      const std::size_t width = round % 20 == 0 ? 60 + coins.pick(140) : 1 + coins.pick(17);
      const Matrix code = sparse_matrix(Field::of(q), coins.pick(18), width, coins);
      Positions members = coins.shuffle(width);
      members.resize(coins.pick(width + 1));
      std::ranges::sort(members);
      const MessageSet on(width, members);
      const MessageSet off = MessageSet::all(width) - on;
      REQUIRE(on.members() == members);
      REQUIRE(off.members() == complement(members, width));
      REQUIRE(off.size() == width - members.size());
      REQUIRE(((on | off) == on) == (members.size() == width));
      const Matrix part = take_columns(code, members);
      REQUIRE(padded::cut(code, on) == part);
      REQUIRE(padded::dual(code, on) == spread(dual_scalar(part), members, width));
      Matrix filled = padded::widen(padded::cut(code, off), off, width);
      padded::fill(filled, on, part);
      REQUIRE(filled == code);
    }
  }
}

TEST_CASE("is_mds agrees with its definition on Reed-Solomon codes with one entry changed",
          "[models][kernels]") {
  RandomCoins coins(8);
  std::array<int, 2> answers{};
  for (const Field* f : byte_fields()) {
    for (int round = 0; round < 20; ++round) {
      const std::size_t n = 1 + coins.pick(std::min<std::uint64_t>(f->order(), 16));
      const std::size_t k = 1 + coins.pick(n <= 9 ? n : 3);
      Matrix a = grs_generator(*f, {coins.nonzero(*f, n), coins.distinct(f->order(), n)}, k);
      REQUIRE(is_mds(a));
      REQUIRE(is_mds(dual(a)));
      const std::size_t i = coins.pick(k);
      const std::size_t j = coins.pick(n);
      a.set(i, j, coins.pick(f->order()));
      const bool expected = is_mds_by_definition(a);
      REQUIRE(is_mds(a) == expected);
      if (rank(a) == k) REQUIRE(is_mds(dual(a)) == expected);
      ++answers.at(expected ? 1 : 0);
    }
  }
  CHECK(std::min(answers[0], answers[1]) > 100);
}

}  // namespace jplt::test
