// The steps of the Specialized Augmented Code protocol, which the PLC-based scheme runs too.
#pragma once

#include "models/protocol.hpp"

namespace jplt::protocols {

/// The (K - D) by K MDS matrix M; nothing if there is none. `first` says that the run has drawn no other.
std::optional<Matrix> draw_mask(const Shape& shape, Coins& coins, bool first);

/// [U; M] in a random basis R. Its first rows are U, so once R is applied the decoder is the first rows
/// of the inverse of R.
Query augment(const Matrix& U, const Matrix& M);

}  // namespace jplt::protocols
