#include "verifier/input/real_product.hpp"
#include "models/algebra/linear.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

std::string random_decimal(Coins& coins, std::uint64_t most_digits, int exponent) {
  std::string text = coins.pick(2) == 0 ? "-0." : "0.";
  for (std::uint64_t n = 1 + coins.pick(most_digits); n > 0; --n) text += std::to_string(coins.pick(10));
  return text + 'e' + std::to_string(exponent - static_cast<int>(coins.pick(3)));
}

Dataset dataset_of(const std::string& text) {
  return {[text] { return Lines::of_text(text, "X.csv"); }, false, [] {}};
}

Matrix table_of(const Dataset& data, const Dataset::Encoding& encoding) {
  Matrix X;
  data.read(encoding, {}, data.samples(), [&](const Dataset::Batch& batch) { X = batch.X; });
  return X;
}

}  // namespace

TEST_CASE("a real product is the one in fractions, exactly or within its bound", "[files]") {
  RandomCoins coins(21);
  std::array<int, 3> kinds{};  // exact in one part, exact in several, rounded
  for (int trial = 0; trial < 300; ++trial) {
    const std::size_t D = 1 + coins.pick(4);
    const std::uint64_t x_digits = std::array{3U, 19U, 50U}.at(coins.pick(3));
    const std::uint64_t v_digits = coins.pick(2) == 0 ? 2 : 17;
    const std::uint64_t spread = coins.pick(3) == 0 ? 40 : 2;
    std::vector<int> scales;
    Positions support;
    FractionRows V(2);
    for (std::size_t j = 0; j < D; ++j) {
      scales.push_back(static_cast<int>(coins.pick(spread)) - static_cast<int>(spread / 2));
      support.push_back(j);
      for (auto& row : V)
        row.push_back(*Fraction::parse(random_decimal(coins, v_digits, 2)) / (trial % 7 == 0 ? 3 : 1));
    }
    std::string text;
    FractionRows samples(4);
    for (auto& sample : samples) {
      for (std::size_t j = 0; j < D; ++j) {
        const std::string number = random_decimal(coins, x_digits, scales[j]);
        sample.push_back(*Fraction::parse(number));
        text += number + (j + 1 < D ? ',' : '\n');
      }
    }
    CAPTURE(text, V);
    const Dataset data = dataset_of(text);
    const RealProduct product(data, support, V);
    const Matrix Z = product.V() * table_of(data, product.encoding(false));
    ++kinds.at(!product.is_exact() ? 2 : product.encoding(false).parts > 1 ? 1 : 0);
    Fraction reach;
    for (std::size_t l = 0; l < V.size(); ++l) {
      for (std::size_t n = 0; n < samples.size(); ++n) {
        Fraction plain;
        for (std::size_t j = 0; j < D; ++j) {
          plain += V[l][j] * samples[n][j];
          reach = std::max(reach, (V[l][j] * samples[n][j]).abs());
        }
        const Fraction error = (Fraction::parse(product.print(Z, l, n)).value() - plain).abs();
        REQUIRE(error <= (product.is_exact() ? 0 : Fraction::of_double(product.error_bound())));
      }
    }
    REQUIRE(product.error_bound() <= reach.to_double() * 1e-8);
  }
  CHECK(std::ranges::min(kinds) > 10);
}

TEST_CASE("the server's table is the same whatever is asked", "[files]") {
  const Dataset data = dataset_of("3.14159265358979,2\n-0.5,7\n");
  const RealProduct exact(data, {1}, {{1}});
  const RealProduct rounded(data, {0, 1}, {{Fraction(1, 3), 5}});
  const Matrix X = table_of(data, exact.encoding(true));
  CHECK(X == table_of(data, rounded.encoding(true)));
  CHECK(X == table_of(data, rounded.encoding(false)));
  CHECK(decode_decimal(X(0, 0), 6) == "3.141592");
  CHECK(decode_decimal(X(0, 1), 6) == "6.535897");
  CHECK(decode_decimal(X(0, 2), 6) == "9");
}

}  // namespace jplt::test
