#include "simulator/execution/product.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the blocked product agrees with its scalar twin, also on the largest entries",
          "[models][kernels][threads]") {
  RandomCoins coins(6);
  for (const std::uint64_t q : {2ULL, 251ULL, 256ULL, 65521ULL, 65536ULL, 4194301ULL, 2147483647ULL,
                                17592186044399ULL, (1ULL << 61) - 1, (1ULL << 62) - 57}) {
    const Field& f = Field::of(q);
    for (const auto& [inner, columns] : {std::pair<std::size_t, std::size_t>(30, 530), {2100, 17}}) {
      Matrix a = random_matrix(f, 3, inner, coins);
      Matrix b = random_matrix(f, inner, columns, coins);
      for (std::size_t k = 0; k < inner; ++k) {
        a.set(0, k, q - 2);
        b.set(k, 0, q - 2);
      }
      CAPTURE(q, inner);
      CHECK((product(a, b) == multiply_scalar(a, b)));
    }
  }
}

TEST_CASE("a tall matrix is multiplied in parts", "[models][kernels]") {
  RandomCoins coins(7);
  for (const std::uint64_t q : {65521ULL, (1ULL << 61) - 1}) {
    const Matrix a = random_matrix(Field::of(q), 1100, 30, coins);
    const Matrix b = random_matrix(Field::of(q), 30, 40, coins);
    CHECK((product(a, b) == multiply_scalar(a, b)));
  }
}

}  // namespace jplt::test
