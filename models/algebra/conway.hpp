// Conway polynomials, which fix how the elements of GF(p^m) are numbered.
#pragma once

#include <cstdint>
#include <vector>

namespace jplt {

/// The Conway polynomial of GF(p^degree), constant term first, found from its definition: the least
/// primitive polynomial that agrees with those of the subfields. For p^degree up to 2^16.
std::vector<std::uint64_t> conway_polynomial(std::uint64_t p, std::size_t degree);

/// x^0, x^1, ... x^(q-2) modulo that polynomial, each as the integer sum of c_i p^i.
std::vector<std::uint16_t> conway_powers(std::uint64_t p, std::size_t degree);

}  // namespace jplt
