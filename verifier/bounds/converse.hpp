// The converse bound, checked by going through all codes of a length and dimension.
#pragma once

#include "models/model.hpp"

namespace jplt {

/// What the codes of one length and dimension can serve.
struct CodeCensus {
  std::uint64_t codes = 0;
  std::uint64_t serving = 0;       ///< those that hold a V of the model at every support
  std::optional<Count> predicted;  ///< what theory or a published count says of `serving`
  /// The first statement of the paper that does not hold here; empty if all do.
  std::string objection;
  std::optional<Matrix> counter_example;
};

/// Looks for a V in a subcode. Tests put a broken one in the place of Model::find_in.
using FindV = std::function<std::optional<Matrix>(const Matrix& subcode)>;

/// Enumerates every code of length K and that dimension, and checks the steps of the converse proofs on
/// each that serves every support.
CodeCensus take_census(const Model& model, const Shape& shape, std::size_t dimension, const Budget& budget,
                       const FindV& find = {});

}  // namespace jplt
