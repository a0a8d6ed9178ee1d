// The server's answer to a query, the user's decoding, and the comparison with the plain product.
#pragma once

#include "models/protocol.hpp"
#include "simulator/execution/product.hpp"

namespace jplt {

/// Steps 2 and 3 for one query, on any number of batches of samples.
class RoundTrip {
 public:
  struct Result {
    Matrix Y, Z;
    bool correct;  ///< Z is the plain product V X_W
  };

  /// `sent` is literal. Without a decoder one is found by elimination, if there is one.
  RoundTrip(const Demand& demand, const Query& sent);

  /// X has a row for each message and a column for each sample.
  [[nodiscard]] Result run(const Matrix& X) const;
  [[nodiscard]] const Matrix& decoder() const { return decoder_; }

 private:
  Support support_;
  Matrix decoder_;
  Multiplier server_, user_, plain_;
};

}  // namespace jplt
