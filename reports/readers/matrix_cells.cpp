#include "reports/readers/matrix_cells.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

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

class CellCutter {
 public:
  explicit CellCutter(MatrixDraft& draft) : draft_(draft) {}

  Grid read(Tokens tokens) {
    for (bool gap = false; !tokens.empty();) {
      Tokens line = take_line(tokens);
      if (!line.empty() && line.back().text.starts_with("\\\\")) line = line.first(line.size() - 1);
      if (line.empty() || is_furniture(line)) {
        gap = gap || line.empty() || line[0].is({",", ";"});
      } else {
        lines_.push_back({line, {}, std::exchange(gap, false), std::exchange(after_rule_, false)});
      }
    }
    find_delimiter();
    for (Line& line : lines_) cut(line);
    drop_margin();
    drop_name_of_index();
    if (!lines_.empty() && lines_.back().tokens.back().is(std::string_view(&delimiter_, 1)) &&
        delimiter_ != '|')
      draft_.note(0, "the empty columns at its right are passed over");
    return {std::move(lines_), delimiter_};
  }

 private:
  using Line = Grid::Line;

  /// From the last line up, since titles stand at the top.
  void find_delimiter() {
    for (auto line = lines_.rbegin(); line != lines_.rend() && delimiter_ == 0; ++line) {
      if (!is_title(line->tokens) || line == lines_.rbegin()) delimiter_ = delimiter_of(line->tokens);
    }
    const auto is_spaced = [](const Line& line) {
      return line.tokens[0].type != Token::Type::word && !is_title(line.tokens) &&
             delimiter_of(line.tokens) == ' ';
    };
    if (delimiter_ == '\t' && std::ranges::any_of(lines_, is_spaced)) delimiter_ = ' ';
    if (delimiter_ == 0) delimiter_ = ',';
  }

  /// `sep=;`, bare delimiters, Markdown's `|---|`, and the `[2 rows x 3 columns]` of pandas.
  bool is_furniture(Tokens line) {
    const std::string_view text = text_of(line);
    if (lines_.empty() && text.starts_with("sep=") && text.size() <= 5) {
      delimiter_ = text.size() == 5 ? text[4] : '\t';
    } else if (text.find_first_not_of(",; \t") == std::string_view::npos) {
      draft_.pass_over(line, "a blank line");
    } else if (text.find_first_not_of("|-+:= ") == std::string_view::npos &&
               (text.find("--") != std::string_view::npos ||
                (lines_.size() == 1 && text.starts_with('|') && text.find('-') != std::string_view::npos))) {
      draft_.pass_over(line, "a rule");
      after_rule_ = true;
    } else if (text.find_first_not_of('>') == std::string_view::npos || text == "gap>") {
      draft_.pass_over(line, "a prompt");
    } else if (text.starts_with('[') && text.ends_with(" columns]")) {
      draft_.pass_over_remark(line, "a remark");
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
        draft_.pass_over_remark(top[1].tokens, "the name of the index", RemarkPlace::among_names);
        lines_.erase(top + 1);
        return;
      }
    }
  }

  MatrixDraft& draft_;
  std::vector<Line> lines_;
  char delimiter_ = 0;
  bool after_rule_ = false;
};

}  // namespace

Grid cut_into_cells(Tokens tokens, MatrixDraft& draft) { return CellCutter(draft).read(tokens); }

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

bool are_numbered_names(const TextRow& names) {
  return names.size() > 1 && std::ranges::all_of(names, [](const std::string& name) {
           return name.size() > 1 && is_letter(name[0]) && is_digit(name.back());
         });
}

void refuse_coordinates(const TextRow& header, std::size_t line, const Lines& file) {
  if (header.size() == 3 && Token{lower_case(header[0])}.is({"i", "row", "rows", "var1"}) &&
      Token{lower_case(header[1])}.is({"j", "col", "cols", "column", "var2"}) &&
      lower_case(header[2]) != "var3")
    file.refuse(line, 0, "this lists the entries of a sparse matrix; save it with all its zeros");
}

bool count_from(std::size_t first, const std::vector<Tokens>& cells) {
  return std::ranges::all_of(cells, [&](Tokens cell) { return cell_text(cell) == std::to_string(first++); });
}

}  // namespace jplt
