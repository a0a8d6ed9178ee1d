// The servers' answers to their queries, the user's decoding, and the comparison with the plain product.
#pragma once

#include "models/queries.hpp"
#include "simulator/execution/product.hpp"

namespace jplt {

/// Steps 2 and 3 for one run, on any number of batches of samples.
class RoundTrip {
 public:
  struct Result {
    std::vector<Matrix> Y;  ///< of each server
    Matrix Z;
    bool correct;  ///< Z is the plain product V X_W
  };

  /// `sent` is what as_sent() gives. Without a decoder one is found by elimination, if there is one.
  RoundTrip(const Demand& demand, const Queries& sent);

  /// X has a row for each message and a column for each sample.
  [[nodiscard]] Result run(const Matrix& X) const;
  /// It acts on the answers, one above another, and then on the parts of the known messages.
  [[nodiscard]] const Matrix& decoder() const { return decoder_; }

 private:
  Support support_;
  std::size_t parts_;
  Positions known_;  // the rows of their parts
  Matrix decoder_;
  std::vector<Multiplier> servers_;
  Multiplier user_, plain_;
};

/// Row k parts + p has the p-th stretch of row k's samples. Zeros pad them to one length.
Matrix cut_into_parts(const Matrix& X, std::size_t parts);

}  // namespace jplt
