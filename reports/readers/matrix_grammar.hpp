// The grammar of a matrix, for read_number_rows().
//
//   text    = {title} (table | [label] product [remark])
//   product = {sign | entry ["*"]} (call | list {list} | environment) {("*" | "/") entry}
//   call    = name "(" {field | size | keyword "=" value | product} ")" | space ("!" list | "(" list ")")
//   space   = "MatrixSpace" "(" field "," size "," size ")"
//   list    = "[" (entries | lists) "]", or with braces or parentheses
//   entry   = [sign] atom ["/" atom]
//   atom    = number | "\frac" "{" entry "}" "{" entry "}" | type "(" entry ")"
#pragma once

#include <optional>

#include "reports/readers/matrix_reader.hpp"
#include "reports/readers/tokens.hpp"

namespace jplt {

/// The matrix so far, and the file to blame.
struct MatrixDraft {
  const Lines& file;
  NumberRows matrix{};
  std::size_t last_line = 0;
  std::string_view lead{};         ///< the title or label nearest to the matrix, which may tell its language
  bool is_from_pari = false;       ///< which prints a blank line below each row
  bool rows_are_enclosed = false;  ///< one pair of brackets holds them all, so they are one matrix
  std::vector<Token> types{};      ///< as the `uint8` of `dtype=uint8`

  void note(std::size_t line, const std::string& words);
  /// Notes that the tokens are `what`, and no part of the matrix.
  void pass_over(Tokens tokens, const std::string& what);
  /// The same for free text. Throws FileError unless it is harmless or understood.
  void pass_over_remark(Tokens tokens, const std::string& what,
                        RemarkPlace place = RemarkPlace::beside_matrix);
  /// A title, or a label such as `G =`.
  void pass_over_lead(Tokens tokens);
  void add_factor(const std::string& factor, std::size_t line);
  [[noreturn]] void refuse_at(const Cursor& at, const std::string& cause, std::size_t column = 0) const;
  /// Throws the FileError for something that stands in the place of an entry.
  [[noreturn]] void refuse_entry(std::size_t line, std::size_t column, std::string_view found) const;
};

/// Leaves the cursor where it was if there is none.
std::optional<std::string> take_entry(Cursor& cursor);
/// In quotes, for a message.
std::string rest_of_line(const Cursor& at);
/// As `np.int64`, `float32` or `Integer`.
bool is_number_type(std::string_view name);
/// Whether a number of that type keeps the entry, and neither cuts it short nor wraps it.
bool fits_type(const std::string& entry, std::string_view type);
/// Whether a line above the matrix is words, a prompt or a label, and so neither a row nor a factor. Whether
/// it is harmless is for pass_over_lead() to say.
bool is_title(Tokens line);

/// Takes `dtype=int8` or the like, if it is there.
bool take_storage_remark(Cursor& at, MatrixDraft& draft);
/// Takes a list, and outside a call those that follow it. Gives whether the last held entries, not lists.
bool read_lists(Cursor& at, MatrixDraft& draft, bool in_call);
/// Takes a matrix of LaTeX, from `\begin` to `\end`.
void read_environment(Cursor& at, MatrixDraft& draft);
/// `tokens` start with the product.
void read_brackets(Tokens tokens, MatrixDraft& draft);
/// `tokens` are the whole text.
void read_grid(Tokens tokens, MatrixDraft& draft);

}  // namespace jplt
