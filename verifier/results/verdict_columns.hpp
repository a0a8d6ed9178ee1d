// The columns of `verify`. Each is declared once, in verdict_columns.cpp, and tables, baselines, resume
// files, the help and the Python package all take it from there.
#pragma once

#include "reports/table.hpp"
#include "verifier/privacy/verify.hpp"

namespace jplt {

struct VerdictColumn {
  enum class Use {
    cell,    ///< it says which question was asked
    result,  ///< `check` compares it
    method,  ///< it says how the cell was decided, and `check --update` renews it
    timing,  ///< it differs from run to run, and is shown only on request
  };
  /// What a cell of the column may hold, beyond what its kind says.
  enum class Range { any, chance, whole, unbounded, servers };

  Column column;
  Use use;
  const char* meaning;
  std::function<std::string(const Verdict&)> write;
  /// Throws InputError. It is not called for a blank.
  std::function<void(Verdict&, const std::string&)> read;
  Range range = Range::any;
  std::vector<std::string> words{};  ///< all that it may hold, if it is a choice
  /// If set, only tables with servers, known messages or parts have the column. Others mean this value.
  const char* usual = nullptr;
};

/// In their order.
const std::vector<VerdictColumn>& verdict_columns();
/// Null if there is none of that name.
const VerdictColumn* verdict_column(std::string_view name);

/// The inverse of Symmetries::str().
Symmetries symmetries_named(const std::string& names);

}  // namespace jplt
