#include "models/codes/watch.hpp"

#include <iomanip>
#include <sstream>

namespace jplt {

Symmetries cost_of(Cause cause) {
  switch (cause) {
    case Cause::reads_v:
    case Cause::decoder:
      return {.basis = true, .scaling = true, .relabelling = true, .linear = true};
    case Cause::rows:
    case Cause::matrix:
      return {.scaling = true, .relabelling = true, .linear = true};
    case Cause::order:
      return {.relabelling = true};
    case Cause::opposite_sides:
    case Cause::dual_side:
      return {.scaling = true};
    case Cause::nonlinear:
      return {.linear = true};
    default:
      return {};
  }
}

const char* deed_of(Cause cause) {
  constexpr std::array<const char*, cause_count> deeds{
      "reads V",
      "returns a decoder",
      "reads the rows of a code",
      "returns a matrix",
      "reads the numbers of messages",
      "combines a code with one of the dual side",
      "returns a code of the dual side",
      "rejects after it has looked at the demand",
      "does more with the demand than to add, intersect and compare",
      "uses a mask on both sides",
      "examines a mask",
      "looks at the known messages",
      "reads what its version does not cover"};
  return deeds.at(static_cast<std::size_t>(cause));
}

void Ledger::note(Cause cause, const Entry& entry) {
  // A step whose line is known says more than one whose line is not.
  const auto standing = [](const Entry& e) { return std::tuple(e.line == 0, e); };
  const std::scoped_lock lock(mutex_);
  auto& first = entries_.at(static_cast<std::size_t>(cause));
  if (!first || standing(entry) < standing(*first)) first = entry;
}

std::optional<Ledger::Entry> Ledger::operator[](Cause cause) const {
  const std::scoped_lock lock(mutex_);
  return entries_.at(static_cast<std::size_t>(cause));
}

Symmetries Ledger::kept() const {
  Symmetries kept{true, true, true, true, true};
  for (std::size_t i = 0; i < cause_count; ++i) {
    if ((*this)[static_cast<Cause>(i)]) kept = kept - cost_of(static_cast<Cause>(i));
  }
  return kept;
}

std::string Ledger::pack() const {
  std::ostringstream packed;
  for (std::size_t i = 0; i < cause_count; ++i) {
    if (const auto entry = (*this)[static_cast<Cause>(i)])
      packed << i << ' ' << entry->line << ' ' << std::quoted(entry->file) << ' ';
  }
  return packed.str();
}

void Ledger::add_packed(const std::string& packed) {
  std::istringstream words(packed);
  Entry entry;
  for (int cause = 0; words >> cause >> entry.line >> std::quoted(entry.file);)
    note(static_cast<Cause>(cause), entry);
}

void Watch::record(Cause cause, Place at) {
  first_lines_.at(static_cast<std::size_t>(cause)) = at.line == 0 ? ~0U : static_cast<unsigned>(at.line);
  ledger.note(cause, {at.line, at.file});
}

}  // namespace jplt
