// The figures on what the server learns, as sums over classes of queries.
#pragma once

#include "simulator/enumeration/query_classifier.hpp"

namespace jplt {

/// Sums, over the classes of queries, what the server learns. Sums are exact, so their order is free.
struct Leakage {
  /// W is uniform over `support_count` supports.
  Leakage(const Setting& cell, Count support_count) : setting(cell), supports(std::move(support_count)) {}

  void add(const QueryClass& found);
  void add(const Leakage& other);
  /// For other members of a team.
  [[nodiscard]] std::string pack() const;
  void add_packed(const std::string& packed);

  Setting setting;
  Count supports;
  Probability total, aborted;
  Count queries;
  Probability guess;    ///< the sum over queries of max_W P(W, query)
  Probability leaking;  ///< the chance that the posterior is not uniform
  Fraction nats;        ///< I(W; query): the exact sum of terms that are each rounded once
  Probability highest = 0, lowest = 1;
  Fraction evenness = 1;  ///< the least P(query given W) / P(query given W')
  bool hides_each_index = true;
  std::optional<QueryClass> telling;  ///< a leaking class that reaches `highest`
};

}  // namespace jplt
