#include "simulator/experiment/experiment.hpp"

#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "simulator/experiment/recovery.hpp"

namespace jplt {

std::vector<Positions> coalitions_of(const Parties& parties) {
  constexpr std::size_t most_coalitions = 1 << 16;
  if (const Count count = binomial(parties.servers, parties.colluding); count > most_coalitions) {
    throw LimitReached(LimitReached::Kind::size, fmt::format("there are {} coalitions, and the limit is {}",
                                                             count.str(), most_coalitions));
  }
  std::vector<Positions> coalitions;
  for (const ColumnSet set : all_subsets(parties.servers, parties.colluding))
    coalitions.push_back(positions_of(set));
  return coalitions;
}

Experiment::Experiment(const Protocol& tried, const Model& prior, const Setting& cell,
                       std::optional<View> asked)
    : protocol(tried),
      model(prior),
      setting(cell),
      view(asked),
      observers(coalitions_of(cell.parties)),
      coalitions(observers.size()),
      checks{[](const Budget& budget) -> std::unique_ptr<RunCheck> {
        return std::make_unique<Recovery>(budget);
      }} {
  const auto support = support_secret(setting);
  for (std::size_t i = 0; i < coalitions; ++i) questions.push_back({support, i});
}

std::size_t Experiment::ask(std::shared_ptr<const Secret> secret, const Positions& observer) {
  const auto coalitions_end = observers.begin() + static_cast<std::ptrdiff_t>(coalitions);
  auto place = std::lower_bound(observers.begin(), coalitions_end, observer);
  if (place == coalitions_end || *place != observer) place = observers.insert(observers.end(), observer);
  questions.push_back({std::move(secret), static_cast<std::size_t>(place - observers.begin())});
  return questions.size() - 1;
}

std::vector<std::unique_ptr<RunCheck>> Experiment::make_checks(const Budget& budget) const {
  std::vector<std::unique_ptr<RunCheck>> made;
  made.reserve(checks.size());
  for (const MakeCheck make : checks) made.push_back(make(budget));
  return made;
}

Demand demand_in(const Setting& setting, const Support& support, const Matrix& V, const Positions& known) {
  Demand demand(support, V, setting.shape.K);
  demand.known = known;
  demand.servers = setting.parties.servers;
  demand.colluding = setting.parties.colluding;
  return demand;
}

Demand with_parties(Demand demand, const Parties& parties, Coins& coins) {
  demand.servers = parties.servers;
  demand.colluding = parties.colluding;
  if (parties.known == 0) return demand;
  const Elements known =
      coins.distinct(demand.U.columns(), parties.known, {demand.W.begin(), demand.W.end()});
  demand.known.assign(known.begin(), known.end());
  std::sort(demand.known.begin(), demand.known.end());
  return demand;
}

Positions first_known(const Setting& setting, const Support& support) {
  Positions others = complement(support, setting.shape.K);
  others.resize(setting.parties.known);
  return others;
}

}  // namespace jplt
