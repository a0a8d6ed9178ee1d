#include "simulator/symmetry/row_orbits.hpp"

#include <fmt/format.h>

#include <set>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"

namespace jplt {
namespace {

constexpr std::size_t most_remembered_forms = 1 << 18;

Positions inverse_of(const Positions& permutation) {
  Positions inverse(permutation.size());
  for (std::size_t i = 0; i < permutation.size(); ++i) inverse[permutation[i]] = i;
  return inverse;
}

/// Takes from[i] to to[i].
Positions matching(const Positions& from, const Positions& to) {
  Positions map(from.size());
  for (std::size_t i = 0; i < from.size(); ++i) map[from[i]] = to[i];
  return map;
}

}  // namespace

std::vector<Matrix> generators_of(const RowGroup& group, const Field& field, std::size_t rows) {
  std::vector<Matrix> generators = group(field, rows);
  for (const Matrix& a : generators) {
    if (a.rows() == rows && a.columns() == rows && &a.field() == &field && rank(a) == rows) continue;
    throw InputError(fmt::format("a row group needs invertible {0} by {0} matrices over GF({1}); found {2}",
                                 rows, field.order(), a.str()));
  }
  return generators;
}

RowOrbits::Found RowOrbits::operator()(const ServerView& server_view, Canonizer& canonize) {
  const Orbit& own = canonize(server_view);
  if (server_view.blocks.empty()) return {own, 1};
  if (!server_view.blocks[0].literal) {
    // A change of rows keeps one code, but need not take the codes of several blocks to codes.
    if (server_view.blocks.size() == 1) return {own, 1};
    throw InputError("a protocol with a row group must send its blocks literally, or just one block");
  }
  if (forms_.size() > most_remembered_forms) {
    forms_.clear();
    joined_of_form_.clear();
    places_.clear();
    joined_.clear();
  }
  const Positions order = own.order;
  const std::uint32_t form = forms_.intern(own.key);
  if (form == joined_of_form_.size()) walk(server_view, canonize);
  Joined& joined = joined_[joined_of_form_[form]];
  for (std::size_t i = 0; i < order.size(); ++i)
    joined.orbit.order[i] = order[places_[form * order.size() + i]];
  return {joined.orbit, joined.forms};
}

// All views of the walk have the columns of the first. The relabellings that are met generate the stabiliser,
// by Schreier's lemma.
void RowOrbits::walk(const ServerView& start, Canonizer& canonize) {
  const auto [generators, fresh] = generators_.try_emplace(start.rows.rows());
  if (fresh) generators->second = generators_of(group_, start.rows.field(), start.rows.rows());
  const std::size_t first = joined_of_form_.size();
  Orbit least = canonize(start);
  std::vector<std::pair<Matrix, Positions>> met{{start.rows, least.order}};
  std::set<Positions> relabellings;
  for (const Positions& generator : least.generators) {
    Positions moved = generator;
    for (std::size_t& place : moved) place = least.order[place];
    relabellings.insert(matching(least.order, moved));
  }
  ServerView next = start;
  for (std::size_t i = 0; i < met.size(); ++i) {
    if (i % 64 == 63) budget_.poll();
    for (const Matrix& generator : generators->second) {
      next.rows = generator * met[i].first;
      const Orbit& orbit = canonize(next);
      const std::size_t form = forms_.intern(orbit.key) - first;
      if (form == met.size()) {
        met.emplace_back(next.rows, orbit.order);
        if (orbit.key < least.key) least = orbit;
      } else if (orbit.order != met.at(form).second) {
        relabellings.insert(matching(orbit.order, met[form].second));
      }
    }
  }
  const Positions place_in_least = inverse_of(least.order);
  least.generators.clear();
  for (const Positions& relabelling : relabellings) {
    Positions& generator = least.generators.emplace_back(least.order);
    for (std::size_t& column : generator) column = place_in_least[relabelling[column]];
  }
  for (const auto& form : met) {
    const Positions place = inverse_of(form.second);
    for (const std::size_t column : least.order) places_.push_back(static_cast<std::uint8_t>(place[column]));
    joined_of_form_.push_back(static_cast<std::uint32_t>(joined_.size()));
  }
  joined_.push_back({std::move(least), met.size()});
}

}  // namespace jplt
