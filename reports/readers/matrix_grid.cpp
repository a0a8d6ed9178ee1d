// A matrix as a table: a row on each line, perhaps with names of rows and columns, and perhaps printed a few
// columns at a time.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "reports/readers/matrix_grammar.hpp"
#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

std::string_view cell_text(Tokens cell) {
  const std::string_view text = text_of(cell);
  return cell.size() == 1 && cell[0].type == Token::Type::quoted ? trimmed(text.substr(1, text.size() - 2))
                                                                 : text;
}

std::optional<std::string> entry_in(Tokens cell, const Lines& file) {
  if (const auto number = parse_decimal(cell_text(cell))) return number->str();
  if (cell.size() == 1 && cell[0].type == Token::Type::quoted) {
    const std::string inside = std::string(cell_text(cell)) + '\n';
    const TokenizedText all(inside, file);
    Cursor at(all.tokens);
    auto entry = take_entry(at);
    return at.rest.size() == 1 ? entry : std::nullopt;
  }
  Cursor at(cell);
  auto entry = take_entry(at);
  return at.rest.empty() ? entry : std::nullopt;
}

/// A name, as opposed to a number, a missing value or a formula such as `a^2`, `-x` or `sqrt(2)`.
bool is_name(Tokens cell) {
  std::string_view text = cell_text(cell);
  if (text.starts_with('[') && text.ends_with(']')) return text.size() > 2;  // R's [,1] and [1,]
  text = text.substr(0, std::min(text.find(" ("), text.find(" [")));         // a unit
  const auto letters = std::ranges::count_if(text, [](char c) { return is_ascii_char(c) && is_letter(c); });
  Cursor entry(cell);
  return !is_missing(text) && text.find_first_of("^*+\\") == std::string_view::npos && !cell[0].is_sign() &&
         !text.starts_with("pi/") && !text.starts_with("\u03c0") && !text.starts_with("sqrt") &&
         !text.starts_with("Z(") && !text.starts_with('#') && !text.starts_with("\u221a") &&
         !is_failed_number(text) && !is_day_of_month(text) && !parse_decimal(text) &&
         !(take_entry(entry) && entry.rest.empty()) &&
         (letters >= 3 || (is_letter(text[0]) && !text.starts_with('\xc2') && !text.starts_with('\xe2')));
}

bool are_names(const std::vector<Tokens>& cells) {
  std::set<std::string_view> seen;
  return std::ranges::all_of(
      cells, [&](Tokens cell) { return is_name(cell) && seen.insert(cell_text(cell)).second; });
}

/// Whether the cells are first, first + 1, ...
bool count_from(std::size_t first, const std::vector<Tokens>& cells) {
  return std::ranges::all_of(cells, [&](Tokens cell) { return cell_text(cell) == std::to_string(first++); });
}

/// The first of tab, semicolon, bar, ampersand and comma that stands inside a line, or else a space.
char delimiter_of(Tokens line) {
  while (!line.empty() && line.back().is({";", ","})) line = line.first(line.size() - 1);
  std::string found;
  int depth = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    depth += line[i].is({"[", "("}) ? 1 : line[i].is({"]", ")"}) ? -1 : 0;
    const bool parts = depth == 0 && line[i].is({";", "|", "&", ","});
    if (parts) found += line[i].text;
    if (i > 0 && line[i].spaced && !parts && !line[i - 1].is({";", "|", "&", ","}))
      found += line[i].tabs > 0 ? '\t' : ' ';
  }
  // Tabs that are mixed with spaces between numbers are just more space.
  if (found.find_first_not_of(" \t") == std::string::npos && found.find(' ') != std::string::npos &&
      line[0].type != Token::Type::word)
    return ' ';
  for (const char candidate : std::string_view("\t;|&, ")) {
    if (found.find(candidate) != std::string::npos) return candidate;
  }
  return 0;
}

class GridReader {
 public:
  GridReader(Tokens tokens, MatrixDraft& draft) : draft_(draft), matrix_(draft.matrix) {
    for (bool gap = false; !tokens.empty();) {
      Tokens line = take_line(tokens);
      if (!line.empty() && line.back().text.starts_with("\\\\")) line = line.first(line.size() - 1);
      if (line.empty() || is_furniture(line)) {
        gap = gap || line.empty() || line[0].is({",", ";"});
      } else {
        lines_.push_back({line, {}, std::exchange(gap, false)});
      }
    }
    for (auto line = lines_.rbegin(); line != lines_.rend() && delimiter_ == 0; ++line) {
      if (!is_title(line->tokens) || line == lines_.rbegin()) delimiter_ = delimiter_of(line->tokens);
    }
    const auto is_spaced = [](const Line& line) {
      return line.tokens[0].type != Token::Type::word && !is_title(line.tokens) &&
             delimiter_of(line.tokens) == ' ';
    };
    if (delimiter_ == '\t' && std::ranges::any_of(lines_, is_spaced)) delimiter_ = ' ';
    if (delimiter_ == 0) delimiter_ = ',';
    for (Line& line : lines_) cut(line);
    drop_margin();
    drop_name_of_index();
    if (!lines_.empty() && lines_.back().tokens.back().is(std::string_view(&delimiter_, 1)) &&
        delimiter_ != '|')
      draft_.note(0, "the empty columns at its right are passed over");
  }

  void read() {
    if (lines_.empty()) return;
    std::span<Line> rest = lines_;
    while (rest.size() > 1 && take_lead(rest[0], rest[1])) rest = rest.subspan(1);
    find_names(rest);
    MarkWatch marks(delimiter_);
    for (std::size_t i = 0; i < rest.size(); ++i) {
      const Line& line = rest[i];
      if (const auto columns = columns_named(line.tokens)) {
        start_panel(line, columns);
      } else if (i == 0 ? has_header_ : i + 1 < rest.size() && repeats_header(line, rest[i + 1])) {
        if (i > 0) start_panel(line, std::nullopt);
        add_header(line, rest[i + 1]);
      } else {
        add_row(line, marks);
      }
    }
    end_panel(rest.back().number());
    marks.settle(draft_.file);
    for (std::size_t j = 1; j <= lines_.back().cells.size(); ++j) {
      if (const auto doubt = marks.doubt_about(j, draft_.file)) matrix_.notes.push_back(*doubt);
    }
    if (!has_header_ && !has_row_names_) doubt_counting(rest);
    join_r_vector();
  }

 private:
  struct Line {
    Tokens tokens;
    std::vector<Tokens> cells;
    bool after_gap;

    [[nodiscard]] std::size_t number() const { return tokens[0].line; }
  };
  using Columns = std::optional<std::pair<std::uint64_t, std::uint64_t>>;

  /// `sep=;`, bare delimiters, Markdown's `|---|`, and the `[2 rows x 3 columns]` of pandas.
  bool is_furniture(Tokens line) {
    const std::string_view text = text_of(line);
    if (lines_.empty() && text.starts_with("sep=") && text.size() <= 5) {
      delimiter_ = text.size() == 5 ? text[4] : '\t';
    } else if (text.find_first_not_of(",; \t") == std::string_view::npos) {
      draft_.pass_over(line, "a blank line");
    } else if (text.find_first_not_of("|-+:= ") == std::string_view::npos &&
               text.find("--") != std::string_view::npos) {
      draft_.pass_over(line, "a rule");
    } else if (text.find_first_not_of('>') == std::string_view::npos || text == "gap>") {
      draft_.pass_over(line, "a prompt");
    } else if (text.starts_with('[') && text.ends_with(" columns]")) {
      draft_.pass_over(line, "a remark");
    } else if (line.size() == 1 && (text.starts_with("\\begin{tabular}") || text == "\\end{tabular}")) {
      draft_.pass_over(line, "the edge of a table");
    } else {
      return false;
    }
    return true;
  }

  void cut(Line& line) const {
    const Tokens all = line.tokens;
    std::size_t start = 0;
    int depth = 0;
    const auto end_cell = [&](std::size_t end) { line.cells.push_back(all.subspan(start, end - start)); };
    for (std::size_t i = 0; i < all.size(); ++i) {
      const std::size_t gaps = delimiter_ == '\t' ? all[i].tabs : delimiter_ == ' ' && i > 0 && all[i].spaced;
      for (std::size_t k = 0; k < gaps && depth == 0; ++k, start = i) end_cell(i);
      depth = std::max(0, depth + (all[i].is("(") ? 1 : all[i].is(")") ? -1 : 0));
      if (depth == 0 &&
          (all[i].is(std::string_view(&delimiter_, 1)) || (i + 1 == all.size() && all[i].is(";")))) {
        end_cell(i);
        start = i + 1;
      }
    }
    end_cell(all.size());
    while (line.cells.size() > 1 && line.cells.back().empty()) line.cells.pop_back();
  }

  /// Columns at the left that are empty on every line, as in Markdown or an indented text.
  void drop_margin() {
    std::ptrdiff_t margin = PTRDIFF_MAX;
    for (const Line& line : lines_) {
      const auto filled = std::find_if_not(line.cells.begin(), line.cells.end() - 1,
                                           [](Tokens cell) { return cell.empty(); });
      if (!is_title(line.tokens) || &line == &lines_.back())
        margin = std::min(margin, filled - line.cells.begin());
    }
    if (margin > 0 && !lines_.empty() && delimiter_ != '|' && delimiter_ != '\t')
      draft_.note(0, "the empty columns at its left are passed over");
    for (Line& line : lines_) {
      for (std::ptrdiff_t j = 0; j < margin && line.cells.size() > 1 && line.cells[0].empty(); ++j)
        line.cells.erase(line.cells.begin());
    }
  }

  /// pandas prints the name of an index on a line of its own, between the indented header and the rows.
  void drop_name_of_index() {
    for (auto top = lines_.begin(); delimiter_ == ' ' && lines_.end() - top > 2; ++top) {
      if (top->tokens[0].spaced && top[1].tokens.size() == 1 && !top[1].after_gap && is_name(top[1].tokens) &&
          top->cells.size() + 1 == top[2].cells.size() &&
          (are_names(top->cells) || count_from(0, top->cells))) {
        draft_.pass_over(top[1].tokens, "the name of the index");
        lines_.erase(top + 1);
        return;
      }
    }
  }

  /// R starts each line of a vector with the place of its first entry, as `[7]`.
  void join_r_vector() {
    std::size_t entries = 0;
    if (matrix_.row_names.size() != matrix_.rows.size() || matrix_.blocks != 1) return;
    for (std::size_t i = 0; i < matrix_.rows.size(); ++i) {
      if (matrix_.row_names[i] != fmt::format("[{}]", entries + 1)) return;
      entries += matrix_.rows[i].entries.size();
    }
    matrix_.may_be_wrapped = true;
    if (join_wrapped_row(matrix_, entries)) matrix_.row_names.resize(1);
  }

  /// MATLAB's `Columns 1 through 7`, `Columns 8 and 9` or `Column 8`.
  static Columns columns_named(Tokens line) {
    Cursor at(line);
    const auto first = at.accept({"Columns", "Column"}) ? take_whole(at) : std::nullopt;
    const auto last = at.accept({"through", "and"}) ? take_whole(at) : first;
    at.accept({":"});
    return first && last && at.rest.empty() ? Columns({*first, *last}) : std::nullopt;
  }

  /// A title, or MATLAB's common factor. A line as wide as the one below is a header or a row instead.
  bool take_lead(const Line& line, const Line& below) {
    Cursor at(line.tokens);
    if (const auto factor = take_entry(at); factor && at.accept({"*"}) && at.rest.empty()) {
      if (!matrix_.factors.empty()) return false;
      matrix_.factors.push_back(*factor);
      matrix_.factor_line = line.number();
      draft_.note(line.number(), "every entry is multiplied by " + excerpt(*factor));
      return true;
    }
    if (columns_named(line.tokens)) return false;
    const auto is_entry = [&](Tokens cell) { return entry_in(cell, draft_.file).has_value(); };
    const auto entries = static_cast<std::size_t>(std::ranges::count_if(line.cells, is_entry));
    const bool states_size = line.tokens.size() > 3 && line.tokens[1].is("\u00d7") && is_title(line.tokens);
    const bool label = line.tokens.back().is({":", "="}) || line.tokens[0].is(">") || states_size;
    const bool above_row = is_entry(below.cells.back()) && !columns_named(below.tokens);
    const bool fits =
        above_row && (line.cells.size() == below.cells.size() ||
                      (line.cells.size() + 1 == below.cells.size() && entries == 0 &&
                       (is_name(below.cells[0]) || below.tokens[0].type == Token::Type::quoted ||
                        (delimiter_ == ' ' && below.tokens[0].is("0") && line.tokens[0].spaced))));
    const bool lone_name = line.cells.size() == 1 && line.cells[0].size() == 1 && is_name(line.cells[0]);
    if (!label && (fits || 2 * entries > line.cells.size() || !(is_title(line.tokens) || lone_name)))
      return false;
    draft_.pass_over_lead(line.tokens);
    return true;
  }

  void find_names(std::span<const Line> lines) {
    const auto first_column = [&](std::size_t from) {
      std::vector<Tokens> cells;
      for (std::size_t i = from; i < lines.size(); ++i) {
        if (i > from && i + 1 < lines.size() && repeats_header(lines[i], lines[i + 1], cells[0])) break;
        cells.push_back(lines[i].cells[0]);
      }
      return cells;
    };
    if (columns_named(lines[0].tokens)) return;
    if (lines.size() > 1) {
      std::vector<Tokens> top = lines[0].cells;
      const bool corner = top.size() > 1 && cell_text(top[0]).empty();
      const bool shorter = top.size() + 1 == lines[1].cells.size();
      if (corner) top.erase(top.begin());
      const std::vector<Tokens> side = first_column(1);
      const bool named_side = are_names(side);
      const bool counted_side = count_from(0, side) || count_from(1, side);
      const bool quoted_side = lines[1].tokens[0].type == Token::Type::quoted &&
                               lines[1].tokens.back().type != Token::Type::quoted;
      // With no corner, only the indentation of a printed frame tells its header from a short row.
      const bool set_apart = corner || (shorter && (named_side || lines[0].tokens[0].spaced));
      // pandas writes each float with a point, and its column numbers with none.
      const bool above_floats =
          top.size() > 1 && count_from(0, top) && std::ranges::all_of(lines[1].cells, [](Tokens cell) {
            const auto number = parse_decimal(cell_text(cell));
            return number && number->mark != 0 && !number->fraction.empty();
          });
      has_header_ = are_names(top) || above_floats ||
                    (set_apart && (named_side || (counted_side && count_from(0, top))));
      has_row_names_ = has_header_ && (corner || named_side || (shorter && (counted_side || quoted_side)));
      first_name_ = side[0];
    }
    if (!has_header_) {
      // A single letter is more likely a symbol than a name.
      const std::vector<Tokens> side = first_column(0);
      has_row_names_ = lines[0].cells.size() > 1 && are_names(side) &&
                       std::ranges::all_of(side, [](Tokens cell) { return width_of(cell_text(cell)) > 1; });
    }
    if (has_row_names_) draft_.note(0, "its first column is taken for the names of the rows");
  }

  /// R and pandas go on with further columns under a new header, and name the rows again.
  [[nodiscard]] bool repeats_header(const Line& line, const Line& below, Tokens first_name) const {
    return delimiter_ == ' ' && line.cells.size() + 1 == below.cells.size() &&
           cell_text(below.cells[0]) == cell_text(first_name);
  }
  [[nodiscard]] bool repeats_header(const Line& line, const Line& below) const {
    return has_header_ && has_row_names_ && repeats_header(line, below, first_name_);
  }

  void add_header(const Line& line, const Line& below) {
    const std::size_t width = below.cells.size() - (has_row_names_ ? 1 : 0);
    const std::size_t corner = has_row_names_ && line.cells.size() == below.cells.size() ? 1 : 0;
    if (line.cells.size() != width + corner) {
      draft_.file.refuse(line.number(), 0,
                         fmt::format("{} is neither a title nor a header of the {} columns below it",
                                     excerpt(text_of(line.tokens)), width));
    }
    for (std::size_t j = corner; j < line.cells.size(); ++j) {
      if (line.cells[j].size() == 1 && line.cells[j][0].is("..."))
        draft_.refuse_entry(line.number(), j + 1, "...");
      matrix_.header.emplace_back(cell_text(line.cells[j]));
    }
    draft_.pass_over(line.tokens, "a header");
  }

  void start_panel(const Line& line, const Columns& columns) {
    end_panel(line.number());
    const std::size_t done = matrix_.rows.empty() ? 0 : matrix_.rows[0].entries.size();
    if (columns && columns->first != done + 1)
      draft_.file.refuse(line.number(), 0, fmt::format("expected the columns from {} on", done + 1));
    if (done > 0) {
      draft_.note(line.number(), "the rows below continue those above");
      continued_ = 0;
    }
    panel_end_ = columns ? std::optional(columns->second) : std::nullopt;
  }

  void end_panel(std::size_t line) const {
    if (continued_ && *continued_ != matrix_.rows.size()) {
      draft_.file.refuse(line, 0,
                         fmt::format("expected {} rows, as in the first columns, found {}",
                                     matrix_.rows.size(), *continued_));
    }
  }

  /// `[]`, or Octave's `[](0x5)`.
  bool take_empty_block(const Line& line) {
    if (line.tokens.size() > 6 && line.cells.size() > 1) return false;
    std::string text(line.cells.size() == 1 ? cell_text(line.cells[0]) : text_of(line.tokens));
    std::erase(text, ' ');
    std::size_t width = 0;
    if (text.starts_with("[](0x") && text.ends_with(')') &&
        std::from_chars(text.data() + 5, &text.back(), width).ptr == &text.back() && width > 0) {
      if (matrix_.stated_width != 0 && matrix_.stated_width != width)
        draft_.file.refuse(line.number(), 0,
                           fmt::format("expected {} columns, as above", matrix_.stated_width));
      matrix_.stated_width = width;
      return true;
    }
    return text == "[]";
  }

  void add_row(const Line& line, MarkWatch& marks) {
    const bool empty_block = take_empty_block(line);
    if (!continued_ && (empty_block || !block_is_open_ || (line.after_gap && !panel_end_))) ++matrix_.blocks;
    block_is_open_ = !empty_block;
    if (empty_block && !continued_) return;
    if (!continued_) matrix_.rows.push_back({line.number(), {}, matrix_.blocks - 1});
    const std::size_t row = continued_ ? (*continued_)++ : matrix_.rows.size() - 1;
    if (row == matrix_.rows.size()) end_panel(line.number());
    TextRow& entries = matrix_.rows[row].entries;
    if (has_row_names_ && !continued_) matrix_.row_names.emplace_back(cell_text(line.cells[0]));
    for (std::size_t j = has_row_names_ ? 1 : 0; j < line.cells.size(); ++j) {
      const std::string_view text = cell_text(line.cells[j]);
      auto entry = entry_in(line.cells[j], draft_.file);
      if (text == "." && delimiter_ == ' ') {
        entry = "0";
        if (!std::exchange(has_dots_, true))
          draft_.note(line.number(), "a dot is read as 0, as GAP prints it");
      }
      if (!entry) draft_.refuse_entry(line.number(), j + 1, text);
      if (const auto number = parse_decimal(text)) marks.see(*number, line.number(), j + 1);
      entries.push_back(std::move(*entry));
    }
    if (entries.empty()) draft_.refuse_entry(line.number(), 2, "");
    if (panel_end_ && entries.size() != *panel_end_)
      draft_.file.refuse(line.number(), 0, fmt::format("expected the row to reach column {}", *panel_end_));
  }

  /// pandas numbers rows and columns from 0, and a matrix may start in the same way.
  void doubt_counting(std::span<const Line> lines) {
    if (matrix_.rows.size() < 2 || panel_end_ || lines[0].cells.size() < 2) return;
    std::vector<Tokens> side;
    for (const Line& line : lines) side.push_back(line.cells[0]);
    if (count_from(0, lines[0].cells)) {
      draft_.note(
          lines[0].number(),
          "it is read as entries; if it is a header of column numbers, as pandas writes, leave it out");
    } else if (lines[0].cells.size() > 2 &&
               (count_from(0, side) || (side.size() > 2 && count_from(1, side)))) {
      draft_.note(0, "its first column is read as entries; if it is an index of row numbers, leave it out");
    }
  }

  MatrixDraft& draft_;
  NumberRows& matrix_;
  std::vector<Line> lines_;
  char delimiter_ = 0;
  bool has_header_ = false, has_row_names_ = false, has_dots_ = false, block_is_open_ = false;
  Tokens first_name_;
  // A panel is the columns that are printed together. Those after the first lengthen the rows.
  std::optional<std::size_t> continued_, panel_end_;
};

}  // namespace

void read_grid(Tokens tokens, MatrixDraft& draft) { GridReader(tokens, draft).read(); }

}  // namespace jplt
