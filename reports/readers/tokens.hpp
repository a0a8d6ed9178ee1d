// The tokens of a pasted matrix, whichever tool printed it, and a cursor over them.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "reports/readers/lines.hpp"

namespace jplt {

struct Token {
  enum class Type : std::uint8_t {
    number,   ///< without its sign: `12`, `.5`, `1e-3`
    word,     ///< `dtype`, `np.int64`, `Größe`
    command,  ///< of LaTeX: `\frac`, `\\`, `\begin{bmatrix}`
    quoted,   ///< with its quotes
    mark,     ///< one character, or `...`
    line_end,
  };
  std::string_view text;  ///< points into the text that was read
  std::uint32_t line = 0;
  Type type = Type::line_end;
  bool spaced = false;    ///< white space stands before it
  std::uint8_t tabs = 0;  ///< how much of that is tabs

  [[nodiscard]] bool is(std::string_view one) const { return text == one; }
  [[nodiscard]] bool is(std::initializer_list<std::string_view> any) const;
  [[nodiscard]] bool is_minus() const { return is({"-", "\u2212", "\u2013"}); }
  [[nodiscard]] bool is_sign() const { return is_minus() || is("+"); }
  /// As `\begin{bmatrix}` or `\begin{array}`.
  [[nodiscard]] bool begins_matrix() const;
};
using Tokens = std::span<const Token>;

struct TokenizedText {
  static constexpr std::size_t most_tokens = 8'000'000;

  /// Drops only white space, the prompt `...` and LaTeX's layout, such as `$`, `\left[` and `\hline`. Each
  /// line of `text` must end in LF. Throws FileError above the limit.
  TokenizedText(std::string_view text, const Lines& file);

  std::vector<Token> tokens;
  std::vector<Token> comments;  ///< from `#` or `%` to the end of the line
};

/// The text from the first token to the last.
std::string_view text_of(Tokens tokens);
/// Takes the first line off, and gives it without its end.
Tokens take_line(Tokens& tokens);

/// Reads tokens from the left. Past the last, it sees line ends.
class Cursor {
 public:
  explicit Cursor(Tokens tokens) : rest(tokens) {}

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return ahead < rest.size() ? rest[ahead] : end_;
  }
  const Token& take();
  /// Takes the next token if it is one of these.
  bool accept(std::initializer_list<std::string_view> any);
  /// Gives how many there were.
  std::size_t skip_line_ends();

  /// What was taken, if the cursor started at `all`.
  [[nodiscard]] Tokens taken_from(Tokens all) const { return all.first(all.size() - rest.size()); }

  Tokens rest;

 private:
  static constexpr Token end_{{}, 0, Token::Type::line_end, false, 0};
};

std::optional<std::uint64_t> whole_in(std::string_view text);
/// Leaves the cursor where it was if there is no whole number.
std::optional<std::uint64_t> take_whole(Cursor& cursor);

}  // namespace jplt
