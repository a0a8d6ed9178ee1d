// A matrix in brackets or in a LaTeX environment, with the calls and factors around it.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "reports/readers/matrix_grammar.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

/// What one pair of brackets holds: further lists, or rows.
struct List {
  std::size_t line = 0;
  std::vector<List> lists{};
  std::vector<NumberRows::Row> rows{};
};

class BracketReader {
 public:
  BracketReader(Tokens tokens, MatrixDraft& draft)
      : at_(tokens), last_line_(tokens.back().line), draft_(draft), matrix_(draft.matrix) {}

  void read() {
    read_product(0);
    while (at_.accept({"\n", ";", ".", ","})) continue;
    if (at_.peek().is({"\\in", "\\pmod", "\\bmod", "\\mod", "mod", "modulo", "over"}) ||
        (at_.peek().is("(") && at_.peek(1).is("mod")))
      draft_.pass_over(take_line(at_.rest), "a remark");
    while (at_.accept({"\n", ">"})) continue;
    if (at_.peek().is({"]", "}", ")"})) refuse("a bracket is closed that was never opened");
    if (!at_.rest.empty()) refuse(rest_of_line() + " stands after the matrix, and is not understood");
  }

 private:
  [[noreturn]] void refuse(const std::string& cause, std::size_t column = 0) const {
    draft_.file.refuse(at_.rest.empty() ? last_line_ : at_.peek().line, column, cause);
  }

  [[nodiscard]] std::string rest_of_line() const {
    Tokens rest = at_.rest;
    return excerpt(text_of(take_line(rest)));
  }

  [[nodiscard]] bool at_list() const { return at_.peek().is({"[", "{", "("}); }
  bool accept_times() { return at_.accept({"*", "\\cdot", "\\times", "\u00d7", "\u00b7"}); }

  void add_factor(const std::string& factor, std::size_t line) {
    if (matrix_.factors.size() == 4) refuse("the matrix has more than 4 factors");
    matrix_.factors.push_back(factor);
    matrix_.factor_line = line;
    draft_.note(line, fmt::format("every entry is multiplied by {}", excerpt(factor)));
  }

  /// As `0.5 *`, `(1/2) *` or `-`.
  bool take_factor() {
    at_.skip_line_ends();
    Cursor ahead = at_;
    const bool enclosed = ahead.accept({"("});
    auto factor = take_entry(ahead);
    if (enclosed && !(ahead.accept({")"}) && ahead.peek().is("*"))) return false;
    if (!factor && !enclosed && ahead.peek().is_sign()) factor = ahead.take().is_minus() ? "-1" : "1";
    if (!factor) return false;
    const std::size_t line = at_.peek().line;
    at_ = ahead;
    // A number alone on the line above could as well be a size, or a row.
    if (!accept_times() && at_.skip_line_ends() > 0 && !at_.peek().begins_matrix())
      draft_.file.refuse(line, 0, excerpt(*factor) + " stands above the matrix; if it is a factor, add a *");
    add_factor(*factor, line);
    return true;
  }

  /// GAP puts whole numbers into a field with `* One(GF(7))` or `* Z(7)^0`.
  bool take_one_of_field() {
    Cursor ahead = at_;
    if (!ahead.accept({"*"}) || !ahead.peek(1).is("(")) return false;
    const Token& name = ahead.take();
    ahead.take();
    const auto order = name.is("One") ? take_field(ahead) : name.is("Z") ? take_whole(ahead) : std::nullopt;
    if (!order || !ahead.accept({")"}) ||
        !(name.is("One") ? ahead.accept({")"}) : ahead.accept({"^"}) && ahead.accept({"0"})))
      return false;
    matrix_.fields.push_back({name.line, *order});
    matrix_.is_coerced = true;
    at_ = ahead;
    return true;
  }

  /// Mathematica's `// MatrixForm`.
  bool take_display_form() {
    if (!at_.peek().is("/") || !at_.peek(1).is("/") || !at_.peek(2).is({"MatrixForm", "TableForm"}))
      return false;
    draft_.pass_over(at_.rest.first(3), "a remark");
    at_.rest = at_.rest.subspan(3);
    return true;
  }

  void read_product(int depth) {
    if (depth > 4) refuse("the calls are nested too deeply");
    while (take_factor()) continue;
    if (at_.peek().begins_matrix()) {
      read_environment();
    } else if (at_list()) {
      in_call_ = depth > 0;
      read_lists(!in_call_);
    } else {
      read_call(depth);
    }
    while (at_.peek().is({"*", "/"})) {
      if (take_one_of_field() || take_display_form()) continue;
      const Token& operation = at_.take();
      const auto factor = take_entry(at_);
      if (!factor || (operation.is("/") && factor->find('/') != std::string::npos))
        refuse("expected a number as the factor, found " + rest_of_line());
      add_factor(operation.is("/") ? "1/" + *factor : *factor, operation.line);
    }
  }

  /// Only calls that leave the entries as they stand: `transpose(...)` and R's `c(...)` do not.
  void read_call(int depth) {
    const std::string name = lower_case(at_.peek().text.substr(at_.peek().text.rfind('.') + 1));
    if (Cursor field = at_; take_field(field) && field.accept({")"}) && field.peek().is("(")) {
      at_ = field;
    } else if (const auto order = order_in_name(at_.peek().text); order && at_.peek(1).is("(")) {
      matrix_.fields.push_back({at_.take().line, *order});
    } else if (Token{name}.is({"matrixspace", "kmatrixspace", "rmatrixspace"}) && at_.peek(1).is("(")) {
      read_member_of_space(depth);
      return;
    } else if (Token{name}.is({"array", "asarray", "matrix", "mat", "tensor", "gf", "matrixform",
                               "immutablematrix", "immutabledensematrix"}) &&
               at_.peek(1).is({"(", "["})) {
      at_.take();
    } else {
      refuse(rest_of_line() + " stands before the matrix, and is not understood");
    }
    const std::string_view close = at_.take().is("(") ? ")" : "]";
    std::vector<std::uint64_t> sizes;
    do {
      at_.skip_line_ends();
      if (!at_.peek().is(close)) read_argument(sizes, depth);
      at_.skip_line_ends();
    } while (at_.accept({","}));
    if (at_.rest.empty()) refuse("a bracket is opened and never closed");
    if (matrix_.blocks == 0 || !at_.accept({close})) refuse(rest_of_line() + " is not understood");
    if (!sizes.empty()) reshape(sizes);
  }

  /// Sage's `MatrixSpace(GF(7), 2, 3)([...])`, and Magma's `KMatrixSpace(GF(7), 2, 3) ! [...]`.
  void read_member_of_space(int depth) {
    at_.rest = at_.rest.subspan(2);
    const auto expect = [&](bool found) {
      if (!found) refuse("expected a field and two sizes, and then the entries, found " + rest_of_line());
    };
    expect(take_field(at_) && at_.accept({")"}));
    std::vector<std::uint64_t> sizes;
    while (sizes.size() < 2) {
      const auto size = at_.accept({","}) ? take_whole(at_) : std::nullopt;
      expect(size.has_value());
      sizes.push_back(size.value_or(0));
    }
    expect(at_.accept({")"}) && at_.peek().is({"!", "("}));
    const bool called = at_.take().is("(");
    read_product(depth + 1);
    expect(!called || at_.accept({")"}));
    matrix_.is_coerced = true;
    reshape(sizes);
  }

  bool take_storage_remark() {
    if (!at_.peek().is({"dtype", "shape", "device", "requires_grad", "sparse"}) || !at_.peek(1).is("="))
      return false;
    const Tokens start = at_.rest;
    if (at_.peek().is("shape") && at_.peek(3).is("0") && at_.peek(4).is(",") && at_.peek(6).is(")")) {
      Cursor width(start.subspan(5));
      matrix_.stated_width = take_whole(width).value_or(0);
    }
    for (int open = 0; !at_.rest.empty() && (open > 0 || !at_.peek().is({",", ")"})); at_.take())
      open += at_.peek().is("(") ? 1 : at_.peek().is(")") ? -1 : 0;
    draft_.pass_over(start.first(start.size() - at_.rest.size()), "a remark on storage");
    return true;
  }

  void read_argument(std::vector<std::uint64_t>& sizes, int depth) {
    if (Cursor field = at_; take_field(field)) {
      if (!at_.peek().is("order") && !field.accept({")"})) refuse(rest_of_line() + " is not understood");
      matrix_.is_coerced = matrix_.is_coerced || !at_.peek().is("order");
      at_ = field;
    } else if (at_.peek().is({"ZZ", "QQ", "RR", "RDF", "Rationals", "Integers"})) {
      draft_.pass_over(at_.rest.first(1), "the type of the entries");
      at_.take();
      if (at_.peek().is("(") && at_.peek(1).is(")")) at_.rest = at_.rest.subspan(2);
    } else if (take_storage_remark()) {
      return;
    } else if (matrix_.blocks > 0) {
      refuse(rest_of_line() + " stands after the matrix, and is not understood");
    } else if (Cursor size = at_; sizes.size() < 2 && take_whole(size) && size.peek().is(",")) {
      sizes.push_back(take_whole(at_).value_or(0));
    } else {
      read_product(depth + 1);
    }
  }

  /// Sage and Magma take the number of rows, perhaps that of columns, and the entries row by row.
  void reshape(std::vector<std::uint64_t> sizes) {
    TextRow entries;
    std::vector<std::size_t> lines;
    for (const NumberRows::Row& row : matrix_.rows) {
      entries.insert(entries.end(), row.entries.begin(), row.entries.end());
      lines.resize(entries.size(), row.line);
    }
    // Sage's one number counts the rows, and Magma's the columns.
    if (draft_.is_magma && flat_ && sizes.size() == 1 && sizes[0] > 0)
      sizes.insert(sizes.begin(), entries.size() / sizes[0]);
    const std::size_t width = sizes[0] == 0 ? 0 : entries.size() / sizes[0];
    const bool flat = flat_ || std::ranges::all_of(matrix_.rows, [&](const NumberRows::Row& row) {
                        return row.entries.size() == width;
                      });
    if (!flat || width * sizes[0] != entries.size() ||
        (sizes.size() == 2 && sizes[0] > 0 && sizes[1] != width))
      refuse(fmt::format("its {} entries do not have the size that it states", entries.size()));
    if (sizes.size() == 1 && flat_ && width != sizes[0])
      draft_.note(last_line_, fmt::format("{} is taken for the number of rows, as in Sage", sizes[0]));
    matrix_.rows.clear();
    matrix_.blocks = 1;
    matrix_.may_be_wrapped = false;
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (k % width == 0) matrix_.rows.push_back({lines[k], {}, 0});
      matrix_.rows.back().entries.push_back(std::move(entries[k]));
    }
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

  bool take_rule() {
    std::size_t end = 1;
    while (at_.peek(end).is({"-", "+"})) ++end;
    if (end == 1 || !at_.peek(end).is("]")) return false;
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
        const bool is_break = at_.take().is("\n");
        if (outermost && !(is_break && in_call_ && after_comma)) in_row = commas = spaces = false;
        has_semicolons_ = has_semicolons_ || !is_break;
      } else {
        const bool sum = in_row && !after_comma && at_.peek().is_sign() && at_.peek(1).spaced;
        if (sum) refuse("expected a number, found a sum or a difference", column - 1);
        if (in_row) (after_comma ? commas : spaces) = true;
        if (!in_row) list.rows.push_back({at_.peek().line, {}, 0});
        read_entry(list.rows.back().entries);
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
    if (at_.accept({","})) take_storage_remark();
    if (!at_.accept({")"})) refuse(rest_of_line() + " is not understood");
    return list;
  }

  List read_list(int depth) {
    if (depth == 3) refuse("the brackets are nested more deeply than blocks, rows and entries");
    const Token& open = at_.take();
    const std::string_view close = open.is("[") ? "]" : open.is("{") ? "}" : ")";
    List list{open.line};
    at_.skip_line_ends();
    while (at_list() || at_array()) {
      list.lists.push_back(at_list() ? read_list(depth + 1) : read_array(depth + 1));
      at_.skip_line_ends();
      at_.accept({",", ";"});
      at_.skip_line_ends();
    }
    if (list.lists.empty()) read_rows(list, close, depth == 0);
    if (at_.rest.empty()) refuse("a bracket is opened and never closed");
    if (at_.peek().is("...")) refuse_from(at_.rest, 0);
    if (!at_.accept({close})) refuse("expected a row in brackets, found " + rest_of_line());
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

  void add_list(List list, bool after_gap) {
    const auto has_rows = [](const List& inner) { return !inner.rows.empty(); };
    const bool of_blocks = !list.lists.empty() && std::ranges::none_of(list.lists, has_rows);
    flat_ = has_rows(list);
    matrix_.may_be_wrapped = flat_ && matrix_.blocks == 0 && !has_semicolons_;
    if (!of_blocks) {
      if (after_gap || !flat_ || !block_is_open_) ++matrix_.blocks;
      add_rows(list);
    }
    for (std::size_t b = 0; of_blocks && b < list.lists.size(); ++b) {
      ++matrix_.blocks;
      add_rows(list.lists[b]);
    }
    block_is_open_ = flat_;
  }

  /// Outside a call, lists may follow each other: Sage and Magma print one for each row.
  void read_lists(bool several) {
    for (bool gap = false;;) {
      if (!take_rule()) add_list(read_list(0), gap);
      Cursor ahead = at_;
      ahead.accept({",", ";"});
      gap = ahead.skip_line_ends() > 1;
      if (!several || !ahead.peek().is({"[", "{", "("}) || ahead.peek(1).is("mod")) return;
      at_ = ahead;
    }
  }

  void read_environment() {
    at_.take();
    ++matrix_.blocks;
    const auto at_end = [&] { return at_.peek().text.starts_with("\\end"); };
    const auto at_row_end = [&] { return at_.peek().text.starts_with("\\\\") || at_.peek().is("\\cr"); };
    for (bool in_row = false;;) {
      at_.skip_line_ends();
      if (at_.rest.empty()) refuse("\\begin has no \\end");
      if (!in_row && at_end()) break;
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
        refuse("expected & or \\\\ after the entry, found " + rest_of_line(), entries.size());
      }
    }
    at_.take();
  }

  Cursor at_;
  std::size_t last_line_;
  MatrixDraft& draft_;
  NumberRows& matrix_;
  bool subdivided_ = false, block_is_open_ = false, in_call_ = false, has_semicolons_ = false;
  bool flat_ = false;  // the last list held entries, not lists
};

}  // namespace

void read_brackets(Tokens tokens, MatrixDraft& draft) { BracketReader(tokens, draft).read(); }

}  // namespace jplt
