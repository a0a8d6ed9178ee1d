#include "verifier/cli/terminal.hpp"
#include "verifier/cli/verdict_output.hpp"
#include "verifier/results/posterior_chart.hpp"
#include "verifier/results/stored_table.hpp"
#include "verifier/results/verdict_map.hpp"

namespace jplt::cli {
namespace {

constexpr const char* stored_operand = "FILE";

int run_table(const Arguments& arguments) {
  Output output(arguments);
  const StoredTable stored(Lines::of_file(arguments.text(stored_operand)));
  const Table& table = stored.table;
  for (const std::string& note : stored.notes) say("note: " + note);
  if (stored.verdicts && !table.rows.empty()) {
    VerdictOutput results(arguments, output, table.rows.size(), table.has("seconds"));
    if (output.in_words()) {
      for (const Verdict& verdict : *stored.verdicts) results.tell(verdict);
    }
    results.commit(*stored.verdicts, table);
    return all_holds;
  }
  arguments.forbid({"details"}, "unless the file has every column of `verify`");
  const auto plot = side_file(arguments, "plot");
  const std::string chart = !plot ? "" : table.has("support") ? posterior_chart(table) : verdict_chart(table);
  if (table.columns.empty()) {
    output.file.commit(output.format == Format::json ? render(table, Format::json) : "");
  } else {
    output.commit(table);
  }
  if (plot) plot->commit(chart);
  return all_holds;
}

}  // namespace

Command table_command() {
  return {"table",
          "Show the results in a JSON or CSV file again, in any form, without computing them",
          "jplt table FILE [--format F] [--columns NAMES] [--pivot NAME] [--plot FILE.svg]",
          verdict_flags() + output_flags(),
          {"jplt verify --protocol mds,grs -K 3..5 -q 4,5 --output grid.json",
           "jplt table grid.json --output grid.tex --plot grid.svg",
           "jplt table grid.json --columns K,D,L,rate --pivot q"},
          run_table,
          nullptr,
          stored_operand};
}

}  // namespace jplt::cli
