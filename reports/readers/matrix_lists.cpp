// The entries of a matrix in brackets or in a LaTeX environment.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "reports/readers/matrix_grammar.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

constexpr std::string_view advice_on_lists =
    "; write the rows as [[1,2],[3,4]], or each on a line of its own";

/// What one pair of brackets holds: further lists, or rows.
struct List {
  std::size_t line = 0;
  std::vector<List> lists{};
  std::vector<NumberRows::Row> rows{};
  bool has_spaces = false;  ///< between entries, in place of commas
};

/// What stands between two lists.
struct Parting {
  char mark;  ///< a comma or a semicolon; else a line break; else a space
  bool has_blank_line;
};

Parting take_parting(Cursor& at) {
  const std::size_t before = at.skip_line_ends();
  const char mark = at.peek().is({",", ";"}) ? at.take().text[0] : before > 0 ? '\n' : ' ';
  return {mark, std::max(before, at.skip_line_ends()) > 1};
}

class ListReader {
 public:
  ListReader(Cursor& at, MatrixDraft& draft, bool in_call)
      : at_(at), draft_(draft), matrix_(draft.matrix), in_call_(in_call) {}

  /// Outside a call, lists may follow each other: Sage, Magma and PARI print one for each row, and a blank
  /// line parts blocks.
  bool read_lists() {
    bool is_flat = false, below_row = false, all_spaced_rows = true;
    std::size_t lists = 0;
    for (Parting above{'\n', true};;) {
      if (!take_rule(below_row && !above.has_blank_line)) {
        List list = read_list(0);
        const bool is_row = list.rows.size() == 1;
        const bool continues_block = is_row && below_row && !above.has_blank_line;
        if (!continues_block && !above.has_blank_line)
          draft_.file.refuse(list.line, 0,
                             "a second matrix starts here; save one in each file, or part the "
                             "blocks of a query with a blank line");
        is_flat = !list.rows.empty();
        below_row = is_row;
        all_spaced_rows = all_spaced_rows && is_row && list.has_spaces;
        ++lists;
        add_list(std::move(list), !continues_block);
      }
      Cursor ahead = at_;
      above = take_parting(ahead);
      if (in_call_ || !ahead.peek().is({"[", "{", "("}) || ahead.peek(1).is("mod")) break;
      at_ = ahead;
      if (above.mark == ' ') refuse_side_by_side();
    }
    draft_.rows_are_enclosed = lists == 1;
    if (all_spaced_rows && lists > 1 && matrix_.blocks == lists) settle_blank_lines();
    if (wraps_after_comma_ && matrix_.may_be_wrapped && matrix_.rows.size() > 1) {
      matrix_.doubt_about_width = draft_.file.at(
          matrix_.rows[0].line, 0,
          "after this comma the row goes on in Python, but ends in MATLAB; put each row in brackets");
    }
    return is_flat;
  }

  void read_environment() {
    at_.take();
    ++matrix_.blocks;
    draft_.rows_are_enclosed = true;
    const Tokens first_row = at_.rest;
    const auto at_end = [&] { return at_.peek().text.starts_with("\\end"); };
    const auto at_row_end = [&] { return at_.peek().text.starts_with("\\\\") || at_.peek().is("\\cr"); };
    for (bool in_row = false;;) {
      at_.skip_line_ends();
      if (at_.rest.empty()) refuse("\\begin has no \\end");
      if (!in_row && at_end()) break;
      if (!in_row && matrix_.rows.size() == 1) refuse_ruled_header(first_row);
      if (!in_row) matrix_.rows.push_back({at_.peek().line, {}, 0});
      TextRow& entries = matrix_.rows.back().entries;
      if (at_.peek().is("&") || at_row_end() || at_end()) refuse("the entry is missing", entries.size() + 1);
      const Tokens start = at_.rest;
      const bool braced = at_.accept({"{"});
      if (at_.rest.empty()) refuse_from(start, entries.size() + 1);
      read_entry(entries);
      if (braced && !at_.accept({"}"})) refuse_from(start, entries.size());
      at_.skip_line_ends();
      in_row = at_.accept({"&"});
      if (!in_row && at_row_end()) {
        at_.take();
      } else if (!in_row && !at_end() && !at_.rest.empty()) {
        refuse("expected & or \\\\ after the entry, found " + rest_of_line(at_), entries.size());
      }
    }
    at_.take();
  }

 private:
  [[noreturn]] void refuse(const std::string& cause, std::size_t column = 0) const {
    draft_.refuse_at(at_, cause, column);
  }

  [[nodiscard]] bool at_list() const { return at_.peek().is({"[", "{", "("}); }

  /// At the start of LaTeX's second row: `1 & 2 & 3` above a rule may number the columns.
  void refuse_ruled_header(Tokens first_row) const {
    const std::string_view text = text_of(first_row.first(at_.taken_from(first_row).size() + 1));
    const std::string_view row_end = text.substr(std::min(text.rfind("\\\\"), text.size()));
    const TextRow& top = matrix_.rows[0].entries;
    bool counts = top.size() > 1;
    for (std::size_t j = 1; j < top.size(); ++j)
      counts = counts && whole_in(top[j]) == j + (top[0] == "1" ? 1 : 0);
    if (counts && (row_end.find("\\hline") != std::string_view::npos ||
                   row_end.find("\\midrule") != std::string_view::npos))
      refuse("the numbers above this row's rule may be a header; leave out the header, or else the rule");
  }

  /// Rows such as `[1 0 2]` with a blank line below each are one matrix of PARI's, or a block each.
  void settle_blank_lines() {
    const std::size_t line = matrix_.rows[1].line - 1;
    if (!draft_.is_from_pari) {
      matrix_.doubt_about_blocks = draft_.file.at(line, 0,
                                                  "the blank lines may part blocks, or only rows as in PARI; "
                                                  "delete them, or write blocks as [[[1,2]],[[3,4]]]");
      return;
    }
    draft_.note(line, "the blank lines part no blocks, since this is how PARI prints one matrix");
    for (NumberRows::Row& row : matrix_.rows) row.block = 0;
    matrix_.blocks = 1;
  }

  /// Refuses all that stands in an entry's place, such as `2*a+1`.
  [[noreturn]] void refuse_from(Tokens start, std::size_t column) const {
    std::size_t length = 1;
    while (length < start.size() && !start[length].spaced &&
           !start[length].is({",", ";", "]", "}", "&", "\n", "\\\\"}))
      ++length;
    draft_.refuse_entry(start[0].line, column, text_of(start.first(length)));
  }

  void read_entry(TextRow& entries) {
    const Tokens start = at_.rest;
    auto entry = take_entry(at_);
    const Token& next = at_.peek();
    const bool ended = next.spaced || next.type == Token::Type::line_end ||
                       next.type == Token::Type::command || next.is({",", ";", "|", "&", "]", "}", ")"});
    if (!entry || !ended) refuse_from(start, entries.size() + 1);
    entries.push_back(std::move(*entry));
  }

  /// Sage draws `|` between columns, and `[---+--]` between rows.
  void note_subdivision() {
    if (!std::exchange(subdivided_, true))
      draft_.note(at_.peek().line, "the lines that subdivide the matrix are passed over");
  }

  /// Maple draws `[     ]` between rows. That is a block of no rows only if it stands apart.
  bool take_rule(bool below_row) {
    std::size_t end = 1;
    while (at_.peek(end).is({"-", "+"})) ++end;
    if (!at_.peek(end).is("]") || (end == 1 && !(below_row && at_.peek(1).spaced))) return false;
    note_subdivision();
    at_.rest = at_.rest.subspan(end + 1);
    return true;
  }

  /// Semicolons and line breaks part the rows of an outermost list. A list inside another is one row, and so
  /// is one in a call whose lines end in commas, as NumPy wraps a vector.
  void read_rows(List& list, std::string_view close, bool outermost) {
    bool in_row = false, after_comma = false, commas = false, spaces = false;
    while (!at_.rest.empty() && !at_.peek().is(close)) {
      const std::size_t column = in_row ? list.rows.back().entries.size() + 1 : 1;
      if (at_.peek().is("|")) {
        note_subdivision();
        at_.take();
      } else if (outermost && at_.peek().is("...") && at_.peek(1).is("\n") && !at_.peek(2).is(close)) {
        at_.rest = at_.rest.subspan(2);  // MATLAB goes on with the row
      } else if (at_.peek().is(",")) {
        if (std::exchange(after_comma, true) || list.rows.empty()) refuse("the entry is missing", column);
        at_.take();
      } else if (at_.peek().is("\n") || (outermost && at_.peek().is(";"))) {
        if (at_.peek().is(";") && at_.peek(1).is(";"))
          refuse("in Julia, ;; parts columns" + std::string(advice_on_lists));
        const bool is_break = at_.take().is("\n");
        wraps_after_comma_ =
            wraps_after_comma_ || (outermost && is_break && in_row && after_comma && !in_call_);
        if (outermost && !(is_break && in_call_ && after_comma)) in_row = commas = spaces = false;
        has_semicolons_ = has_semicolons_ || !is_break;
      } else {
        const bool sum = in_row && !after_comma && at_.peek().is_sign() && at_.peek(1).spaced;
        if (sum) refuse("expected a number, found a sum or a difference", column - 1);
        if (in_row) (after_comma ? commas : spaces) = true;
        if (!in_row) list.rows.push_back({at_.peek().line, {}, 0});
        read_entry(list.rows.back().entries);
        list.has_spaces = list.has_spaces || spaces;
        if (commas && spaces) refuse("both commas and spaces part the entries of this row", column);
        in_row = true;
        after_comma = false;
      }
    }
  }

  [[nodiscard]] bool at_array() const {
    return at_.peek().is({"array", "np.array"}) && at_.peek(1).is("(") && at_.peek(2).is("[");
  }

  /// A list of NumPy's arrays has a call around each.
  List read_array(int depth) {
    at_.rest = at_.rest.subspan(2);
    List list = read_list(depth);
    if (at_.accept({","})) take_storage_remark(at_, draft_);
    if (!at_.accept({")"})) refuse(rest_of_line(at_) + " is not understood");
    return list;
  }

  [[noreturn]] void refuse_side_by_side() const {
    refuse("these lists may be rows, or columns that stand side by side as in Julia and MATLAB" +
           std::string(advice_on_lists));
  }

  List read_list(int depth) {
    if (depth == 3) refuse("the brackets are nested more deeply than blocks, rows and entries");
    const Token& open = at_.take();
    const std::string_view close = open.is("[") ? "]" : open.is("{") ? "}" : ")";
    List list{open.line};
    at_.skip_line_ends();
    for (char first_parting = 0; at_list() || at_array();) {
      list.lists.push_back(at_list() ? read_list(depth + 1) : read_array(depth + 1));
      const char parting = take_parting(at_).mark;
      if (first_parting == 0) first_parting = parting;
      // MATLAB and Julia put lists side by side if spaces part them, and MATLAB also if commas do. Commas
      // are Python's only if they part the entries too.
      const bool may_part_columns =
          parting == ' ' || parting != first_parting || (parting == ',' && list.lists.back().has_spaces);
      if (may_part_columns && (at_list() || at_array())) refuse_side_by_side();
    }
    if (list.lists.empty()) read_rows(list, close, depth == 0);
    const auto is_pair = [](const NumberRows::Row& row) { return row.entries.size() == 2; };
    if (close == ")" && has_semicolons_ && list.rows.size() > 1 && !list.has_spaces &&
        std::ranges::all_of(list.rows, is_pair))
      refuse("these commas may part entries, or be decimal marks" + std::string(advice_on_lists));
    if (at_.rest.empty()) refuse("a bracket is opened and never closed");
    if (at_.peek().is("...")) refuse_from(at_.rest, 0);
    if (!at_.accept({close})) refuse("expected a row in brackets, found " + rest_of_line(at_));
    return list;
  }

  void add_rows(List& list) {
    for (NumberRows::Row& row : list.rows)
      matrix_.rows.push_back({row.line, std::move(row.entries), matrix_.blocks - 1});
    for (List& row : list.lists) {
      if (row.rows.empty()) draft_.file.refuse(row.line, 0, "expected a row of entries in these brackets");
      add_rows(row);
    }
  }

  void add_list(List list, bool starts_block) {
    const auto has_rows = [](const List& inner) { return !inner.rows.empty(); };
    matrix_.may_be_wrapped = has_rows(list) && matrix_.blocks == 0 && !has_semicolons_;
    if (list.lists.empty() || std::ranges::any_of(list.lists, has_rows)) {
      if (starts_block) ++matrix_.blocks;
      return add_rows(list);
    }
    for (List& block : list.lists) {
      ++matrix_.blocks;
      add_rows(block);
    }
  }

  Cursor& at_;
  MatrixDraft& draft_;
  NumberRows& matrix_;
  bool in_call_;
  bool subdivided_ = false, has_semicolons_ = false, wraps_after_comma_ = false;
};

}  // namespace

bool take_storage_remark(Cursor& at, MatrixDraft& draft) {
  Cursor value = at;
  const Token& key = value.take();
  if (!value.accept({"="})) return false;
  const bool in_quotes = value.accept({"'"});
  const Token& first = value.take();
  if (key.is("dtype")) {
    Token type = first;
    if (type.type == Token::Type::quoted) type.text = type.text.substr(1, type.text.size() - 2);
    if (!type.is("object") && !is_number_type(type.text)) return false;
    if (!type.is("object")) draft.types.push_back(type);
  } else if (key.is("shape") && first.is("(")) {
    const auto rows = take_whole(value);
    const auto columns = value.accept({","}) ? take_whole(value) : std::nullopt;
    if (!rows || !value.accept({")"})) return false;
    if (*rows == 0) draft.matrix.stated_width = columns.value_or(0);
    if (columns) draft.matrix.remarks.sizes.push_back({key.line, rows, columns});
  } else if (!key.is({"device", "requires_grad", "sparse"})) {
    return false;
  }
  if (key.is("device") && value.accept({":"})) value.take();
  if (in_quotes && !value.accept({"'"})) return false;
  draft.pass_over(value.taken_from(at.rest), "a remark on storage");
  at = value;
  return true;
}

bool read_lists(Cursor& at, MatrixDraft& draft, bool in_call) {
  return ListReader(at, draft, in_call).read_lists();
}

void read_environment(Cursor& at, MatrixDraft& draft) { ListReader(at, draft, false).read_environment(); }

}  // namespace jplt
