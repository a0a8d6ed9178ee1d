#include "reports/readers/matrix_reader.hpp"

#include <algorithm>

#include "reports/readers/matrix_grammar.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

void find_fields(Tokens tokens, std::size_t lines_above, NumberRows& matrix) {
  for (Cursor at(tokens); !at.rest.empty();) {
    // By itself, `F_1` is more likely the name of a column.
    const bool introduced =
        at.rest.data() != tokens.data() && (at.rest.data() - 1)->is({"over", "in", "\\in"});
    if (at.peek().text.starts_with("F_") && !introduced) {
      at.take();
      continue;
    }
    const std::size_t line = lines_above + at.peek().line;
    const bool is_ring = at.peek().is(
        {"Zmod", "Integers", "IntegerModRing", "Z", "mod", "modulo", "\\pmod", "\\bmod", "\\mod"});
    if (const auto order = take_field(at)) {
      matrix.fields.push_back({line, *order, is_ring});
    } else {
      at.take();
    }
  }
}

void note_comments(const std::vector<Token>& comments, MatrixDraft& draft) {
  for (const Token& comment : comments) {
    if (comment.text.starts_with("%%MatrixMarket"))
      draft.file.refuse(comment.line, 0,
                        "Matrix Market is not read; save the matrix with a row on each line");
    draft.pass_over({&comment, 1}, "a comment");
    const std::string words = std::string(comment.text.substr(1)) + '\n';
    find_fields(TokenizedText(words, draft.file).tokens, comment.line - 1, draft.matrix);
  }
}

/// NumPy's savetxt writes its header as a comment, just above the rows.
void take_header_from(const std::vector<Token>& comments, NumberRows& matrix) {
  if (!matrix.header.empty() || matrix.rows.empty()) return;
  const auto above = std::ranges::find(comments, matrix.rows[0].line - 1, &Token::line);
  if (above == comments.end()) return;
  for (const char delimiter : {',', ';', '\t', ' '}) {
    const TextRow names = split(trimmed(above->text.substr(1)), delimiter);
    if (names.size() == matrix.rows[0].entries.size()) matrix.header = names;
  }
}

bool is_prompt(Tokens line) {
  return !line.empty() && (line[0].is(">") || (line.size() > 1 && line[0].is({"sage", "gap", "julia"}) &&
                                               line[1].is({":", ">"})));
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
      draft.pass_over(take_line(typed), "what was typed");
    return answer;
  }
  return tokens;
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
  note_comments(all.comments, draft);
  find_fields(all.tokens, 0, draft.matrix);
  const Tokens shown = without_input(all.tokens, draft);
  refuse_r_source(shown, file);
  if (!read_if_bracketed(shown, draft)) {
    read_grid(shown, draft);
    take_header_from(all.comments, draft.matrix);
  }
  if (draft.matrix.blocks == 0) {
    file.refuse(0, 0,
                all.comments.empty() ? "it holds no matrix"
                                     : "it holds no matrix; a line that starts with # or % is a comment");
  }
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
