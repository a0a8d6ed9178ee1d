// Gives each observer's view of a run the key of its class, and reads the class back from that key.
//
// An observer is a set of servers, and its view is the queries of its members, one above another. A class is
// a set of views that have one posterior, up to relabelling. In most cells a run gives an observer one view,
// whose class is that view alone, or its orbit under the symmetries in use. ViewSplitter serves the others.
#pragma once

#include "simulator/symmetry/row_orbits.hpp"
#include "simulator/views/view_splitter.hpp"

namespace jplt {

/// What follows from the key of a class.
struct ClassSize {
  Count views;
  /// The sets of places that symmetries of the view mix, where they have more than one member.
  std::vector<ColumnSet> message_orbits{};
};
ClassSize size_of_class(KeyView key, const Naming& naming);

/// It keeps working memory, so each thread has its own, for one pass.
class ViewNamer {
 public:
  ViewNamer(const Naming& naming, ProbabilityProducts& products);

  /// Tells the rules what kind of run this is, and visits each class of each observer.
  void name(const Transcript& run, const VisitView& visit);
  /// For a visitor: a view of the class that it is given, and how the run comes to it.
  [[nodiscard]] ViewExample example(const Transcript& run, std::size_t observer) const;
  /// The class of literal queries, as an observer's members got them. It learns nothing from them.
  void name_given(std::size_t observer, const std::vector<Query>& of_member, const VisitView& visit);

 private:
  void name_one_view(const Transcript& run, std::size_t observer, const VisitView& visit);

  Naming naming_;
  Canonizer canonize_;
  std::optional<RowOrbits> row_orbits_;
  std::optional<ViewSplitter> splitter_;
  Key key_;
};

/// A key for what all servers get, with its pads as they stand.
void write_key(const Transcript& run, View view, Key& key);

}  // namespace jplt
