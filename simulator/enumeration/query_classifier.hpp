// Files each query under the key of its class, and reads the classes back from the joint table.
#pragma once

#include <map>

#include "models/setting.hpp"
#include "simulator/enumeration/joint_table.hpp"
#include "simulator/symmetry/row_orbits.hpp"

namespace jplt {

/// How queries are told apart.
struct ViewSpec {
  View view = View::matrix;
  Symmetries group;
  /// Some runs send literal matrices and some a random basis, so one matrix may come about in both ways.
  /// A literal query then has the key of its code, with its entries as the tag. The group moves nothing.
  bool mixed = false;
  const RowGroup* row_group = nullptr;  ///< needed if the group has one
};

/// Queries that have one posterior, up to relabelling.
struct QueryClass {
  Key key;  ///< of the least
  Count queries;
  bool aborted = false;
  std::vector<Share> shares;  ///< masses are summed over all these queries; supports are places
  /// The sets of places that symmetries of the query mix, where they have more than one member.
  std::vector<ColumnSet> message_orbits{};
  std::vector<Key> exceptions{};  ///< matrices of this code that are also sent literally, and judged apart
};

/// The posterior of each possible support, for the query of the class that has this orbit.
std::map<ColumnSet, Probability> posterior_in(const QueryClass& found, const Orbit& orbit,
                                              const Budget& budget);

/// Turns queries into the keys of a joint table, and the table's rows back into classes of queries.
class QueryClassifier {
 public:
  QueryClassifier(const Setting& setting, const ViewSpec& view_spec, const Budget& budget)
      : shape_(setting.shape),
        view_spec_(view_spec),
        budget_(budget),
        canonize_(shape_.field(), view_spec.group, budget) {
    if (view_spec.group.row_group) row_orbits_.emplace(*view_spec.row_group, budget);
  }

  /// Appends the query's key, and two words: the support as the table knows it, and its copies.
  void classify(const Query& query, ColumnSet support, Key& key) {
    if (view_spec_.group.scaling || view_spec_.group.relabelling) return classify_orbit(query, support, key);
    if (view_spec_.mixed) {
      classify_mixed(query, key);
    } else {
      write_key(query, view_spec_.view, key);
    }
    key.push_back(support);
    key.push_back(1);
  }
  /// Whether the query is counted under this key.
  bool matches(const Query& query, KeyView key);
  const Orbit& orbit(const Query& query) { return locate(query).orbit; }

  void harvest(JointTable& table, std::size_t shard,
               const std::function<void(const QueryClass&)>& take) const;

 private:
  RowOrbits::Found locate(const Query& query);
  void classify_orbit(const Query& query, ColumnSet support, Key& key);
  void classify_mixed(const Query& query, Key& key) const;
  [[nodiscard]] QueryClass class_of(TableRow row) const;
  void unmix(std::vector<TableRow> rows, const std::function<void(const QueryClass&)>& take) const;

  Shape shape_;
  ViewSpec view_spec_;
  const Budget& budget_;
  Canonizer canonize_;
  std::optional<RowOrbits> row_orbits_;
};

}  // namespace jplt
