// A matrix as a table: a row on each line, perhaps with names of rows and columns, and perhaps printed a few
// columns at a time.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "reports/readers/matrix_cells.hpp"
#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

/// A tool that quotes a whole number, and not the number beside it, means the first for a name.
bool is_quoted_whole(Tokens cell) {
  return cell.size() == 1 && cell[0].type == Token::Type::quoted && whole_in(cell_text(cell));
}
bool is_unquoted(Tokens cell) { return !cell.empty() && cell[0].type != Token::Type::quoted; }

/// pandas writes each float with a point, and its column numbers with none.
bool is_float(Tokens cell) {
  const auto number = parse_decimal(cell_text(cell));
  return number && number->mark != 0 && !number->fraction.empty();
}

class GridReader {
 public:
  GridReader(Grid grid, MatrixDraft& draft)
      : draft_(draft), matrix_(draft.matrix), lines_(std::move(grid.lines)), delimiter_(grid.delimiter) {}

  void read() {
    if (lines_.empty()) return;
    std::span<Line> rest = lines_;
    const Line* title = nullptr;
    for (; rest.size() > 1; rest = rest.subspan(1)) {
      if (take_common_factor(rest[0])) continue;
      if (!is_lead(rest[0], rest[1])) break;
      draft_.pass_over_lead(rest[0].tokens);
      title = rest.data();
    }
    find_names(rest);
    MarkWatch marks(delimiter_, MarkWatch::Columns::alike);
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
    if (const auto doubt = marks.doubt_about(1, draft_.file)) matrix_.notes.push_back(*doubt);
    if (!panel_end_ && !has_row_names_) doubt_first_column(rest.subspan(has_header_ ? 1 : 0), title);
    if (!panel_end_ && !has_header_ && !has_row_names_) {
      doubt_first_row(rest);
      doubt_leading_size();
    }
    doubt_totals();
    join_r_vector();
  }

 private:
  using Line = Grid::Line;
  using Columns = std::optional<std::pair<std::uint64_t, std::uint64_t>>;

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

  /// MATLAB's `1.0e+03 *`.
  bool take_common_factor(const Line& line) {
    Cursor at(line.tokens);
    const auto factor = take_entry(at);
    if (!factor || !at.accept({"*"}) || !at.rest.empty() || !matrix_.factors.empty()) return false;
    draft_.add_factor(*factor, line.number());
    return true;
  }

  [[nodiscard]] bool is_entry(Tokens cell) const { return entry_in(cell, draft_.file).has_value(); }

  [[nodiscard]] std::size_t entries_in(const Line& line) const {
    return static_cast<std::size_t>(
        std::ranges::count_if(line.cells, [&](Tokens cell) { return is_entry(cell); }));
  }

  /// As `G =`, `>> G` or `2×3 int8 matrix`, however wide the rows below are.
  static bool is_label(const Line& line) {
    const bool states_size = line.tokens.size() > 3 && line.tokens[1].is("\u00d7") && is_title(line.tokens);
    return line.tokens.back().is({":", "="}) || line.tokens[0].is(">") || states_size;
  }

  /// A header has a cell for each cell of the row below. R and pandas leave out the one above the row's name.
  [[nodiscard]] bool is_as_wide_as(const Line& line, const Line& row) const {
    if (line.cells.size() == row.cells.size()) return true;
    const bool lacks_one_cell = line.cells.size() + 1 == row.cells.size() && entries_in(line) == 0;
    const bool is_indented = delimiter_ == ' ' && line.tokens[0].spaced;
    const bool row_has_name = is_name(row.cells[0]) || row.tokens[0].type == Token::Type::quoted ||
                              (is_indented && row.tokens[0].is("0"));
    return lacks_one_cell && row_has_name;
  }

  /// Whether the line is a title or a label, and so neither a header nor a row.
  [[nodiscard]] bool is_lead(const Line& line, const Line& below) const {
    if (columns_named(line.tokens)) return false;
    if (is_label(line)) return true;
    const bool row_below = is_entry(below.cells.back()) && !columns_named(below.tokens);
    if (row_below && is_as_wide_as(line, below)) return false;
    const bool mostly_numbers = 2 * entries_in(line) > line.cells.size();
    const bool lone_name = line.cells.size() == 1 && line.cells[0].size() == 1 && is_name(line.cells[0]);
    return !mostly_numbers && (is_title(line.tokens) || lone_name);
  }

  /// The first cell of each line, down to where the header comes again.
  [[nodiscard]] std::vector<Tokens> first_column(std::span<const Line> lines) const {
    std::vector<Tokens> cells;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (i > 0 && i + 1 < lines.size() && repeats_header(lines[i], lines[i + 1], cells[0])) break;
      cells.push_back(lines[i].cells[0]);
    }
    return cells;
  }

  static bool has_floats(const Line& line) { return std::ranges::all_of(line.cells, is_float); }

  void find_header(const Line& line, std::span<const Line> rows) {
    std::vector<Tokens> top = line.cells;
    const bool corner = top.size() > 1 && (cell_text(top[0]).empty() || cell_text(top[0]) == "Unnamed: 0");
    const bool shorter = top.size() + 1 == rows[0].cells.size();
    if (corner) top.erase(top.begin());
    const std::vector<Tokens> side = first_column(rows);
    const bool named_side = are_names(side);
    const bool counted_side = count_from(0, side) || count_from(1, side);
    const bool ends_unquoted = is_unquoted(rows[0].cells.back());
    const bool quoted_side = ends_unquoted && rows[0].tokens[0].type == Token::Type::quoted;
    const bool is_typed_by_hand = text_of(line.tokens).find("\" ,") != std::string_view::npos;
    const bool quoted_top = ends_unquoted && !is_typed_by_hand && std::ranges::all_of(top, is_quoted_whole);
    // With no corner, only the indentation of a printed frame tells its header from a short row.
    const bool set_apart = corner || (shorter && (named_side || line.tokens[0].spaced));
    // `0,1` above `0.5,0.5` may as well be a square matrix.
    const bool above_floats = top.size() > 1 && (top.size() > 2 || rows.size() > 1) && count_from(0, top) &&
                              std::ranges::all_of(rows, has_floats);
    has_header_ = are_names(top) || quoted_top || above_floats ||
                  (set_apart && (named_side || (counted_side && count_from(0, top))));
    has_row_names_ = has_header_ && (corner || named_side || (shorter && (counted_side || quoted_side)));
    matrix_.header_is_sure =
        has_header_ && (has_row_names_ || rows[0].after_rule || (ends_unquoted && !is_unquoted(top[0])));
    first_name_ = side[0];
  }

  void find_names(std::span<const Line> lines) {
    if (columns_named(lines[0].tokens)) return;
    if (lines.size() > 1) find_header(lines[0], lines.subspan(1));
    const std::span<const Line> rows = lines.subspan(has_header_ ? 1 : 0);
    const std::vector<Tokens> side = first_column(rows);
    if (!has_row_names_ && rows[0].cells.size() > 1) {
      has_row_names_ = std::ranges::all_of(side, is_quoted_whole) && is_unquoted(rows[0].cells.back());
      // A single letter is more likely a symbol than a name, and a longer word may still be one.
      const auto is_long = [](Tokens cell) { return width_of(cell_text(cell)) > 1; };
      if (!has_header_ && are_names(side) && std::ranges::all_of(side, is_long)) {
        has_row_names_ = true;
        if (!rows[0].tokens[0].is("["))
          doubt_width("its first column may be names or symbols; leave names out");
      }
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
                         fmt::format("{} is neither a title nor a header of the {} below it",
                                     excerpt(text_of(line.tokens)), counted(width, "column", "columns")));
    }
    for (std::size_t j = corner; j < line.cells.size(); ++j) {
      if (line.cells[j].size() == 1 && line.cells[j][0].is("..."))
        draft_.refuse_entry(line.number(), j + 1, "...");
      const std::string& name = matrix_.header.emplace_back(cell_text(line.cells[j]));
      if (name.starts_with("[,") && name != fmt::format("[,{}]", matrix_.header.size())) {
        draft_.file.refuse(line.number(), j + 1,
                           fmt::format("expected column {}, found {}; paste all that R printed",
                                       matrix_.header.size(), excerpt(name)));
      }
    }
    refuse_coordinates(matrix_.header, line.number(), draft_.file);
    // Words that only spaces part may be a title which happens to be as wide as the rows.
    const bool may_be_title = (delimiter_ == ' ' || width == 1) && !matrix_.header_is_sure &&
                              !are_numbered_names(matrix_.header) && !count_from(0, line.cells);
    draft_.pass_over_remark(line.tokens, "a header",
                            may_be_title ? RemarkPlace::beside_matrix : RemarkPlace::among_names);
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
                         fmt::format("expected {}, as in the first columns, found {}",
                                     counted(matrix_.rows.size(), "row", "rows"), *continued_));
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
        draft_.file.refuse(
            line.number(), 0,
            fmt::format("expected {}, as above", counted(matrix_.stated_width, "column", "columns")));
      matrix_.stated_width = width;
      return true;
    }
    return text == "[]";
  }

  void add_row(const Line& line, MarkWatch& marks) {
    if (line.after_rule && !matrix_.rows.empty() && !continued_) {
      draft_.file.refuse(line.number() - 1, 0,
                         "the numbers above this rule may be a header, or another matrix; "
                         "save the rows alone, with no rule between them");
    }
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
      const auto number = parse_decimal(text);
      auto entry = number ? number->str() : entry_in(line.cells[j], draft_.file);
      if (text == "." && delimiter_ == ' ') {
        entry = "0";
        if (!std::exchange(has_dots_, true))
          draft_.note(line.number(), "a dot is read as 0, as GAP prints it");
      }
      if (!entry) draft_.refuse_entry(line.number(), j + 1, text);
      if (text.size() > 2 && text[0] == '0' && std::ranges::all_of(text, is_digit)) {
        draft_.file.refuse(line.number(), j + 1,
                           excerpt(text) +
                               " may be a row of digits, or follow a thousands "
                               "separator; save plain numbers with a comma between each two");
      }
      if (number) marks.see(*number, line.number(), j + 1);
      entries.push_back(std::move(*entry));
    }
    if (entries.empty()) draft_.refuse_entry(line.number(), 2, "");
    if (panel_end_ && entries.size() != *panel_end_)
      draft_.file.refuse(line.number(), 0, fmt::format("expected the row to reach column {}", *panel_end_));
  }

  void doubt_width(const std::string& words) { matrix_.doubt_about_width = draft_.file.at(0, 0, words); }

  /// pandas numbers the columns from 0, and a matrix may start in the same way: `0,1` often does.
  void doubt_first_row(std::span<const Line> rows) {
    if (rows.size() < 2 || rows[0].cells.size() < 2 || !count_from(0, rows[0].cells)) return;
    const char* advice = "if it is a header of column numbers, as pandas writes, leave it out";
    if (rows.size() == 2 && rows[0].cells.size() == 2 && has_floats(rows[1])) {
      matrix_.doubt_about_height =
          draft_.file.at(rows[0].number(), 0, fmt::format("it may be no row; {}", advice));
    } else {
      draft_.note(rows[0].number(), fmt::format("it is read as entries; {}", advice));
    }
  }

  /// FLINT and many programs in C write the numbers of rows and columns before the entries.
  void doubt_leading_size() {
    if (delimiter_ != ' ' || matrix_.rows.empty() || matrix_.rows[0].entries.size() < 2) return;
    const TextRow& top = matrix_.rows[0].entries;
    const std::uint64_t rows = whole_in(top[0]).value_or(0);
    const std::uint64_t columns = whole_in(top[1]).value_or(0);
    if (rows < 2 || columns < 2) return;
    const bool fits = matrix_.rows.size() == 1
                          ? (top.size() - 2) % rows == 0 && (top.size() - 2) / rows == columns
                          : matrix_.rows.size() - 1 == rows && top.size() == columns;
    if (fits) {
      draft_.note(
          matrix_.rows[0].line,
          fmt::format("'{} {}' is read as entries; if it is the size of the matrix, leave it out, and "
                      "put a row on each line",
                      rows, columns));
    }
  }

  /// A spreadsheet may have sums at the right and at the bottom.
  void doubt_totals() {
    const auto ends_in_total = [](const TextRow& names) {
      return names.size() > 1 &&
             Token{lower_case(names.back())}.is({"total", "totals", "grand total", "sum"});
    };
    if (ends_in_total(matrix_.header))
      draft_.note(0, "its last column is read as entries; if it holds totals, leave it out");
    if (ends_in_total(matrix_.row_names))
      draft_.note(matrix_.rows.back().line, "it is read as entries; if it holds totals, leave it out");
  }

  /// An index of row numbers looks like entries. Names above the columns make it likely, and so does a title
  /// that could be such names.
  void doubt_first_column(std::span<const Line> rows, const Line* title) {
    if (rows[0].cells.size() < 2) return;
    const std::vector<Tokens> side = first_column(rows);
    const bool counts = side.size() > 1 && (count_from(0, side) || count_from(1, side));
    const bool may_head =
        title != nullptr && !is_label(*title) && !rows[0].after_gap && title->cells.size() > 1;
    const bool lacks_corner = may_head && title->cells.size() + 1 == rows[0].cells.size();
    const auto number_in = [](Tokens cell) { return whole_in(cell_text(cell)); };
    const bool rises =
        std::ranges::adjacent_find(side, std::greater_equal(), number_in) == side.end() && number_in(side[0]);
    const char* advice = "if it is an index of row numbers, leave it out";
    const bool is_indented = may_head && title->tokens[0].spaced;
    // The `1.` and `2.` of a numbered list. NumPy would end the other entries in a point too.
    std::size_t item = 0;
    const bool is_list = side.size() > 1 && std::ranges::all_of(rows, [&](const Line& row) {
                           return cell_text(row.cells[0]) == fmt::format("{}.", ++item) &&
                                  cell_text(row.cells.back()).find('.') == std::string_view::npos;
                         });
    constexpr std::array<std::string_view, 10> index_names{"row",   "rows", "index", "idx", "id",
                                                           "rowid", "no",   "no.",   "nr",  "level_0"};
    const bool is_named_index =
        !matrix_.header.empty() && std::ranges::count(index_names, lower_case(matrix_.header[0])) != 0;
    if (is_list || is_named_index || (counts && (has_header_ || may_head)) ||
        (lacks_corner && (rises || is_indented)) || (rises && is_indented)) {
      doubt_width(fmt::format("its first column may be no part of the matrix; {}", advice));
    } else if (counts && rows[0].cells.size() > 2 && (side.size() > 2 || count_from(0, side))) {
      draft_.note(0, fmt::format("its first column is read as entries; {}", advice));
    }
  }

  MatrixDraft& draft_;
  NumberRows& matrix_;
  std::vector<Line> lines_;
  char delimiter_;
  bool has_header_ = false, has_row_names_ = false, has_dots_ = false, block_is_open_ = false;
  Tokens first_name_;
  // A panel is the columns that are printed together. Those after the first lengthen the rows.
  std::optional<std::size_t> continued_, panel_end_;
};

}  // namespace

void read_grid(Tokens tokens, MatrixDraft& draft) { GridReader(cut_into_cells(tokens, draft), draft).read(); }

}  // namespace jplt
