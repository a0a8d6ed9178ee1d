#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("the field laws hold for every small q, every prime power, and large primes", "[models]") {
  std::vector<std::uint64_t> orders{65521, 4294967311, (std::uint64_t{1} << 61) - 1,
                                    (std::uint64_t{1} << 62) - 57};
  for (std::uint64_t q = 2; q <= 257; ++q) {
    if (!Field::is_served(q)) continue;
    orders.push_back(q);
    for (std::uint64_t power = q * q; Field::of(q).is_prime() && power <= 65536; power *= q)
      orders.push_back(power);
  }
  RandomCoins coins(1);
  for (const std::uint64_t q : orders) {
    const Field& f = Field::of(q);
    bool lawful = true;
    for (int i = 0; i < 200; ++i) {
      const Element a = coins.pick(q);
      const Element b = coins.pick(q);
      const Element c = coins.pick(q);
      lawful = lawful && f.add(a, b) == f.add(b, a) && f.mul(a, b) == f.mul(b, a) && f.add(a, 0) == a &&
               f.mul(a, 1) == a && f.add(f.add(a, b), c) == f.add(a, f.add(b, c)) &&
               f.mul(f.mul(a, b), c) == f.mul(a, f.mul(b, c)) &&
               f.mul(a, f.add(b, c)) == f.add(f.mul(a, b), f.mul(a, c)) && f.add(a, f.neg(a)) == 0 &&
               (a == 0 || f.mul(a, f.inv(a)) == 1) && f.pow(a, q) == a;
    }
    CAPTURE(q);
    CHECK(lawful);
  }
}

TEST_CASE("elements are numbered by the Conway polynomials of Luebeck's table", "[models]") {
  const std::map<std::uint64_t, std::vector<Element>> table{
      {4, {1, 1, 1}},
      {8, {1, 1, 0, 1}},
      {9, {2, 2, 1}},
      {16, {1, 1, 0, 0, 1}},
      {25, {2, 4, 1}},
      {27, {1, 2, 0, 1}},
      {32, {1, 0, 1, 0, 0, 1}},
      {49, {3, 6, 1}},
      {64, {1, 1, 0, 1, 1, 0, 1}},
      {81, {2, 0, 0, 2, 1}},
      {256, {1, 0, 1, 1, 1, 0, 0, 0, 1}},
      {65536, {1, 0, 1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1}}};
  for (const auto& [q, polynomial] : table) {
    const Field& f = Field::of(q);
    Element value = 0;
    for (std::size_t i = 0; i < polynomial.size(); ++i)
      value = f.add(value, f.mul(polynomial[i], f.pow(f.characteristic(), i)));
    CHECK(value == 0);
  }
}

TEST_CASE("an order that is no prime power is refused", "[models]") {
  for (const std::uint64_t q : {0ULL, 1ULL, 6ULL, 100ULL, 3215031751ULL, 1ULL << 62})
    CHECK_THROWS_AS(Field::of(q), InputError);
  CHECK_THROWS_AS(Field::of(7).inv(0), InputError);
}

}  // namespace jplt::test
