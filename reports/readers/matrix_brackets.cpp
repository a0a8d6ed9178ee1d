// The calls and factors around a matrix in brackets or in a LaTeX environment.
#include <fmt/format.h>

#include <algorithm>

#include "reports/readers/matrix_grammar.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

class BracketReader {
 public:
  BracketReader(Tokens tokens, MatrixDraft& draft) : at_(tokens), draft_(draft), matrix_(draft.matrix) {}

  void read() {
    read_product(0);
    while (at_.accept({"\n", ";", ".", ","})) continue;
    if (at_.peek().is({"\\in", "\\pmod", "\\bmod", "\\mod", "mod", "modulo", "over"}) ||
        (at_.peek().is("(") && at_.peek(1).is("mod")))
      draft_.pass_over_remark(take_line(at_.rest), "a remark");
    while (at_.accept({"\n", ">", "?"})) continue;
    if (at_.peek().is({"]", "}", ")"})) refuse("a bracket is closed that was never opened");
    if (!at_.rest.empty()) refuse_text("after");
    for (const Token& type : draft_.types) require_type(type);
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const { draft_.refuse_at(at_, cause); }

  [[noreturn]] void refuse_text(const char* where) const {
    refuse(fmt::format(
        "{} stands {} the matrix, and is not understood; save one matrix by itself, with a row on "
        "each line",
        rest_of_line(at_), where));
  }

  [[nodiscard]] bool at_list() const { return at_.peek().is({"[", "{", "("}); }
  bool accept_times() { return at_.accept({"*", "\\cdot", "\\times", "\u00d7", "\u00b7"}); }

  void require_type(const Token& type) const {
    for (const NumberRows::Row& row : matrix_.rows) {
      for (const std::string& entry : row.entries) {
        if (fits_type(entry, type.text)) continue;
        draft_.file.refuse(row.line, 0,
                           fmt::format("the type {} would change {}; give the matrix as it is printed",
                                       type.text, excerpt(entry)));
      }
    }
  }

  /// As `0.5 *`, `(1/2) *` or `-`.
  bool take_factor() {
    at_.skip_line_ends();
    Cursor ahead = at_;
    const bool enclosed = ahead.accept({"("});
    auto factor = take_entry(ahead);
    if (enclosed && !(ahead.accept({")"}) && ahead.peek().is("*"))) return false;
    // Neither `2 - [...]` nor `2 3 [...]` is a product.
    if (Cursor more = ahead; factor && !enclosed && (more.peek().is_sign() || take_entry(more))) return false;
    if (!factor && !enclosed && ahead.peek().is_sign()) factor = ahead.take().is_minus() ? "-1" : "1";
    if (!factor) return false;
    const std::size_t line = at_.peek().line;
    at_ = ahead;
    // A number alone on the line above could as well be a size, or a row.
    if (!accept_times() && at_.skip_line_ends() > 0 && !at_.peek().begins_matrix())
      draft_.file.refuse(line, 0, excerpt(*factor) + " stands above the matrix; if it is a factor, add a *");
    draft_.add_factor(*factor, line);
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
    matrix_.remarks.fields.push_back({name.line, *order});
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
      read_environment(at_, draft_);
    } else if (at_list()) {
      flat_ = read_lists(at_, draft_, depth > 0);
    } else {
      read_call(depth);
    }
    while (at_.peek().is({"*", "/"})) {
      if (take_one_of_field() || take_display_form()) continue;
      const Token& operation = at_.take();
      const auto factor = take_entry(at_);
      if (!factor || (operation.is("/") && factor->find('/') != std::string::npos))
        refuse("expected a number as the factor, found " + rest_of_line(at_));
      draft_.add_factor(operation.is("/") ? "1/" + *factor : *factor, operation.line);
    }
  }

  /// Only calls that leave the entries as they stand: `transpose(...)` and R's `c(...)` do not.
  void read_call(int depth) {
    const std::string name = lower_case(at_.peek().text.substr(at_.peek().text.rfind('.') + 1));
    const bool is_capital = at_.peek().text.ends_with("Matrix");
    if (Cursor field = at_; take_field(field) && field.accept({")"}) && field.peek().is("(")) {
      at_ = field;
    } else if (Token{name}.is({"matrixspace", "kmatrixspace", "rmatrixspace"}) && at_.peek(1).is("(")) {
      read_member_of_space(depth);
      return;
    } else if ((order_in_name(at_.peek().text) ||
                Token{name}.is({"array", "asarray", "matrix", "mat", "tensor", "gf", "matrixform",
                                "immutablematrix", "immutabledensematrix"})) &&
               at_.peek(1).is({"(", "["})) {
      at_.take();
    } else {
      refuse_text("before");
    }
    const std::string_view close = at_.take().is("(") ? ")" : "]";
    std::vector<std::uint64_t> sizes;
    do {
      at_.skip_line_ends();
      if (!at_.peek().is(close)) read_argument(sizes, depth);
      at_.skip_line_ends();
    } while (at_.accept({","}));
    if (at_.rest.empty()) refuse("a bracket is opened and never closed");
    if (matrix_.blocks == 0 || !at_.accept({close})) refuse_text("in the call that makes");
    if (is_capital && flat_ && sizes.size() < 2) settle_language_of_flat_list(sizes);
    if (!sizes.empty()) reshape(sizes);
  }

  /// `Matrix([1,2])` is a column in SymPy and a row in Sage. One size before the list counts the rows in Sage
  /// and the columns in Magma.
  void settle_language_of_flat_list(std::vector<std::uint64_t>& sizes) const {
    std::size_t entries = 0;
    for (const NumberRows::Row& row : matrix_.rows) entries += row.entries.size();
    const bool is_magma = draft_.lead.ends_with(":=");
    const bool is_sage = !is_magma && (draft_.lead.ends_with('=') || draft_.lead.starts_with("sage:"));
    const bool is_clear = sizes.empty() ? entries < 2 || is_magma || matrix_.is_coerced
                                        : is_magma || is_sage || sizes[0] * sizes[0] == entries;
    if (!is_clear) {
      refuse(
          "SymPy, Sage and Magma give this flat list different shapes; state the numbers of rows and "
          "columns, or put each row in brackets");
    }
    if (is_magma && sizes.size() == 1 && sizes[0] > 0) sizes.insert(sizes.begin(), entries / sizes[0]);
  }

  /// Sage's `MatrixSpace(GF(7), 2, 3)([...])`, and Magma's `KMatrixSpace(GF(7), 2, 3) ! [...]`.
  void read_member_of_space(int depth) {
    at_.rest = at_.rest.subspan(2);
    const auto expect = [&](bool found) {
      if (!found) refuse("expected a field and two sizes, and then the entries, found " + rest_of_line(at_));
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

  void read_argument(std::vector<std::uint64_t>& sizes, int depth) {
    if (Cursor field = at_; take_field(field)) {
      if (!at_.peek().is("order") && !field.accept({")"})) refuse_text("in the call that makes");
      matrix_.is_coerced = matrix_.is_coerced || !at_.peek().is("order");
      at_ = field;
    } else if (at_.peek().is({"ZZ", "QQ", "RR", "RDF", "Rationals", "Integers"})) {
      draft_.pass_over(at_.rest.first(1), "the type of the entries");
      at_.take();
      if (at_.peek().is("(") && at_.peek(1).is(")")) at_.rest = at_.rest.subspan(2);
    } else if (take_storage_remark(at_, draft_)) {
      return;
    } else if (matrix_.blocks > 0) {
      refuse_text("after");
    } else if (Cursor size = at_; sizes.size() < 2 && take_whole(size) && size.peek().is(",")) {
      sizes.push_back(take_whole(at_).value_or(0));
    } else {
      read_product(depth + 1);
    }
  }

  /// Sage and Magma take the number of rows, perhaps that of columns, and the entries row by row.
  void reshape(const std::vector<std::uint64_t>& sizes) {
    TextRow entries;
    std::vector<std::size_t> lines;
    for (const NumberRows::Row& row : matrix_.rows) {
      entries.insert(entries.end(), row.entries.begin(), row.entries.end());
      lines.resize(entries.size(), row.line);
    }
    const std::size_t width = sizes[0] == 0 ? 0 : entries.size() / sizes[0];
    const bool flat = flat_ || std::ranges::all_of(matrix_.rows, [&](const NumberRows::Row& row) {
                        return row.entries.size() == width;
                      });
    if (!flat || width * sizes[0] != entries.size() ||
        (sizes.size() == 2 && sizes[0] > 0 && sizes[1] != width))
      refuse(fmt::format("it has {}, which is not the size that it states",
                         counted(entries.size(), "entry", "entries")));
    if (sizes.size() == 1 && flat_ && width != sizes[0])
      draft_.note(draft_.last_line, fmt::format("{} is taken for the number of rows, as in Sage", sizes[0]));
    matrix_.rows.clear();
    matrix_.blocks = 1;
    matrix_.may_be_wrapped = false;
    matrix_.doubt_about_width.clear();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (k % width == 0) matrix_.rows.push_back({lines[k], {}, 0});
      matrix_.rows.back().entries.push_back(std::move(entries[k]));
    }
  }

  Cursor at_;
  MatrixDraft& draft_;
  NumberRows& matrix_;
  bool flat_ = false;  // the last list held entries, not lists
};

}  // namespace

void read_brackets(Tokens tokens, MatrixDraft& draft) { BracketReader(tokens, draft).read(); }

}  // namespace jplt
