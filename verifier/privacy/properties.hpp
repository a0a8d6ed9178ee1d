// The properties that a verdict reports beside privacy of the support and recoverability.
#pragma once

#include <map>

#include "simulator/experiment/experiment.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// A secret that is to be hidden from some observers, or a check that each run must pass.
struct Property {
  Finding Verdict::*finding;
  bool (*is_asked)(const Setting&);
  std::shared_ptr<Secret> (*secret)(const Setting&) = nullptr;
  std::vector<Positions> (*observers)(const Parties&) = coalitions_of;
  MakeCheck check = nullptr;
};

std::span<const Property> all_properties();

/// The experiment of a cell, which knows the property that each further question and check belongs to.
struct CellExperiment : Experiment {
  CellExperiment(const Cell& asked, std::span<const Property> properties);

  const Cell& cell;
  std::span<const Property> offered;
  std::map<std::size_t, Finding Verdict::*> finding_of_question, finding_of_check;
};

}  // namespace jplt
