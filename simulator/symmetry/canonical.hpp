// Canonical forms: one key for all queries that differ by a scaling and relabelling of the messages.
//
// For a given order of the columns, NormalForm removes the basis and the scaling. What is left is to choose
// the order. The search picks one column at a time, trying only those that invariants cannot tell apart, and
// keeps the least matrix that it meets. The invariant: the tree that is searched depends on the orbit alone,
// so all members reach the same least leaf. Two leaves that are equal reveal an automorphism, and together
// those give the size of the orbit.
//
// Over GF(3) the codes spanned by (1 2 0) and by (0 1 1) get one key. Their zero columns go to one place,
// and the swap of the other two is an automorphism. So the orbit has 2 * 3!/2 = 6 codes.
#pragma once

#include "models/base/budget.hpp"
#include "simulator/keys/normal_form.hpp"
#include "simulator/symmetry/invariants.hpp"

namespace jplt {

/// A view's orbit under the scalings and relabellings in use.
struct Orbit {
  Key key;          ///< the same for two views just if they lie in one orbit
  Positions order;  ///< place i of the orbit's representative holds column order[i] of the view
  /// Permutations of the places that generate all those which keep the representative, up to scaling.
  std::vector<Positions> generators;
  Positions group_factors;       ///< their product is the order of that group
  std::size_t scaling_rank = 0;  ///< the view has (q - 1) to this power distinct scalings

  /// The places of these columns, and back.
  [[nodiscard]] ColumnSet to_places(ColumnSet columns) const;
  [[nodiscard]] ColumnSet to_columns(ColumnSet places) const;
  /// All images of a set of places, ascending.
  [[nodiscard]] std::vector<ColumnSet> images(ColumnSet places,
                                              const Budget& budget = Budget::unlimited()) const;
  /// The least of those, and their number.
  [[nodiscard]] std::array<std::uint64_t, 2> least_image(ColumnSet places, const Budget& budget) const;
  /// The orbits of single places, where they have more than one member.
  [[nodiscard]] std::vector<ColumnSet> mixed_places() const;
};

/// Where a permutation takes a set.
ColumnSet image(const Positions& permutation, ColumnSet set);
/// The number of views in an orbit with these figures.
Count orbit_size(const Symmetries& group, std::uint64_t q, std::size_t columns, std::size_t scaling_rank,
                 const Positions& group_factors);

/// Finds orbits. It keeps working memory, so each thread has its own.
///
/// The representative is the least normal form over the column orders of a search tree that depends only
/// on the orbit. Hashes shape that tree; leaves are compared entry by entry. Two equal leaves give an
/// automorphism, which prunes the tree, as in McKay's "Practical graph isomorphism".
class Canonizer {
 public:
  /// Without `shortcuts` it is the slow twin, which gives the same results.
  Canonizer(const Field& field, const Symmetries& group, const Budget& budget = Budget::unlimited(),
            bool shortcuts = true)
      : field_(field), group_(group), budget_(budget), shortcuts_(shortcuts), ratios_(field, shortcuts) {}

  /// The result lasts until the next call. The marked columns are part of what is moved.
  const Orbit& operator()(const ServerView& server_view, ColumnSet marked = 0);
  [[nodiscard]] Count size(const Orbit& orbit) const;

 private:
  struct Leaf {
    std::vector<Element> entries;  // column by column, each followed by its mark
    Positions order;
    ColumnHashes trace{};
  };
  /// Returns the depth at which the search goes on.
  std::size_t descend(std::size_t depth, ColumnSet open, bool better);
  /// The same where the rest of the path has no fork; nothing if it may have one.
  std::optional<std::size_t> run_to_leaf(std::size_t depth, ColumnSet open, bool better);
  std::size_t reach_leaf(bool better, std::size_t scaling_rank);
  void colour_columns(const NormalForm& root);
  void hash_open_columns(std::size_t depth, ColumnSet open);
  [[nodiscard]] ColumnSet next_candidates(ColumnSet open) const;
  void record(const NormalForm& form, std::size_t depth, std::size_t column);
  [[nodiscard]] ColumnSet closure(ColumnSet columns, ColumnSet fixed) const;
  void describe_group();

  const Field& field_;
  Symmetries group_;
  const Budget& budget_;
  bool shortcuts_;
  CrossRatios ratios_;
  std::uint64_t nodes_ = 0;
  std::size_t width_ = 0, height_ = 0;
  ColumnSet marked_ = 0;
  ColumnHashes colours_{};
  std::vector<ColumnHashes> pair_colours_;  // empty unless the search needs them
  ColumnHashes open_hashes_{};              // of the open columns, at the node that was entered last
  std::vector<Element> reads_;              // their entries, in the layout of a leaf
  std::vector<NormalForm> path_;
  Leaf leaf_, best_;
  std::size_t scaling_rank_ = 0;
  std::vector<std::pair<Positions, ColumnSet>> automorphisms_;  // each with the columns that it moves
  Orbit orbit_;
};

}  // namespace jplt
