#include "reports/readers/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "reports/text.hpp"

namespace jplt {
namespace {

constexpr auto nowhere = std::string_view::npos;

std::size_t prefix_among(std::string_view text, std::initializer_list<std::string_view> any) {
  const auto* found = std::ranges::find_if(any, [&](std::string_view one) { return text.starts_with(one); });
  return found == any.end() ? 0 : found->size();
}

std::size_t space_length(std::string_view text) {
  if (text[0] == ' ' || text[0] == '\t') return 1;
  return is_ascii_char(text[0]) ? 0 : prefix_among(text, {"\u00a0", "\u2009", "\u202f", "\u200b", "\ufeff"});
}

std::size_t typeset_mark_length(std::string_view text) {
  return prefix_among(text, {"\u2212", "\u2013", "\u00d7", "\u00b7", "\u2026", "\u22ee", "\u22ef"});
}

bool starts_word(std::string_view text) {
  return is_letter(text[0]) &&
         (is_ascii_char(text[0]) || space_length(text) + typeset_mark_length(text) == 0);
}

std::size_t word_length(std::string_view text) {
  std::size_t end = 1;
  while (starts_word(text.substr(end)) || is_digit(text[end]) || text[end] == '_' ||
         (text[end] == '.' && is_letter(text[end + 1])))
    ++end;
  return end;
}

std::size_t number_length(std::string_view text) {
  const auto digits_end = [&](std::size_t at) {
    while (is_digit(text[at])) ++at;
    return at;
  };
  std::size_t end = digits_end(0);
  if (text[end] == '.' && text[end + 1] != '.' && (end > 0 || is_digit(text[1]))) end = digits_end(end + 1);
  if (end == 0 || (text[end] != 'e' && text[end] != 'E')) return end;
  const std::size_t power = end + 1 + prefix_among(text.substr(end + 1), {"+", "-", "\u2212"});
  return is_digit(text[power]) ? digits_end(power) : end;
}

/// Up to and with the closing quote; 0 if there is none.
std::size_t quoted_length(std::string_view text) {
  std::size_t end = text.find('"', 1);
  while (end != nowhere && text[end + 1] == '"') end = text.find('"', end + 2);
  return end == nowhere ? 0 : end + 1;
}

/// Past the short argument, such as `{rr|r}`, that starts at `at`, if one does.
std::size_t after_argument(std::string_view text, std::size_t at, char open, char close) {
  int depth = 0;
  for (std::size_t i = at; text[at] == open && text[i] != '\n' && i < at + 4096; ++i) {
    depth += text[i] == open ? 1 : text[i] == close ? -1 : 0;
    if (depth == 0) return i + 1;
  }
  return at;
}

bool names_matrix(std::string_view command) {
  return command.find("matrix") != nowhere || command.find("{array}") != nowhere ||
         command.find("{tabular}") != nowhere;
}

/// Whether the environment of a `\begin` or `\end` only places what it holds on the page.
bool names_layout(std::string_view command) {
  const std::string_view name = command.substr(command.find('{') + 1);
  return prefix_among(name, {"equation", "eqnarray", "align", "gather", "split", "math", "displaymath",
                             "center", "table", "document"}) > 0;
}

/// The length of the command with the arguments that hold no entry, and whether it is mere layout. Outside
/// LaTeX, a backslash and a space divide.
std::pair<std::size_t, bool> command_length(std::string_view text, bool is_latex) {
  if (text[1] == '\\') return {after_argument(text, 2, '[', ']'), false};
  if (text[1] == '\n') return {1, true};
  std::size_t end = 1;
  while (is_ascii_char(text[end]) && is_letter(text[end])) ++end;
  if (end == 1) {
    const bool layout = std::string_view("[](),;:! ").find(text[1]) != nowhere && is_latex;
    return {layout ? 2 : 1, layout};
  }
  const Token name{text.substr(1, end - 1)};
  if (name.is({"begin", "end"})) {
    end = after_argument(text, end, '{', '}');
    const std::string_view whole = text.substr(0, end);
    if (name.is("begin")) end = after_argument(text, end, '[', ']');
    if (name.is("begin") && whole.find("matrix") == nowhere) end = after_argument(text, end, '{', '}');
    return {end, names_layout(whole)};
  }
  if (name.is({"left", "right", "big", "Big", "bigl", "bigr", "Bigl", "Bigr"}))
    return {end + prefix_among(text.substr(end), {"[", "]", "(", ")", "."}), true};
  if (name.is({"phantom", "hphantom", "label", "tag", "cline", "hspace", "color", "textcolor", "cellcolor"}))
    return {after_argument(text, end, '{', '}'), true};
  return {end, name.is({"hline", "hdashline", "toprule", "midrule", "bottomrule", "quad", "qquad",
                        "displaystyle", "nonumber", "centering"})};
}

/// Whether the `$` is LaTeX's, and neither money nor Magma's generator `$.1`.
bool is_math_shift(std::string_view text, bool first_on_line) {
  return !is_digit(text[text[1] == '.' ? 2 : 1]) || (first_on_line && text[1] != '.');
}

/// The `%3` of PARI's `%3 = `, which is no comment.
std::size_t result_name_length(std::string_view text) {
  const std::size_t end = text[0] == '%' ? text.find_first_not_of("0123456789", 1) : 0;
  return end > 1 && text.substr(end).starts_with(" =") ? end : 0;
}

/// `#### Title` or a long rule of them, and not the `####` of a spreadsheet's narrow cell.
bool is_banner(std::string_view text) {
  const std::size_t end = text.find_first_not_of('#');
  return text[end] == '\n' ? end >= 12 : text[end] == ' ' && is_letter(text[end + 1]);
}

/// A spreadsheet's `#N/A` or `#DIV/0!` is no comment, and neither is the `%` of `5 %` or `A % 7`.
bool starts_comment(std::string_view text, bool first_on_line, bool spaced) {
  if (text[0] == '#' && prefix_among(text, {"#N/A", "#DIV", "#NUM", "#REF", "#VALUE", "#NAME", "####"}) > 0)
    return first_on_line && is_banner(text);
  if (result_name_length(text) > 0) return false;
  if (first_on_line) return text[0] == '#' || text[0] == '%' || text.starts_with("```");
  if (!spaced || (text[0] != '#' && text[0] != '%') || text[1] != ' ') return false;
  return text[0] == '#' || (is_letter(text[2]) && is_letter(text[3]));
}

/// The prompt with which Python, Sage or a notebook asks for more, before a further row in brackets.
std::size_t continuation_length(std::string_view text) {
  const std::size_t length = prefix_among(text, {"....: ", "...: ", "... "});
  return length > 0 && text[text.find_first_not_of(' ', length)] == '[' ? length : 0;
}

}  // namespace

bool Token::is(std::initializer_list<std::string_view> any) const {
  return std::ranges::find(any, text) != any.end();
}

bool Token::begins_matrix() const { return text.starts_with("\\begin") && names_matrix(text); }

TokenizedText::TokenizedText(std::string_view text, const Lines& file) {
  using Type = Token::Type;
  Token next{{}, 1};
  bool has_comment_or_layout = false;
  const bool is_session = prefix_among(text, {">>> ", "sage: ", "In ["}) > 0;
  const bool is_latex = text.find("\\begin") != nowhere || text.find('&') != nowhere;
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    if (tokens.size() + comments.size() > most_tokens) {
      file.refuse(next.line, 0,
                  fmt::format("the matrix passes the limit of {}",
                              counted(most_tokens, "", "numbers, words and marks")));
    }
    const bool first = tokens.empty() || tokens.back().type == Type::line_end;
    bool dropped = true;
    if ((length = space_length(text)) > 0) {
      if (text[0] == '\t' && next.tabs < UINT8_MAX) ++next.tabs;
    } else if (first && is_session && continuation_length(text) > 0) {
      length = continuation_length(text);
    } else if (starts_comment(text, first, next.spaced)) {
      length = text.find('\n');
      comments.push_back({text.substr(0, length), next.line});
      has_comment_or_layout = true;
    } else if (text[0] == '\n') {
      length = 1;
      next.type = Type::line_end;
      // Such a line is not blank, and so parts no blocks.
      dropped = std::exchange(has_comment_or_layout, false) && first;
    } else if (text[0] == '\\' || (text[0] == '$' && is_math_shift(text, first))) {
      std::tie(length, dropped) =
          text[0] == '$' ? std::pair(std::size_t{1}, true) : command_length(text, is_latex);
      next.type = Type::command;
      has_comment_or_layout = has_comment_or_layout || dropped;
    } else {
      dropped = false;
      const bool may_quote = text[0] == '"' && (first || next.spaced || tokens.back().type == Type::mark);
      if ((length = number_length(text)) > 0) {
        next.type = Type::number;
      } else if (first && (length = result_name_length(text)) > 0) {
        next.type = Type::word;
      } else if (starts_word(text)) {
        std::tie(length, next.type) = std::pair(word_length(text), Type::word);
      } else if (may_quote && (length = quoted_length(text)) > 0) {
        next.type = Type::quoted;
      } else {
        length = text.starts_with("...") ? 3 : std::max<std::size_t>(typeset_mark_length(text), 1);
        next.type = Type::mark;
      }
    }
    next.text = text.substr(0, length);
    if (!dropped) tokens.push_back(next);
    next.line += static_cast<std::uint32_t>(std::ranges::count(next.text, '\n'));
    next.spaced = dropped;
    if (!dropped) next.tabs = 0;
  }
}

std::string_view text_of(Tokens tokens) {
  if (tokens.empty()) return {};
  return {tokens.front().text.begin(), tokens.back().text.end()};
}

Tokens take_line(Tokens& tokens) {
  const Tokens line(tokens.begin(), std::ranges::find(tokens, Token::Type::line_end, &Token::type));
  tokens = tokens.subspan(std::min(line.size() + 1, tokens.size()));
  return line;
}

std::optional<std::uint64_t> whole_in(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> take_whole(Cursor& cursor) {
  const auto value = whole_in(cursor.peek().text);
  if (value) cursor.take();
  return value;
}

const Token& Cursor::take() {
  const Token& token = peek();
  if (!rest.empty()) rest = rest.subspan(1);
  return token;
}

bool Cursor::accept(std::initializer_list<std::string_view> any) {
  if (!peek().is(any)) return false;
  take();
  return true;
}

std::size_t Cursor::skip_line_ends() {
  std::size_t count = 0;
  while (accept({"\n"})) ++count;
  return count;
}

}  // namespace jplt
