#pragma once

#include "simulator/external/tabulated_protocol.hpp"

namespace jplt {

struct Optimum {
  TabulatedProtocol tabulated;
  std::size_t code_classes = 0;  ///< those that serve every support, of the dimensions that were needed
};

/// The least expected download of any jointly private scalar-linear protocol, with a protocol that
/// reaches it and prices that prove it; nothing if the model has no V. See docs/optimize.md.
std::optional<Optimum> optimize(const Model& model, const Shape& shape, const Budget& budget);

}  // namespace jplt
