#include "models/setting.hpp"

#include <fmt/format.h>

#include "models/algebra/counting.hpp"
#include "models/base/errors.hpp"

namespace jplt {

void Shape::validate() const {
  if (L < 1) throw InputError("L must be at least 1");
  if (L > D)
    throw InputError(
        fmt::format("L = {} is more than D = {}: D messages have at most D independent combinations", L, D));
  if (D > K)
    throw InputError(
        fmt::format("D = {} is more than K = {}: the support is a subset of the messages", D, K));
  Field::of(q);
}

std::string Shape::str() const { return fmt::format("K={} D={} L={} q={}", K, D, L, q); }

void Setting::validate() const {
  shape.validate();
  const auto [N, T, M] = parties;
  if (N < 1 || N > most_servers)
    throw InputError(fmt::format("N = {}: there must be 1 to {} servers", N, most_servers));
  if (T < 1) throw InputError("T must be at least 1: each server sees its own query");
  if (T > N)
    throw InputError(
        fmt::format("T = {} is more than N = {}: the colluding servers are among the servers", T, N));
  if (M > shape.K - shape.D) {
    throw InputError(
        fmt::format("D + M = {} + {} is more than K = {}: the known messages lie outside the support",
                    shape.D, M, shape.K));
  }
}

std::string Setting::str() const {
  std::string text = shape.str();
  if (parties.servers > 1) text += fmt::format(" N={} T={}", parties.servers, parties.colluding);
  if (parties.known > 0) text += fmt::format(" M={}", parties.known);
  return text;
}

Count Setting::supports() const { return binomial(shape.K, shape.D); }

// docs/concepts.md names the source of each formula.
std::optional<Fraction> Setting::capacity() const {
  const auto [K, D, L, q] = shape;
  const auto [N, T, M] = parties;
  if (N == 1 && M == 0) return Fraction(L, K - D + L);
  if (D > 1 || (N > 1 && M > 0)) return std::nullopt;
  if (N == 1) return Fraction(1, (K + M) / (M + 1));
  const Fraction share(T, N);
  return T == N ? Fraction(1, K) : (1 - share) / (1 - share.pow(K));
}

}  // namespace jplt
