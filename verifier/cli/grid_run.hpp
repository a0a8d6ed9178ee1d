// Runs the cells of `verify` and `check`.
#pragma once

#include <set>

#include "verifier/cli/command.hpp"
#include "verifier/cli/mpi/cluster.hpp"
#include "verifier/results/resume.hpp"

namespace jplt::cli {

Flags engine_flags();
Options options_of(const Arguments& arguments);

/// Decides a list of cells, in one process or across a cluster, and keeps each verdict as it comes.
class GridRun {
 public:
  using OptionsFor = std::function<Options(std::size_t cell)>;

  /// Of a cluster's ranks only the first may name a resume file; an empty name is none.
  GridRun(std::vector<Cell> cells, OptionsFor options, const std::string& resume_path);

  /// Calls `in_order` for the verdicts in the order of the cells, each as soon as it can. Cells that an
  /// interrupt left alone are undecided, and are not passed to it. All ranks call this; only the first gets
  /// the verdicts.
  std::vector<Verdict> run(Cluster* cluster, const std::function<void(const Verdict&)>& in_order);

 private:
  [[nodiscard]] Options options_for(std::size_t cell) const;
  void finish(std::size_t cell, Verdict verdict);
  void tell_finished();
  void run_across(Cluster& cluster, std::vector<std::size_t> open);
  /// One letter for the first rank: the verdict, or a plea to share the cell.
  [[nodiscard]] std::string attempt_alone(std::size_t cell) const;

  std::vector<Cell> cells_;
  OptionsFor options_;
  std::optional<ResumeFile> resume_;
  std::set<std::string> unversioned_;  // the protocols of which that has been said
  std::vector<std::optional<Verdict>> verdicts_;
  std::size_t told_ = 0;
  std::function<void(const Verdict&)> in_order_;
};

}  // namespace jplt::cli
