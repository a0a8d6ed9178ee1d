// Reads back the table that a command wrote as JSON or CSV.
#pragma once

#include <optional>

#include "reports/readers/lines.hpp"
#include "reports/table.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

struct StoredTable {
  /// Throws FileError.
  explicit StoredTable(Lines file);

  Table table;  ///< has no columns if it is the JSON `[]`
  /// The rows as verdicts, if they have every column of one. Only JSON keeps the witnesses.
  std::optional<std::vector<Verdict>> verdicts;
  std::vector<std::string> notes;  ///< what was passed over, each with its place
};

}  // namespace jplt
