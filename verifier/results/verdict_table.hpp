// Verdicts as rows of a table, and as the records of a resume file.
#pragma once

#include "verifier/results/verdict_columns.hpp"

namespace jplt {

/// A row for each verdict, with the witnesses as details for JSON. The columns on servers and known messages
/// are there if some cell has those or parts, or with `every_column`.
Table verdict_table(const std::vector<Verdict>& verdicts, bool timings = false, bool every_column = false);

/// One line of JSON that holds the whole verdict, and back. Damage is an InputError.
std::string pack_verdict(const Verdict& verdict);
Verdict unpack_verdict(std::string_view text);

}  // namespace jplt
