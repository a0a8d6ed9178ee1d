// The codes that a private protocol may send, orbit by orbit, with the classes of V that they hold.
//
// A code serves a support if its codewords that vanish outside the support hold a V of the model. A private
// protocol sends only codes that serve every support. The optimum is a mixture of these, and its prices are
// checked against them.
#pragma once

#include <map>

#include "simulator/symmetry/canonical.hpp"
#include "simulator/symmetry/classes.hpp"

namespace jplt {

/// For each class of V that lies in some code of an orbit: such a code that holds the class's own member.
using Holders = std::map<std::size_t, Matrix>;

/// A query code, with one support of each orbit under its symmetries.
struct ServingCode {
  struct ServedSupport {
    Support W;
    Probability share;       ///< of all supports
    const Holders* holders;  ///< lasts as long as the ServingCodes that found it
  };
  Matrix code;
  std::vector<ServedSupport> supports;
};

class ServingCodes {
 public:
  ServingCodes(const Model& model, const Shape& shape, const Budget& budget);

  /// The classes of row spaces of V, with their priors as sizes.
  [[nodiscard]] const std::vector<MatrixClass>& demands() const { return demands_; }
  /// The place in demands() of V's class; nothing if no V of the model has that row space.
  std::optional<std::size_t> class_of(const Matrix& V);
  /// One code of each orbit that serves every support. By the converse, none does below K - D + L.
  std::vector<ServingCode> of_dimension(std::size_t dimension);

 private:
  const std::map<Key, Holders>& holders_of_dimension(std::size_t dimension);

  const Model& model_;
  Shape shape_;
  const Budget& budget_;
  Symmetries group_;
  Canonizer canonize_;
  std::vector<MatrixClass> demands_;
  std::map<Key, std::size_t> places_;
  std::map<std::size_t, std::map<Key, Holders>> holders_;
};

}  // namespace jplt
