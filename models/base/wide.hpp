// Arithmetic on 128-bit words: products modulo a large prime, and the mixing step of hashes.
#pragma once

#include <cstdint>

namespace jplt {

__extension__ using Wide = unsigned __int128;
__extension__ using SignedWide = __int128;

inline std::uint64_t multiply_mod(std::uint64_t a, std::uint64_t b, std::uint64_t n) {
  return static_cast<std::uint64_t>(Wide{a} * b % n);
}

/// Multiplies many numbers by one factor modulo p < 2^63, with no division (Shoup's method).
class FixedFactor {
 public:
  FixedFactor(std::uint64_t factor, std::uint64_t p)
      : factor_(factor), quotient_(static_cast<std::uint64_t>((Wide{factor} << 64) / p)), p_(p) {}

  std::uint64_t operator()(std::uint64_t x) const {
    const std::uint64_t rest = factor_ * x - static_cast<std::uint64_t>(Wide{quotient_} * x >> 64) * p_;
    return rest >= p_ ? rest - p_ : rest;
  }

 private:
  std::uint64_t factor_, quotient_, p_;
};

/// Stirs `word` into `hash`. Hashes only steer searches and tables: keys are always compared in full.
inline std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  const Wide product = Wide{(hash + 0x2545f4914f6cdd1dULL) ^ word} * 0x9e3779b97f4a7c15ULL;
  return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
}

}  // namespace jplt
