// The protocol as a channel from supports to queries, which is what tools for information flow take as input.
//
// It is found by running every support, V and coin, apart from the joint table, so it can be used to check
// its figures. The only symmetry used is `basis`, and only where the cell's verdict rests on it too.
#pragma once

#include "verifier/privacy/verify.hpp"

namespace jplt {

/// P(query given W). The queries are those that Verdict::queries counts, and then `abort` if it occurs. So a
/// block in a random basis is one query for each code: its bases would only split a column into equal ones.
struct Channel {
  std::vector<Support> supports;  ///< in lexicographic order
  /// Each block as `[[1,0],[0,1]]`, parted by spaces. A code is named by its reduced echelon form.
  /// With several servers, ` | ` parts the members of the coalition.
  std::vector<std::string> queries;
  std::vector<std::vector<Probability>> rows;  ///< one for each support, with the sum 1
};

constexpr std::uint64_t most_channel_entries = 5'000'000, most_channel_columns = 500'000;

/// Throws InputError if the model has no V, or with its size if it is too large; LimitReached at a limit.
Channel channel_of(const Cell& cell, const Options& options = {});
/// The same, for a cell whose verdict is at hand. The coalition is ascending from 0. By default it is that of
/// the verdict, or else the first.
Channel channel_of(const Cell& cell, const Options& options, Verdict verdict, Positions coalition = {});

}  // namespace jplt
