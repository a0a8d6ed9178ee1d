#include <fmt/format.h>

#include "models/base/errors.hpp"
#include "models/setting.hpp"
#include "verifier/bounds/optimum.hpp"
#include "verifier/cli/caller.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/model_grid.hpp"
#include "verifier/cli/output.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

Table optimum_table() {
  return ModelGrid::table({{"download", Kind::fraction},
                           {"rate", Kind::fraction},
                           {"capacity", Kind::fraction},
                           {"attains_capacity"},
                           {"status"},
                           {"demand_classes", Kind::number},
                           {"code_classes", Kind::number},
                           {"reason"}});
}

Table solve_grid(const ModelGrid& grid, std::optional<Optimum>& last) {
  Table table = optimum_table();
  grid.for_each([&](const Model& model, const Shape& shape, const Budget& budget) {
    last.reset();
    const std::string stop = ModelGrid::attempt([&] { last = optimize(model, shape, budget); });
    const Fraction capacity = Setting{shape}.capacity().value();
    TextRow found{"", "", capacity.str(), "", stop.empty() ? "empty" : "undecided", "", "", stop};
    if (last) {
      const Fraction download = last->tabulated.download();
      const Fraction rate = shape.L / download;
      found = {download.str(),
               rate.str(),
               capacity.str(),
               rate == capacity ? "yes" : "no",
               "decided",
               std::to_string(last->tabulated.classes.size()),
               std::to_string(last->code_classes),
               ""};
    }
    table.rows.push_back(ModelGrid::row(model, shape, found));
  });
  return table;
}

Table tabulate_optimize(const Arguments& arguments) {
  std::optional<Optimum> last;
  return solve_grid(ModelGrid(arguments), last);
}

int run_optimize(const Arguments& arguments) {
  Output output(arguments);
  output.shown(optimum_table());
  const auto saved = side_file(arguments, "save");
  const ModelGrid grid(arguments);
  if (const std::size_t cells = grid.models.size() * grid.shapes.size(); saved && cells > 1) {
    throw InputError(
        fmt::format("--save holds the protocol of one cell, and this grid has {}; give one value for each of "
                    "--model, -K, -D, -L and -q",
                    cells));
  }
  std::optional<Optimum> last;
  const Table table = solve_grid(grid, last);
  tell_caller(table);
  if (saved && last) saved->commit(write_tabulated(last->tabulated));
  output.commit(table);
  if (saved && !last) say(arguments.text("save") + " was not written: there is no optimum to save");
  int status = bad_input;
  for (const TextRow& row : table.rows) {
    if (row[table.index_of("status")] == "decided" && status == bad_input) status = all_holds;
    if (row.back().empty()) continue;
    status = undecided;
    if (row.back() != "interrupted")
      say(fmt::format("model {} K={} D={} L={} q={} is undecided: {}", row[0], row[1], row[2], row[3], row[4],
                      row.back()));
  }
  if (status == bad_input) say("nothing to decide: the model has no V in any of these cells; try a larger q");
  return status;
}

}  // namespace

Command optimize_command() {
  return {
      "optimize",
      "Find the least download of any private scalar-linear protocol, exactly",
      "jplt optimize --model M -K R [-D R] [-L R] -q R [--save FILE.json]",
      ModelGrid::flags() + Flags{{"save", "FILE.json", "write the optimal protocol, with its certificate"}} +
          limit_flags() + output_flags(),
      {"jplt optimize --model I,II,dense -K 4 -q 2,3",
       "jplt optimize --model I -K 7 -D 6 -L 3 -q 11 --save best.json", "jplt verify --protocol best.json"},
      run_optimize,
      tabulate_optimize};
}

}  // namespace jplt::cli
