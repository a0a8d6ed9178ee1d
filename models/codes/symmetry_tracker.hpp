// What the engine notices while a protocol runs: the steps that break a symmetry, and where they stand.
#pragma once

#include <array>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "models/codes/code.hpp"
#include "models/protocol.hpp"

namespace jplt {

enum class BreakingStep {
  reads_v,
  decoder,
  rows,
  matrix,
  order,
  opposite_sides,
  dual_side,
  late_reject,    ///< reject() after the masks are drawn, which reweighs them
  nonlinear,      ///< a step that does not commute with every linear map
  mask_side,      ///< a mask is on one side in some runs, and on the other in others
  examines_mask,  ///< an MDS mask is used in a way that tells it from other MDS codes
  reads_known,    ///< it costs nothing, but without it the known messages cannot matter
  unversioned,    ///< a program reads something that its version does not cover
};
constexpr std::size_t breaking_step_count = static_cast<std::size_t>(BreakingStep::unversioned) + 1;

/// What a cell loses by it.
Symmetries broken_by(BreakingStep cause);
/// As `reads V`.
const char* description_of(BreakingStep cause);

/// The causes met in one cell, each with its first line. Threads share it.
class SymmetryTracker {
 public:
  struct Entry {
    int line = 0;
    std::string file;
    auto operator<=>(const Entry&) const = default;
  };

  void note(BreakingStep cause, const Entry& entry);
  [[nodiscard]] std::optional<Entry> operator[](BreakingStep cause) const;
  /// All that the causes so far have not cost.
  [[nodiscard]] Symmetries kept() const;

  /// For other members of a team.
  [[nodiscard]] std::string pack() const;
  void add_packed(const std::string& packed);

 private:
  mutable std::mutex mutex_;
  std::array<std::optional<Entry>, breaking_step_count> entries_;
};

/// What all paths of a protocol on codes have in common; see follow_all_paths().
struct AllPaths {
  bool complete = true;  ///< no path hangs on a size or an entry that is not known
  /// For each path that sends something, the servers whose query holds the demand, a bit for each.
  std::set<std::uint64_t> holders;
  bool holds_masks = true;  ///< mask b lies in block b
  bool has_masks = false;   ///< some path draws a code as a mask
};

/// One thread's link between an engine and the runs that it makes.
struct RunMonitor {
  explicit RunMonitor(SymmetryTracker& shared) : tracker(shared) {}

  void note(BreakingStep cause, Place at) {
    const auto line = static_cast<unsigned>(at.line);
    if (line < first_lines_[static_cast<std::size_t>(cause)]) record(cause, at);
  }

  /// For the test which shows that each of them must be noted.
  void overlook(BreakingStep cause) { first_lines_.at(static_cast<std::size_t>(cause)) = 0; }

  SymmetryTracker& tracker;
  /// The group whose orbits a run may draw in place of single outcomes. A run that does so takes it.
  Symmetries usable_group;
  bool group_taken = false;
  /// Set if the demand is fixed before the masks are drawn, which then have only the symmetries that it
  /// leaves.
  const Demand* demand = nullptr;
  /// Whether one MDS mask on all messages is to represent all.
  bool one_mask = false;
  /// Roughly how many classes of codes a list of all that it represents would have gone through.
  double spared_classes = 0;
  /// If set, it gathers the codes that are free of the demand and meet one that is not, or are sent. Such a
  /// run is of use only while it keeps `linear`, and aborts in place of a draw that breaks it, which could
  /// be long to list.
  std::vector<Matrix>* met = nullptr;
  /// If set, masks() goes through a whole path with no demand, and enters what it finds.
  AllPaths* all_paths = nullptr;

 private:
  void record(BreakingStep cause, Place at);

  std::array<unsigned, breaking_step_count> first_lines_ = [] {
    std::array<unsigned, breaking_step_count> none{};
    none.fill(~0U);
    return none;
  }();
};

}  // namespace jplt
