// Random protocols on codes, each in C++ and in Python.
#pragma once

#include "models/codes/on_codes.hpp"

namespace jplt::test {

/// A tree of steps that uses every operation and draw, with branches, rejections, both sides and broken
/// symmetries.
class RandomProtocol {
 public:
  RandomProtocol(std::uint64_t seed, const Shape& shape);

  [[nodiscard]] ProtocolPtr protocol() const;
  /// The body of `query(demand, coins)`, each line after `indent`.
  [[nodiscard]] std::string python(const std::string& indent) const;

  struct Node;

 private:
  std::shared_ptr<const Node> root_;
};

}  // namespace jplt::test
