// The setting of a cell: who holds what, and who is asked. The engines are given this one value, and take
// from it what they may assume, such as the prior on supports and the best rate that theory allows.
#pragma once

#include "models/protocol.hpp"

namespace jplt {

/// One server holds all K messages, and the user none.
struct Setting {
  Shape shape;

  /// The supports, which are equally likely.
  [[nodiscard]] Count supports() const;
  /// The highest rate of a private, recoverable protocol, where a theorem gives it.
  [[nodiscard]] std::optional<Fraction> capacity() const;
};

}  // namespace jplt
