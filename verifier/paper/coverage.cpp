#include "verifier/paper/coverage.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "reports/escape.hpp"

namespace jplt {
namespace {

/// As `2..5, 9`, where a run of three or more takes each value that `next` gives.
std::string runs_text(const std::set<std::uint64_t>& values,
                      const std::function<std::uint64_t(std::uint64_t)>& next) {
  std::vector<std::vector<std::uint64_t>> runs;
  for (const std::uint64_t value : values) {
    if (runs.empty() || next(runs.back().back()) != value) runs.emplace_back();
    runs.back().push_back(value);
  }
  std::vector<std::string> words;
  words.reserve(runs.size());
  for (const auto& run : runs)
    words.push_back(run.size() < 3 ? fmt::format("{}", fmt::join(run, ", "))
                                   : fmt::format("{}..{}", run.front(), run.back()));
  return fmt::format("{}", fmt::join(words, ", "));
}

std::string grid_row(const GridResult& result) {
  const std::vector<GridResult> alone{result};
  const Evidence rows(alone, result.command);
  if (rows.facts.empty()) return "";
  std::set<std::uint64_t> K, D, L, q;
  for (const Fact& fact : rows.facts) {
    K.insert(fact.shape.K);
    D.insert(fact.shape.D);
    L.insert(fact.shape.L);
    q.insert(fact.shape.q);
  }
  const auto whole = [](const std::set<std::uint64_t>& values) {
    return runs_text(values, [](std::uint64_t n) { return n + 1; });
  };
  std::string file = printable(result.grid_file);
  std::ranges::replace_if(
      file, [](char c) { return c == '`' || c == '|'; }, '?');
  return fmt::format("| {} | {} | {} | {} | {} | {} | {} | {} | {} | {} | `jplt {} --config {}` |\n",
                     table_link(result), result.command == "verify" ? rows.values("protocol") : "–",
                     rows.values("model"), whole(K), D.size() == *K.rbegin() ? "all" : whole(D),
                     L.size() == *D.rbegin() ? "all" : whole(L), runs_text(q, next_order),
                     rows.nontrivial().cells(), rows.trivial().cells(),
                     rows.where(&Fact::is_undecided).cells(), result.command, file);
}

}  // namespace

std::string coverage_markdown(const std::vector<GridResult>& results) {
  std::string text =
      "\n## The grids\n\nEach grid has every cell with these values and L ≤ D ≤ K, where a range of q takes "
      "the prime powers. A cell that is in no grid was not computed. These counts include the cells with no "
      "V. Run the commands from this folder.\n\n"
      "| table | protocols | models | K | D | L | q | nontrivial cells | trivial cells | undecided | command "
      "|\n"
      "|---|---|---|---|---|---|---|--:|--:|--:|---|\n";
  for (const GridResult& result : results) {
    if (result.command != "posterior") text += grid_row(result);
  }
  return text;
}

}  // namespace jplt
