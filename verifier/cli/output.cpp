#include "verifier/cli/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "models/base/errors.hpp"
#include "models/base/place.hpp"
#include "reports/latex/latex_table.hpp"
#include "reports/text.hpp"
#include "verifier/cli/endings.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

namespace fs = std::filesystem;

std::string unshared_path(const Arguments& arguments, const std::string& name) {
  std::string path = arguments.path(name);
  std::error_code ignored;
  if (path.empty() || path == "-" || fs::is_other(path, ignored)) return path;
  Flags others = arguments.command.flags;
  others.push_back({arguments.command.operand, "FILE", ""});
  for (const Flag& other : others) {
    if (other.name == name || !arguments.has(other.name) ||
        !(other.value.starts_with("FILE") || other.name == "protocol"))
      continue;
    const std::string text = arguments.text(other.name);
    for (const std::string& file : other.name == "protocol" ? split(text, ',') : std::vector{text}) {
      if (other.name == "protocol" && file.find('.') == std::string::npos) continue;
      if (fs::equivalent(path, file, ignored) ||
          fs::absolute(path).lexically_normal() == fs::absolute(file, ignored).lexically_normal()) {
        throw InputError(fmt::format(
            "--{} would overwrite {}, which this command also uses; name another file", name, file));
      }
    }
  }
  return path;
}

}  // namespace

Flags output_flags(const std::string& more_formats) {
  return {{"format", "text|csv|md|json|latex|html" + more_formats, "the form of the result"},
          {"output", "FILE", "write the result there; its ending picks the format"},
          {"columns", "NAMES", "those columns in that order, as K,q,rate; or all"},
          {"pivot", "NAME", "a column for each value of q, or the like, filled with the last of --columns"},
          {"numbers", "exact|decimal", "fractions, or decimals for a spreadsheet", "exact"},
          {"config", "FILE", "read options from lines of name = value; the command line wins"}};
}

Output::Output(const Arguments& arguments)
    : file(unshared_path(arguments, "output")), numbers(static_cast<Numbers>(arguments.choice("numbers"))) {
  constexpr std::size_t junit_choice = 6;
  const std::vector<std::string> offered = split(arguments.flag("format").value, '|');
  const std::string path = arguments.path("output");
  const std::string promised = format_promised_by(path);
  auto choice = static_cast<std::size_t>(Format::text);
  if (arguments.has("format")) {
    choice = arguments.choice("format");
  } else if (const auto found = std::ranges::find(offered, promised); found != offered.end()) {
    choice = static_cast<std::size_t>(found - offered.begin());
  } else if (promised == "junit") {
    throw InputError("--output: only `check` writes XML; name another ending, or a --format");
  } else if (!promised.empty()) {
    throw InputError(
        fmt::format("{}: the name {} promises {}, in which jplt writes no table; end it in .txt, .csv, .md, "
                    ".json, .tex or .html",
                    arguments.origin("output"), excerpt(path), promised));
  }
  junit = choice == junit_choice;
  if (!junit) format = static_cast<Format>(choice);
  if (junit) arguments.forbid({"columns", "pivot"}, "on a test report");
  view.pivot = arguments.path("pivot");
  if (arguments.has("pivot")) view_origin_ = arguments.origin("pivot");
  if (!arguments.has("columns")) return;
  view_origin_ = arguments.origin("columns") + (view.pivot.empty() ? "" : " with " + view_origin_);
  view.columns = split(arguments.text("columns"), ',');
}

Table Output::shown(const Table& table) const {
  return at_place(view_origin_, [&] { return view.of(table, format, numbers); });
}

void Output::commit(const Table& table, const std::function<std::string()>& words) {
  if (words && in_words()) return file.commit(words());
  const Table chosen = shown(table);
  file.commit(render(chosen, format, numbers));
  if (format == Format::latex && !fits_latex_page(numbers == Numbers::decimal ? in_decimals(chosen) : chosen))
    say("note: this table is wider than a page; name fewer --columns, or set it in landscape");
}

std::unique_ptr<OutputFile> side_file(const Arguments& arguments, const std::string& name) {
  if (!arguments.has(name)) return nullptr;
  require_fitting_name(arguments.origin(name), arguments.text(name),
                       format_promised_by(arguments.flag(name).value));
  return std::make_unique<OutputFile>(unshared_path(arguments, name));
}

}  // namespace jplt::cli
