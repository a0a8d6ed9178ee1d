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
  bool is_magma = false;  ///< the label ends in `:=`

  void note(std::size_t line, const std::string& words);
  /// Notes that the tokens are `what`, and no part of the matrix.
  void pass_over(Tokens tokens, const std::string& what);
  /// A title, or a label such as `G =`. Throws FileError for one such as `G^T =`.
  void pass_over_lead(Tokens tokens);
  /// Throws the FileError for something that stands in the place of an entry.
  [[noreturn]] void refuse_entry(std::size_t line, std::size_t column, std::string_view found) const;
};

/// Leaves the cursor where it was if there is none.
std::optional<std::string> take_entry(Cursor& cursor);
/// The order of the field that is named here, as `GF(7)`, `order=2^3` or `mod 7`.
std::optional<std::uint64_t> take_field(Cursor& cursor);
/// The 256 of `GF256`, as users of galois name a field's class.
std::optional<std::uint64_t> order_in_name(std::string_view name);
std::optional<std::uint64_t> take_whole(Cursor& cursor);
/// Whether a line above the matrix is words, a prompt or a label, and so neither a row nor a factor.
bool is_title(Tokens line);

/// `tokens` start with the product.
void read_brackets(Tokens tokens, MatrixDraft& draft);
/// `tokens` are the whole text.
void read_grid(Tokens tokens, MatrixDraft& draft);

}  // namespace jplt
