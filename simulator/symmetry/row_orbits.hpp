// Orbits of literal queries under a protocol's row group, together with scaling and relabelling.
//
// A change of rows commutes with the monomial maps, so it permutes their orbits, which are called forms here.
// The first query of an orbit pays for a walk over all its forms. After that a query costs one canonical form
// and a look-up. Where two paths of the walk meet, they show a relabelling that a change of rows undoes.
#pragma once

#include <deque>
#include <map>

#include "simulator/symmetry/canonical.hpp"

namespace jplt {

/// Throws InputError unless they are invertible matrices of that size.
std::vector<Matrix> generators_of(const RowGroup& group, const Field& field, std::size_t rows);

/// It remembers its walks, so each thread has its own.
class RowOrbits {
 public:
  struct Found {
    /// That of the least form; but its generators give every relabelling that keeps the whole orbit's
    /// representative, up to scaling and a change of rows.
    const Orbit& orbit;
    std::uint64_t forms;  ///< all have one size
  };

  RowOrbits(const RowGroup& group, const Budget& budget) : group_(group), budget_(budget) {}
  /// The result lasts until the next call here or of the canonizer.
  Found operator()(const ServerView& server_view, Canonizer& canonize);

 private:
  struct Joined {
    Orbit orbit;
    std::uint64_t forms;
  };
  void walk(const ServerView& start, Canonizer& canonize);

  const RowGroup& group_;
  const Budget& budget_;
  std::map<std::size_t, std::vector<Matrix>> generators_;  // by rows
  KeyIndex forms_;
  std::vector<std::uint32_t> joined_of_form_;
  std::vector<std::uint8_t> places_;  // for each form: its place that goes to each place of the least form
  std::deque<Joined> joined_;
};

}  // namespace jplt
