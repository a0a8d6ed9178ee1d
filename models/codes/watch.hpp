// What an engine notices while a protocol runs: the steps that forfeit a symmetry, and where they stand.
#pragma once

#include <array>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "models/codes/code.hpp"
#include "models/protocol.hpp"

namespace jplt {

enum class Cause {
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
constexpr std::size_t cause_count = static_cast<std::size_t>(Cause::unversioned) + 1;

/// What a cell loses by it.
Symmetries cost_of(Cause cause);
/// As `reads V`.
const char* deed_of(Cause cause);

/// The causes met in one cell, each with its first line. Threads share it.
class Ledger {
 public:
  struct Entry {
    int line = 0;
    std::string file;
    auto operator<=>(const Entry&) const = default;
  };

  void note(Cause cause, const Entry& entry);
  [[nodiscard]] std::optional<Entry> operator[](Cause cause) const;
  /// All that the causes so far have not cost.
  [[nodiscard]] Symmetries kept() const;

  /// For other members of a team.
  [[nodiscard]] std::string pack() const;
  void add_packed(const std::string& packed);

 private:
  mutable std::mutex mutex_;
  std::array<std::optional<Entry>, cause_count> entries_;
};

/// What all paths of a protocol on codes have in common; see survey().
struct Survey {
  bool complete = true;  ///< no path hangs on a size or an entry that is not known
  /// For each path that sends something, the servers whose query holds the demand, a bit for each.
  std::set<std::uint64_t> holders;
  bool holds_masks = true;  ///< mask b lies in block b
  bool has_masks = false;   ///< some path draws a code as a mask
};

/// One thread's link between an engine and the runs that it makes.
struct Watch {
  explicit Watch(Ledger& shared) : ledger(shared) {}

  void note(Cause cause, Place at) {
    const auto line = static_cast<unsigned>(at.line);
    if (line < first_lines_[static_cast<std::size_t>(cause)]) record(cause, at);
  }

  /// For the test which shows that each forfeit is needed.
  void overlook(Cause cause) { first_lines_.at(static_cast<std::size_t>(cause)) = 0; }

  Ledger& ledger;
  /// The group whose orbits a run may draw in place of single outcomes. A run that does so takes it.
  Symmetries freedom;
  bool freedom_taken = false;
  /// Set if the demand is fixed before the masks are drawn, which then have only the freedom that it leaves.
  const Demand* demand = nullptr;
  /// Whether one MDS mask on all messages is to stand for all.
  bool one_mask = false;
  /// Roughly how many classes of codes a list of all that it stands for would have gone through.
  double spared_classes = 0;
  /// If set, it gathers the codes that are free of the demand and meet one that is not, or are sent. Such a
  /// run is of use only while it keeps `linear`, and aborts in place of a draw that forfeits it, which could
  /// be long to list.
  std::vector<Matrix>* met = nullptr;
  /// If set, masks() goes through a whole path with no demand, and enters what it finds.
  Survey* survey = nullptr;

 private:
  void record(Cause cause, Place at);

  std::array<unsigned, cause_count> first_lines_ = [] {
    std::array<unsigned, cause_count> none{};
    none.fill(~0U);
    return none;
  }();
};

}  // namespace jplt
