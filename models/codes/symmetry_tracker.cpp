#include "models/codes/symmetry_tracker.hpp"

#include <iomanip>
#include <sstream>

namespace jplt {

Symmetries broken_by(BreakingStep cause) {
  switch (cause) {
    case BreakingStep::reads_v:
    case BreakingStep::decoder:
      return {.basis = true, .scaling = true, .relabelling = true, .linear = true};
    case BreakingStep::rows:
    case BreakingStep::matrix:
      return {.scaling = true, .relabelling = true, .linear = true};
    case BreakingStep::order:
      return {.relabelling = true};
    case BreakingStep::opposite_sides:
    case BreakingStep::dual_side:
      return {.scaling = true};
    case BreakingStep::nonlinear:
      return {.linear = true};
    default:
      return {};
  }
}

const char* description_of(BreakingStep cause) {
  constexpr std::array<const char*, breaking_step_count> descriptions{
      "reads V",
      "returns a decoder",
      "reads the rows of a code",
      "returns a matrix",
      "reads the numbers of messages",
      "combines a code with one of the dual side",
      "returns a code of the dual side",
      "rejects after it has read the demand",
      "does more with the demand than to add, intersect and compare",
      "uses a mask on both sides",
      "examines a mask",
      "reads the known messages",
      "reads what its version does not cover"};
  return descriptions.at(static_cast<std::size_t>(cause));
}

void SymmetryTracker::note(BreakingStep cause, const Entry& entry) {
  // A step whose line is known says more than one whose line is not.
  const auto standing = [](const Entry& e) { return std::tuple(e.line == 0, e); };
  const std::scoped_lock lock(mutex_);
  auto& first = entries_.at(static_cast<std::size_t>(cause));
  if (!first || standing(entry) < standing(*first)) first = entry;
}

std::optional<SymmetryTracker::Entry> SymmetryTracker::operator[](BreakingStep cause) const {
  const std::scoped_lock lock(mutex_);
  return entries_.at(static_cast<std::size_t>(cause));
}

Symmetries SymmetryTracker::kept() const {
  Symmetries kept{true, true, true, true, true};
  for (std::size_t i = 0; i < breaking_step_count; ++i) {
    if ((*this)[static_cast<BreakingStep>(i)]) kept = kept - broken_by(static_cast<BreakingStep>(i));
  }
  return kept;
}

std::string SymmetryTracker::pack() const {
  std::ostringstream packed;
  for (std::size_t i = 0; i < breaking_step_count; ++i) {
    if (const auto entry = (*this)[static_cast<BreakingStep>(i)])
      packed << i << ' ' << entry->line << ' ' << std::quoted(entry->file) << ' ';
  }
  return packed.str();
}

void SymmetryTracker::add_packed(const std::string& packed) {
  std::istringstream words(packed);
  Entry entry;
  for (int cause = 0; words >> cause >> entry.line >> std::quoted(entry.file);)
    note(static_cast<BreakingStep>(cause), entry);
}

void RunMonitor::record(BreakingStep cause, Place at) {
  first_lines_.at(static_cast<std::size_t>(cause)) = at.line == 0 ? ~0U : static_cast<unsigned>(at.line);
  tracker.note(cause, {at.line, at.file});
}

}  // namespace jplt
