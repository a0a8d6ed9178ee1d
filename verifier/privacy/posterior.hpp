// What one query says of each support.
#pragma once

#include "simulator/posterior/posterior_search.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// What one query says of one support.
struct SupportReport {
  Support support;
  std::size_t subcode_dimension = 0;  ///< of the codewords that vanish outside the support
  bool possible = false;              ///< that subcode holds a V of the model
  std::optional<Probability> posterior{};
};

/// Each support, in lexicographic order, with no posterior.
std::vector<SupportReport> examine_supports(const SentQuery& query, const Model& model, const Shape& shape,
                                            const Budget& budget);

/// Adds the posteriors under the cell's protocol. False if it never sends the query. The cell has one server.
bool add_posteriors(std::vector<SupportReport>& reports, const SentQuery& query, const Cell& cell,
                    const Budget& budget);

/// Each support with its posterior, given what these servers got; none if the protocol never sends that. The
/// servers are ascending, and as many as collude.
std::vector<SupportReport> coalition_posteriors(const Positions& servers,
                                                const std::vector<SentQuery>& queries, const Cell& cell,
                                                const Budget& budget);

}  // namespace jplt
