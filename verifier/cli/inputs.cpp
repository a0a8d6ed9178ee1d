#include "verifier/cli/inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>

#include "models/base/errors.hpp"
#include "models/base/place.hpp"
#include "reports/text.hpp"
#include "verifier/cli/terminal.hpp"
#include "verifier/results/matrix_text.hpp"

namespace jplt::cli {
namespace {

/// The ranks of an MPI run on one machine share its memory.
std::uint64_t memory_share() {
  const char* ranks = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  static const std::uint64_t share =
      default_memory_limit() / (ranks != nullptr ? std::max(1UL, std::strtoul(ranks, nullptr, 10)) : 1);
  return share;
}

}  // namespace

Flags limit_flags() {
  return {{"threads", "N", "threads to use (default: one for each processor)"},
          {"time-limit", "SECONDS", "for each cell", "600"},
          {"memory-limit", "SIZE", "such as 4G (default: four fifths of what the machine allows)"}};
}

Limits limits_of(const Arguments& arguments, const std::string& subject) {
  return {arguments.seconds("time-limit"),
          arguments.has("memory-limit")
              ? parse_size(arguments.text("memory-limit"), arguments.origin("memory-limit"))
              : memory_share(),
          &interrupted(), [subject](const Progress& progress) { show_progress(subject, progress); }};
}

std::size_t threads_of(const Arguments& arguments) {
  return arguments.has("threads") ? arguments.whole("threads", 0, 4096) : 0;
}

Flags range_flags() {
  return {{"K", "R", "messages. R is 5, 3..7, 10..1000:10 or a comma list of those"},
          {"D", "R", "size of the support (default: all that fit)"},
          {"L", "R", "combinations (default: all that fit)"},
          {"q", "R", "field size, a prime power"}};
}

Ranges ranges_of(const Arguments& arguments, const std::optional<Shape>& fallback) {
  const auto range = [&](const char* name, std::uint64_t usual, bool needed,
                         std::uint64_t most) -> std::vector<std::uint64_t> {
    if (!arguments.has(name) && fallback) return {usual};
    if (!arguments.has(name) && !needed) return {};
    return parse_range(arguments.text(name), arguments.origin(name), most);
  };
  const Shape usual = fallback.value_or(Shape{});
  return {range("K", usual.K, true, most_messages), range("D", usual.D, false, most_messages),
          range("L", usual.L, false, most_messages), range("q", usual.q, true, largest_order)};
}

std::vector<const Model*> models_of(const Arguments& arguments) {
  std::vector<const Model*> models;
  for (const std::string& name : split(arguments.text("model"), ',')) {
    const Model* model = at_place(arguments.origin("model"), [&] { return &Model::named(name); });
    if (std::ranges::count(models, model) == 0) models.push_back(model);
  }
  return models;
}

Lines MatrixInput::source(const Arguments& arguments, const std::string& name) {
  const std::string value = arguments.text(name);
  std::error_code ignored;
  const bool bracketed =
      value.starts_with('[') || value.find('\n') != std::string::npos ||
      (value.find_first_of("[{(") != std::string::npos && value.find_last_of("]});$") + 1 == value.size());
  return bracketed && !std::filesystem::exists(value, ignored) ? Lines::of_text(value, arguments.origin(name))
                                                               : Lines::of_file(value);
}

MatrixInput::MatrixInput(const Arguments& arguments, const std::string& name)
    : MatrixInput(source(arguments, name)) {}

MatrixInput::MatrixInput(Lines text) : file(std::move(text)), numbers(read_number_rows(file)) {
  for (const std::string& note : numbers.notes) say("note: " + note);
}

std::size_t MatrixInput::width() const {
  return numbers.rows.empty() ? numbers.stated_width : numbers.rows[0].entries.size();
}

void MatrixInput::unwrap(std::size_t width) {
  if (join_wrapped_row(numbers, width))
    say("note: " + file.at(numbers.rows[0].line, 0, "the lines are taken for one row that was wrapped"));
}

void MatrixInput::require_width(std::size_t width, const std::string& why) const {
  if (numbers.stated_width != 0 && numbers.stated_width != width)
    file.refuse(0, 0,
                fmt::format("expected {} ({}), found {}", counted(width, "column", "columns"), why,
                            numbers.stated_width));
  for (const NumberRows::Row& row : numbers.rows) {
    if (row.entries.size() != width)
      file.refuse(row.line, 0,
                  fmt::format("expected {} ({}), found {}", counted(width, "entry", "entries"), why,
                              row.entries.size()));
  }
}

void MatrixInput::require_one_matrix(const Arguments& arguments) const {
  const auto& rows = numbers.rows;
  const bool is_double_spaced =
      numbers.bracketed ? !numbers.doubt_about_blocks.empty() : numbers.blocks == rows.size();
  if (numbers.blocks > 1 && !is_double_spaced) {
    const auto second = std::ranges::upper_bound(rows, 0U, {}, &NumberRows::Row::block);
    file.refuse(
        second == rows.end() ? 0 : second->line, 0,
        "a second matrix or block starts here, but V is one matrix; save it alone, with no blank line "
        "between its rows");
  }
  if (!numbers.doubt_about_height.empty() && !arguments.has("L")) {
    throw FileError(
        fmt::format("{}; if it is a row of V, say so with -L {}", numbers.doubt_about_height, rows.size()));
  }
}

void MatrixInput::say_what_was_read(const std::string& part) const {
  constexpr std::size_t most_rows = 16, most_columns = 24, most_blocks = 16;
  const bool is_small =
      numbers.rows.size() <= most_rows && width() <= most_columns && numbers.blocks <= most_blocks;
  std::string text =
      fmt::format("read {}{} as a matrix of {}", file.name(), part.empty() ? "" : ", " + part + ',',
                  counted(numbers.rows.size(), "row", "rows"));
  if (width() > 0) text += " and " + counted(width(), "column", "columns");
  if (numbers.blocks > 1) text += ", in " + counted(numbers.blocks, "block", "blocks");
  if (!numbers.factors.empty()) text += fmt::format(", times {}", fmt::join(numbers.factors, " times "));
  if (!is_small || numbers.rows.empty()) return say(text);
  std::vector<TextRows> blocks(numbers.blocks);
  for (const NumberRows::Row& row : numbers.rows) blocks[row.block].push_back(row.entries);
  text += ':';
  for (const TextRows& block : blocks) text += '\n' + (block.empty() ? "  []\n" : aligned(block, 2));
  text.pop_back();
  say(text);
}

void note_modulus(const Field& field) {
  if (!field.is_prime()) say("note: " + elements_text(field));
}

std::optional<std::string> beside_program(const std::vector<std::string>& paths) {
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const std::string& path : paths) {
    if (std::filesystem::exists(folder / path, ignored)) return (folder / path).lexically_normal();
  }
  return std::nullopt;
}

std::string shared_file(const std::string& name) {
  if (const auto found = beside_program({"share/jplt/" + name, JPLT_BIN_TO_SHARE "/" + name})) return *found;
  throw InputError(fmt::format(
      "share/jplt/{} is not where it belongs, beside the program; build or install jplt again", name));
}

}  // namespace jplt::cli
