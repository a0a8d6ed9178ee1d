// Writes the verdicts of a grid, fresh or stored: cell by cell, as a summary, as a table, and as a chart.
#pragma once

#include "verifier/cli/output.hpp"
#include "verifier/results/verdict_text.hpp"

namespace jplt::cli {

/// `--details` and `--plot`.
Flags verdict_flags();

class VerdictOutput {
 public:
  VerdictOutput(const Arguments& arguments, Output& output, std::size_t cells, bool timings);

  /// Takes each verdict in order, as soon as it is known.
  void tell(const Verdict& verdict);
  /// The table has a row for each verdict.
  void commit(const std::vector<Verdict>& verdicts, const Table& table);

 private:
  std::string overview(const std::vector<Verdict>& verdicts, const Table& table);

  Output& output_;
  std::unique_ptr<OutputFile> plot_;
  Narrator narrator_;
  std::optional<std::size_t> details_;  // how many failures an overview tells; nothing if every cell is told
  bool streams_;
  std::string unwritten_;
};

}  // namespace jplt::cli
