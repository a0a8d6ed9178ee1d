// Gives each coalition's view of a run the key of its class.
//
// A coalition sees the queries of its members, one above another. One run gives it many views, all equally
// likely, through pads, a random basis and the private order of parts; a class is as many of them as
// ViewRules allows to be kept together. With h a pad over GF(3), a run that sends (h, h + 1) has the views
// (0,1), (1,2) and (2,0). If all runs pad along (1,1), those are one class of three, named (0,1). If another
// run of that shape has no pad, they are three classes, each with a third of the run's probability. The
// invariant: two classes are equal or disjoint, and within one, every view has the same posterior.
#pragma once

#include "simulator/outcomes/probability_pool.hpp"
#include "simulator/servers/view_rules.hpp"
#include "simulator/symmetry/canonical.hpp"

namespace jplt {

/// Every T of N servers, in lexicographic order. Throws LimitReached if they are too many.
std::vector<Positions> coalitions_of(const Parties& parties);

/// What the threads of one pass have in common.
struct Naming {
  Setting setting;
  View view;
  Symmetries group;  ///< its scalings and relabellings make classes of whole orbits
  const std::vector<Positions>& coalitions;
  ViewRules& rules;
  const Budget& budget;
};

/// It keeps working memory, so each thread has its own, for one pass.
class ViewNamer {
 public:
  struct Named {
    std::size_t coalition;
    KeyView key;
    ProbabilityId chance;  ///< given the run
    const Orbit* orbit;    ///< null if the group moves nothing
  };
  using Visit = std::function<void(const Named&)>;
  /// One view of a class.
  struct Example {
    Elements pads;
    Positions order;               ///< column j goes to column order[j]
    std::vector<Query> of_member;  ///< literal, with their blocks
  };

  ViewNamer(const Naming& naming, ProbabilityProducts& products);

  /// Tells the rules what kind of run this is. Null is an abort.
  void note(const Queries* run);
  /// The same; and visits each class of each coalition.
  void name(const Queries* queries, const Visit& visit);
  /// For a visitor: a view of the class that it is given, and how the run comes to it.
  [[nodiscard]] Example example() const;
  /// The class of literal queries as a coalition's members got them. It learns nothing from them.
  void name_given(std::size_t coalition, const std::vector<Query>& of_member, const Visit& visit);

 private:
  /// How the pads of a run move one coalition's view.
  struct Coset {
    SparseSpace common;
    std::vector<SparseWord> listed;  ///< the directions that are gone through
    Count size;                      ///< of a coset of `common`
    Key tag;                         ///< of that size
  };
  struct Member {
    const Query* query;
    std::size_t server, first;
    bool literal;
    bool is_rest = false;  ///< it stands for the bases of its code that are never sent literally
  };

  void name_in_order(const Queries& queries, ProbabilityId chance);
  void gather(const Queries& queries);
  [[nodiscard]] Key shape_key() const;
  [[nodiscard]] std::vector<SparseWord> pad_vectors(const Queries& queries) const;
  [[nodiscard]] Coset coset_of(const Queries& queries) const;
  [[nodiscard]] Coset coset_over(SparseSpace common) const;
  [[nodiscard]] bool sorts() const { return shuffles_ && !naming_.rules.mode().lists_orders; }
  void list_pads(std::size_t direction, ProbabilityId chance);
  void split_bases(std::size_t member, ProbabilityId chance, const Count* size);
  [[nodiscard]] ServerView view_of(const Member& member, bool literal) const;
  [[nodiscard]] Key code_key(const Member& member) const;
  void put_rows(const Member& member, const Matrix& rows);
  void finish(ProbabilityId chance, const Count* size);
  void finish_orbit(ProbabilityId chance);
  void sort_parts(Matrix& rows);

  Naming naming_;
  ProbabilityProducts& products_;
  Canonizer canonize_;
  bool has_orbits_;
  // Runs that agree in their shapes and pads have the same cosets.
  KeyIndex patterns_;
  std::vector<std::vector<Coset>> cosets_;
  std::size_t cached_ = 0;
  std::map<Positions, Key> tags_of_ties_;
  std::optional<std::tuple<std::size_t, Relabel, std::uint64_t, std::uint64_t, bool>> noted_;

  // The view in hand.
  const Visit* visit_ = nullptr;
  const Queries* queries_ = nullptr;
  const Coset* coset_ = nullptr;
  std::size_t coalition_ = 0, parts_ = 1;
  bool shuffles_ = false, is_given_ = false;
  std::vector<Member> members_;
  Matrix rows_;
  Positions order_, ties_;
  Key key_;
  std::uint64_t named_ = 0;
};

/// A key for what all servers get, with its pads as they stand.
void write_key(const Queries* queries, View view, Key& key);

}  // namespace jplt
