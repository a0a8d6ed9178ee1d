// The question that the engine answers: a protocol in a setting, the prior over demands, and what must hold.
//
// Every property of privacy says that a secret is hidden from an observer, which the joint table of the two
// decides. Every other property is a check that each run must pass. So a new property needs no change in the
// engine: see verifier/privacy/properties.cpp.
#pragma once

#include "models/model.hpp"
#include "models/transcript.hpp"
#include "simulator/experiment/secrets.hpp"

namespace jplt {

/// What must be true of every run. The engine runs one demand of each orbit, so a check must give the same
/// answer once demand and queries are scaled, relabelled or put in another basis. Each thread has its own.
class RunCheck {
 public:
  virtual ~RunCheck() = default;
  /// Values of the pads at which the run fails; nothing if it passes for all.
  virtual std::optional<Elements> failure(const Transcript& run, const Demand& demand) = 0;
};
using MakeCheck = std::unique_ptr<RunCheck> (*)(const Budget&);

/// Every T of N servers, in lexicographic order. Throws LimitReached if they are too many.
std::vector<Positions> coalitions_of(const Parties& parties);

struct Experiment {
  /// That an observer's view is independent of a secret.
  struct Hides {
    std::shared_ptr<const Secret> secret;
    std::size_t observer;
  };

  /// It asks what is always asked: whether W is hidden from each coalition, and whether each run recovers Z.
  Experiment(const Protocol& tried, const Model& prior, const Setting& cell, std::optional<View> asked = {});
  /// Adds a question, and returns its number.
  std::size_t ask(std::shared_ptr<const Secret> secret, const Positions& observer);

  /// Whether there is one server and no known message, with one question and no check but recovery.
  [[nodiscard]] bool is_basic() const {
    return setting.parties.is_default() && questions.size() == 1 && checks.size() == 1;
  }
  /// One of each check.
  [[nodiscard]] std::vector<std::unique_ptr<RunCheck>> make_checks(const Budget& budget) const;

  const Protocol& protocol;
  const Model& model;  ///< V is uniform over it. W and S are uniform too
  Setting setting;
  std::optional<View> view;          ///< by default, all that a server sees
  std::vector<Positions> observers;  ///< sets of servers, which start with the coalitions
  std::size_t coalitions;            ///< question i below this is whether W is hidden from observer i
  std::vector<Hides> questions;
  std::vector<MakeCheck> checks;  ///< the first is recovery
};

/// A demand with the servers of the setting.
Demand demand_in(const Setting& setting, const Support& support, const Matrix& V, const Positions& known);
/// The same, with uniform known messages.
Demand with_parties(Demand demand, const Parties& parties, Coins& coins);
/// The first M messages outside the support.
Positions first_known(const Setting& setting, const Support& support);

}  // namespace jplt
