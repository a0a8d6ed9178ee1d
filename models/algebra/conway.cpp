#include "models/algebra/conway.hpp"

#include <map>

#include "models/base/errors.hpp"

namespace jplt {
namespace {

using Polynomial = std::vector<std::uint64_t>;

std::uint64_t order_of(std::uint64_t p, std::size_t degree) {
  std::uint64_t q = 1;
  for (std::size_t i = 0; i < degree; ++i) q *= p;
  return q;
}

/// Polynomials over GF(p) modulo a monic one.
struct Residues {
  std::uint64_t p;
  Polynomial modulus;

  [[nodiscard]] Polynomial reduce(Polynomial a) const {
    const std::size_t m = modulus.size() - 1;
    for (std::size_t i = a.size(); i-- > m;) {
      const std::uint64_t lead = p - a[i] % p;
      for (std::size_t j = 0; j <= m; ++j) a[i - m + j] += lead * modulus[j];
    }
    a.resize(m);
    for (auto& c : a) c %= p;
    return a;
  }

  [[nodiscard]] Polynomial times(const Polynomial& a, const Polynomial& b) const {
    Polynomial c(a.size() + b.size());
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < b.size(); ++j) c[i + j] += a[i] * b[j];
    }
    return reduce(c);
  }

  [[nodiscard]] Polynomial x_to(std::uint64_t exponent) const {
    Polynomial result = reduce({1});
    for (Polynomial square = reduce({0, 1}); exponent != 0; exponent /= 2, square = times(square, square)) {
      if (exponent % 2 == 1) result = times(result, square);
    }
    return result;
  }

  [[nodiscard]] bool is_root(const Polynomial& point, const Polynomial& f) const {
    Polynomial value = reduce({0});
    for (std::size_t i = f.size(); i-- > 0;) {
      value = times(value, point);
      value[0] = (value[0] + f[i]) % p;
    }
    return value == reduce({0});
  }

  [[nodiscard]] bool x_has_order(std::uint64_t order) const {
    const Polynomial one = reduce({1});
    if (x_to(order) != one) return false;
    for (std::uint64_t prime = 2, rest = order; rest > 1; ++prime) {
      if (rest % prime == 0 && x_to(order / prime) == one) return false;
      while (rest % prime == 0) rest /= prime;
    }
    return true;
  }
};

}  // namespace

Polynomial conway_polynomial(std::uint64_t p, std::size_t degree) {
  const std::uint64_t q = order_of(p, degree);
  std::map<std::uint64_t, Polynomial> subfields;
  for (std::size_t d = 1; d < degree; ++d) {
    if (degree % d == 0) subfields[(q - 1) / (order_of(p, d) - 1)] = conway_polynomial(p, d);
  }
  // Conway's order reads the coefficients from the top down, with alternating signs.
  for (std::uint64_t rank = 1; rank < q; ++rank) {
    Residues ring{p, Polynomial(degree + 1, 1)};
    for (std::uint64_t i = 0, rest = rank; i < degree; ++i, rest /= p) {
      ring.modulus[i] = (degree - i) % 2 == 0 ? rest % p : (p - rest % p) % p;
    }
    bool fits = true;
    for (const auto& [exponent, f] : subfields) fits = fits && ring.is_root(ring.x_to(exponent), f);
    if (fits && ring.x_has_order(q - 1)) return ring.modulus;
  }
  throw InternalError("no Conway polynomial was found");
}

std::vector<std::uint16_t> conway_powers(std::uint64_t p, std::size_t degree) {
  const Residues ring{p, conway_polynomial(p, degree)};
  std::vector<std::uint16_t> powers(order_of(p, degree) - 1);
  Polynomial power = ring.reduce({1});
  for (auto& element : powers) {
    for (std::size_t i = degree; i-- > 0;) element = static_cast<std::uint16_t>(element * p + power[i]);
    power = ring.times(power, {0, 1});
  }
  return powers;
}

}  // namespace jplt
