// The backward search: the posterior of one query, with no joint table.
//
// P(W given Q) is proportional to the sum over V of P(Q given W, V). If a protocol's query always contains
// the demand, only those V count that lie in Q's subcode on W. At the least download that subcode often has
// dimension L, and holds one row space: for `mds` at (7,6,3,11), seven demands then stand for 10^19. The
// invariant: a V is left out only if it cannot lead to Q. That is proved of a protocol on codes, and declared
// by others. Without it, every V is tried, or one of each orbit.
#pragma once

#include "models/model.hpp"
#include "models/setting.hpp"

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
  /// Spot-checks what the protocol declares, where that cannot be proved.
  PosteriorSearch(const Protocol& protocol, const Model& model, const Setting& setting, View view,
                  const Budget& budget);
  ~PosteriorSearch();
  PosteriorSearch(const PosteriorSearch&) = delete;
  PosteriorSearch& operator=(const PosteriorSearch&) = delete;

  /// For each query, the posterior of each support in lexicographic order; empty if it is never sent.
  std::vector<std::vector<Probability>> posteriors(const std::vector<SentQuery>& queries);
  /// Whether one pass serves any number of queries, so that it pays to ask for them all at once.
  [[nodiscard]] bool prefers_batches() const;
  [[nodiscard]] std::uint64_t runs() const;
  /// What the posteriors so far rest on.
  struct Reliance {
    Symmetries symmetries, assumed;
    bool checked = true;
    std::string unversioned;
  };
  [[nodiscard]] Reliance reliance() const;

 private:
  class Search;
  std::unique_ptr<Search> search_;
};

}  // namespace jplt
