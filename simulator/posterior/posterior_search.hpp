#pragma once

#include "models/model.hpp"

namespace jplt {

/// A query as the server has it: matrices, whichever way they came about.
struct SentQuery {
  std::vector<Matrix> blocks;

  [[nodiscard]] Matrix stacked() const;
};

/// Finds posteriors from the query backward, with no joint table: for each support it goes through the V
/// that could have led to the query, and adds up the chances that they do.
class PosteriorSearch {
 public:
  /// Spot-checks the symmetries of the protocol, which it uses.
  PosteriorSearch(const Protocol& protocol, const Model& model, const Shape& shape, View view,
                  const Budget& budget);
  ~PosteriorSearch();
  PosteriorSearch(const PosteriorSearch&) = delete;
  PosteriorSearch& operator=(const PosteriorSearch&) = delete;

  /// For each query, the posterior of each support in lexicographic order; empty if it is never sent.
  std::vector<std::vector<Probability>> posteriors(const std::vector<SentQuery>& queries);
  /// Whether one pass serves any number of queries, so that it pays to ask for them all at once.
  [[nodiscard]] bool prefers_batches() const;
  [[nodiscard]] std::uint64_t runs() const;
  [[nodiscard]] Symmetries symmetries() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace jplt
