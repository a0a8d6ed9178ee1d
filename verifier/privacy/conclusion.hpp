// Enters what the engine has found in the verdict.
#pragma once

#include "verifier/privacy/judge.hpp"
#include "verifier/privacy/properties.hpp"

namespace jplt {

/// A property holds if it holds for every coalition, and each figure is the worst over them. The witnesses
/// must be in the verdict already. Throws InternalError if the figures contradict the converse.
void conclude(const CellExperiment& experiment, const Judgement& found, Verdict& verdict);
/// The last step of that.
void compare_with_capacity(Verdict& v);
/// For a protocol that was proved to hide every secret, without a table of its views.
void conclude_private(const CellExperiment& experiment, const Probability& aborted, const RunTotals& totals,
                      Verdict& verdict);

}  // namespace jplt
