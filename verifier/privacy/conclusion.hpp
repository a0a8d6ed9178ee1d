// Enters what an engine has found in the verdict.
#pragma once

#include "simulator/enumeration/runner.hpp"
#include "verifier/privacy/leakage.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

/// The witnesses must be in the verdict already. Throws InternalError if the figures contradict the converse.
void conclude(const Leakage& leakage, const RunTotals& totals, Verdict& verdict);
/// The last step of that.
void compare_with_capacity(const Setting& setting, Verdict& v);
/// For a protocol that was proved private without a table of its queries.
void conclude_private(const Setting& setting, const Probability& aborted, const RunTotals& totals,
                      Verdict& verdict);
void conclude_empty(Verdict& verdict);

/// The steps that cost any of the `wanted` symmetries.
std::vector<Forfeit> forfeits_of(const Ledger& ledger, const Symmetries& wanted, bool has_masks);

}  // namespace jplt
