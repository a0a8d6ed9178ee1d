// What must be known of all runs of a cell before the views of a coalition can be cut into classes.
//
// The views in a class must be equally likely in every run. A run with pads makes a coset equally likely, so
// a class is a coset of what the subspaces of all runs share. A random basis does so for all matrices of a
// code, so those that are also sent literally need classes of their own. These facts are learnt while the
// runs are made. The invariant: they only grow, and a pass over the runs counts only if nothing was learnt in
// it that would have changed a key. In most cells the first pass counts.
#pragma once

#include <atomic>
#include <mutex>

#include "models/queries.hpp"
#include "simulator/keys/key.hpp"
#include "simulator/parallel/team.hpp"
#include "simulator/servers/sparse_space.hpp"

namespace jplt {

/// Threads share it. A set of servers is a bit for each.
class ViewRules {
 public:
  /// What holds for a whole pass.
  struct Mode {
    std::uint64_t mixed = 0;    ///< the servers that see entries in some runs, and a code in others
    bool lists_orders = false;  ///< sorting cannot stand for the private order of the parts
    bool has_orbits = true;     ///< scalings and relabellings can name the views
    bool operator==(const Mode&) const = default;
  };

  ViewRules(const Field& field, std::string subject) : field_(field), subject_(std::move(subject)) {}

  [[nodiscard]] const Mode& mode() const { return mode_; }
  /// Throws InputError if the parts or their order differ from those of another run.
  void note_run(std::size_t parts, Relabel relabel, std::uint64_t literal, std::uint64_t coded,
                bool has_pads);
  void note_listed_orders() { lists_orders_ = true; }
  /// What `pads` shares with the subspaces that came before under this key.
  SparseSpace common_space(const Key& coalition_and_shape, const SparseSpace& pads);
  [[nodiscard]] SparseSpace common_space(const Key& coalition_and_shape) const;
  /// For a mixed server: the matrices of each code that it is sent literally.
  void note_literal(const Key& server_and_code, const Matrix& G);
  [[nodiscard]] std::vector<Matrix> literals(const Key& server_and_code) const;

  /// Whether the present pass is already known not to count.
  [[nodiscard]] bool is_outdated() const { return outdated_; }
  /// Ends a pass, pools what the members have learnt, and says whether the pass counts. All call it together.
  bool settle(Team& team);

  /// For a change of the view, after which other servers see entries. It comes right after settle().
  void forget();

  /// 0 until a run has sent something.
  [[nodiscard]] std::size_t parts() const { return parts_; }
  [[nodiscard]] Relabel relabel() const { return relabel_; }
  [[nodiscard]] std::uint64_t literal() const { return literal_; }
  [[nodiscard]] std::uint64_t coded() const { return coded_; }

 private:
  [[nodiscard]] std::string pack() const;
  void add_packed(const std::string& packed);

  const Field& field_;
  std::string subject_;
  Mode mode_;
  mutable std::mutex mutex_;
  std::size_t parts_ = 0;
  Relabel relabel_ = Relabel::none;
  std::uint64_t literal_ = 0, coded_ = 0;
  bool has_pads_ = false;
  std::atomic<bool> lists_orders_ = false, outdated_ = false;
  std::map<Key, SparseSpace> common_;
  std::map<Key, std::map<Key, Matrix>> literals_;
};

}  // namespace jplt
