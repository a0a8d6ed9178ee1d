#include "reports/readers/matrix_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "reports/readers/matrix_cells.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

/// NumPy's savetxt writes its header as a comment, just above the rows. Gives whether marks part the names,
/// since words that spaces part may as well be a sentence.
bool take_header_from(const Token& comment, NumberRows& matrix) {
  if (matrix.bracketed || !matrix.header.empty() || matrix.rows.empty() ||
      comment.line + 1 != matrix.rows[0].line)
    return false;
  for (const char delimiter : {',', ';', '\t', ' '}) {
    const TextRow names = split(trimmed(comment.text.substr(1)), delimiter);
    if (names.size() != matrix.rows[0].entries.size()) continue;
    matrix.header = names;
    matrix.header_is_sure = true;
    const auto is_one_word = [](const std::string& name) {
      return name.find_first_of(" ^*/+") == std::string::npos;
    };
    return names.size() > 1 && std::ranges::all_of(names, is_one_word) &&
           (delimiter != ' ' || are_numbered_names(names));
  }
  return false;
}

/// As `% 9 9 9`, among or below the rows.
bool is_row_left_out(const Token& comment) {
  const std::string_view text = trimmed(comment.text.substr(1));
  return text.find_first_not_of("0123456789+-.,;&\\[] \t") == std::string_view::npos &&
         text.find_first_of(",;& \t") != std::string_view::npos;
}

/// A comment on a line between two rows may be the title of a second matrix, unless it speaks of a row or
/// block.
bool may_start_matrix(const Token& comment, const MatrixDraft& draft) {
  const auto& rows = draft.matrix.rows;
  const auto below = std::ranges::lower_bound(rows, comment.line, {}, &NumberRows::Row::line);
  const std::string words = lower_case(comment.text);
  return !draft.rows_are_enclosed && below != rows.begin() && below != rows.end() &&
         below->line != comment.line && std::ranges::any_of(words, is_letter) &&
         words.find("row") == std::string::npos && words.find("block") == std::string::npos;
}

void read_comments(const std::vector<Token>& comments, MatrixDraft& draft) {
  for (const Token& comment : comments) {
    if (trimmed(comment.text).size() == 1) continue;
    const bool is_header = take_header_from(comment, draft.matrix);
    refuse_coordinates(draft.matrix.header, comment.line, draft.file);
    if (is_row_left_out(comment)) {
      draft.pass_over({&comment, 1}, "a comment");
    } else {
      draft.pass_over_remark({&comment, 1}, "a comment",
                             is_header ? RemarkPlace::among_names : RemarkPlace::beside_matrix);
    }
  }
  for (const Token& comment : comments) {
    if (may_start_matrix(comment, draft)) {
      draft.file.refuse(comment.line, 0,
                        excerpt(comment.text) +
                            " stands between rows, and may start a second "
                            "matrix; save one in each file, or delete this comment");
    }
  }
}

void require_stated_sizes(const MatrixDraft& draft) {
  const auto& rows = draft.matrix.rows;
  const std::size_t width = rows.empty() ? draft.matrix.stated_width : rows[0].entries.size();
  for (const Remarks::Size& size : draft.matrix.remarks.sizes) {
    if (size.rows.value_or(rows.size()) == rows.size() && size.columns.value_or(width) == width) continue;
    draft.file.refuse(size.line, 0,
                      fmt::format("the matrix has {} and {}, which is not the size that this line states",
                                  counted(rows.size(), "row", "rows"), counted(width, "column", "columns")));
  }
}

/// PARI prints a matrix below its prompt `?`, below a label such as `%1 =`, or else below a blank line.
bool starts_as_pari(Tokens tokens) {
  const Cursor at(tokens);
  return (at.peek().is("\n") && at.peek(1).is("[") && at.peek(1).line == 2) || at.peek().is("?") ||
         std::ranges::any_of(
             tokens, [](const Token& token) { return token.text.size() > 1 && token.text[0] == '%'; });
}

/// Not a row that starts with `>5`, or with `?` for a missing value.
bool is_prompt(Tokens line) {
  Cursor at(line);
  if (at.accept({"sage", "gap", "julia"})) return at.peek().is({":", ">"});
  if (at.accept({"?"})) return at.peek().type == Token::Type::word;
  if (!at.accept({">"})) return false;
  return at.peek().type != Token::Type::number && !at.peek().is({",", ";"});
}

/// Passes over what was typed, if the text goes on to show the answer.
Tokens without_input(Tokens tokens, MatrixDraft& draft) {
  const bool notebook = Cursor(tokens).peek().is("In");
  std::ptrdiff_t open = 0;
  for (Tokens rest = tokens; !rest.empty();) {
    const Tokens answer = rest;
    const Tokens line = take_line(rest);
    if (line.empty() || (notebook ? !line[0].is("Out") : is_prompt(line))) {
      for (const Token& token : line)
        open += token.is({"[", "(", "{"}) ? 1 : token.is({"]", ")", "}"}) ? -1 : 0;
      continue;
    }
    if (open != 0) break;
    for (Tokens typed = tokens.first(tokens.size() - answer.size()); !typed.empty();)
      draft.pass_over_remark(take_line(typed), "what was typed", RemarkPlace::typed);
    return answer;
  }
  return tokens;
}

/// Passes over the prompt that waits below the answer.
Tokens without_last_prompt(Tokens tokens, MatrixDraft& draft) {
  Tokens last;
  for (Tokens rest = tokens; !rest.empty();) {
    if (const Tokens line = take_line(rest); !line.empty()) last = line;
  }
  const std::string_view text = text_of(last);
  const bool is_octave = last.size() == 4 && text.starts_with("octave:") && text.ends_with('>');
  if (!is_octave && !Token{text}.is({"sage:", "gap>", "julia>"})) return tokens;
  draft.pass_over(last, "a prompt");
  return {tokens.data(), last.data()};
}

/// Brackets that start a line but hold no row: R's `[,1]` and `[1,] 5`, Magma's `[7, 4, 4] Linear Code`, a
/// title such as `[weights]`, and the `[]` of a table's empty block.
bool starts_with_aside(Tokens line) {
  const auto close = std::ranges::find(line, "]", &Token::text);
  if (!line[0].is("[") || close == line.end()) return false;
  const Tokens inside(line.begin() + 1, close);
  const Tokens after(close + 1, line.end());
  if (inside.empty()) return after.empty() || after[0].is("(");
  if (std::ranges::count(inside, "[", &Token::text) > 0) return false;
  if (inside[0].is(",")) return true;
  if (after.empty()) return inside.size() == 1 && is_title(inside);
  Cursor entries(after);
  return (inside.size() <= 2 && take_entry(entries)) || std::ranges::any_of(after, [](const Token& token) {
           return token.is({"Code", "code"});
         });
}

/// Where in the line a bracketed matrix opens, or else its size.
std::size_t opening_in(Tokens line) {
  if (line.empty() || starts_with_aside(line)) return line.size();
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i].begins_matrix()) return i;
    if (!line[i].is({"[", "{", "("})) continue;
    if (i > 0 && line[i].is("{") && line[i - 1].type == Token::Type::command) continue;  // its argument
    Cursor inside(line.subspan(i + 1));
    const bool nested =
        inside.peek().is(line[i].text) || (line[i].is("[") && inside.peek().is({"(", "array", "np.array"}));
    const bool attached =
        i > 0 && (line[i - 1].type == Token::Type::word || line[i - 1].type == Token::Type::command ||
                  line[i - 1].is({"_", "^", "}"}));
    if (line[i].is("(")) {
      if (!attached && (nested || i == 0) && line.back().is({")", ","}) &&
          (nested || (take_entry(inside) && !inside.peek().is(")"))))
        return i;
    } else if (nested || (i == 0 && line[i].is("[")) ||
               (!attached && (inside.rest.empty() || inside.peek().is("]") || take_entry(inside)))) {
      return i;
    }
  }
  return line.size();
}

/// The length of a label such as `G =`, `Out[3]:` or `>>> V :=` among these tokens.
std::size_t label_length(Tokens lead) {
  std::size_t length = 0;
  int depth = 0;
  for (std::size_t i = 0; i < lead.size(); ++i) {
    depth += lead[i].is("(") ? 1 : lead[i].is(")") ? -1 : 0;
    if (depth == 0 && lead[i].is({"=", ":", ">"})) length = i + 1;
    if (depth == 0 && i > 0 && lead[i - 1].is("<") && lead[i].is("-")) length = i + 1;
  }
  return length;
}

/// In LaTeX a line break means nothing, so the number in `V = 2` multiplies the matrix below it.
bool ends_in_factor(Tokens line) {
  const std::size_t label = label_length(line);
  Cursor rest(line.subspan(label));
  return label >= 2 && !line[label - 2].is({"q", "p", "n", "k", "K", "D", "L"}) && take_entry(rest) &&
         rest.rest.empty();
}

/// A `tabular` with a row on each line and names in the first is a table, as pandas writes it.
bool opens_named_table(Tokens tokens) {
  if (!tokens[0].text.starts_with("\\begin{tabular}") || take_line(tokens).size() > 1) return false;
  const Tokens top = take_line(tokens);
  return !top.empty() && (top[0].is("&") || top[0].type == Token::Type::word);
}

/// R fills a matrix from `c(...)` by columns, unless it is told otherwise.
void refuse_r_source(Tokens tokens, const Lines& file) {
  for (Cursor at(tokens); !at.rest.empty();) {
    const Token& name = at.take();
    if (name.is("c") && at.peek().is("(") && !at.peek().spaced &&
        (at.peek(1).type == Token::Type::number || at.peek(1).is_sign()) && !at.peek(2).is(")"))
      file.refuse(name.line, 0, "R's c(...) is not read; give what print or write.csv makes of the matrix");
  }
}

/// A dash and a space before every row is a list in Markdown or YAML as likely as a sign.
void refuse_bullets(Tokens tokens, const Lines& file) {
  const Token* first = nullptr;
  while (!tokens.empty()) {
    const Tokens line = take_line(tokens);
    if (line.size() < 2 || is_title(line)) continue;
    if (!line[0].is_minus() || !line[1].spaced) return;
    if (first == nullptr) first = line.data();
  }
  if (first != nullptr)
    file.refuse(first->line, 0,
                "its dash may be a sign or the mark of a list; delete it, or the space after it");
}

/// Reads the text if its matrix has brackets, which open before any line that starts with two entries.
bool read_if_bracketed(Tokens tokens, MatrixDraft& draft) {
  const Token* opening = nullptr;
  for (Tokens rest = tokens; !rest.empty() && opening == nullptr;) {
    const Tokens line = take_line(rest);
    if (const std::size_t at = opening_in(line); at < line.size()) {
      opening = &line[at];
    } else if (Cursor row(line); take_entry(row) && (row.accept({",", ";"}) || take_entry(row))) {
      return false;
    }
  }
  if (opening == nullptr || opens_named_table({opening, tokens.data() + tokens.size()})) return false;
  for (Tokens rest = tokens;; tokens = rest) {
    const Tokens line = take_line(rest);
    if (line.data() + line.size() > opening || (opening->begins_matrix() && ends_in_factor(line))) break;
    if (!line.empty() && !is_title(line)) break;
    draft.pass_over_lead(line);
  }
  Tokens rest = tokens;
  const Tokens line = take_line(rest);
  const std::size_t label = label_length({line.data(), std::min(opening, line.data() + line.size())});
  draft.pass_over_lead(tokens.first(label));
  draft.matrix.bracketed = true;
  read_brackets(tokens.subspan(label), draft);
  return true;
}

}  // namespace

NumberRows read_number_rows(const Lines& file) {
  const std::string text = read_text(file);
  const TokenizedText all(text, file);
  MatrixDraft draft{file};
  draft.last_line = all.tokens.empty() ? 0 : all.tokens.back().line;
  draft.is_from_pari = starts_as_pari(all.tokens);
  Remarks::refuse_other_formats(text, file);
  draft.matrix.remarks.find_fields(all.tokens);
  const Tokens shown = without_last_prompt(without_input(all.tokens, draft), draft);
  refuse_r_source(shown, file);
  refuse_bullets(shown, file);
  if (!read_if_bracketed(shown, draft)) read_grid(shown, draft);
  if (draft.matrix.blocks == 0) {
    file.refuse(0, 0,
                all.comments.empty() ? "it holds no matrix"
                                     : "it holds no matrix; a line that starts with # or % is a comment");
  }
  read_comments(all.comments, draft);
  require_stated_sizes(draft);
  return std::move(draft.matrix);
}

bool join_wrapped_row(NumberRows& matrix, std::size_t width) {
  if (!matrix.may_be_wrapped || matrix.rows.size() < 2 || matrix.rows[0].entries.size() < 2) return false;
  TextRow entries;
  for (const NumberRows::Row& row : matrix.rows)
    entries.insert(entries.end(), row.entries.begin(), row.entries.end());
  if (entries.size() != width) return false;
  matrix.rows.resize(1);
  matrix.rows[0].entries = std::move(entries);
  return true;
}

}  // namespace jplt
