#include "reports/readers/matrix_grammar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

using MaybeEntry = std::optional<std::string>;

/// As `np.int64`, `float32` or `Integer`.
bool is_number_type(std::string_view name) {
  const std::string lower = lower_case(name.substr(name.rfind('.') + 1));
  const Token stem{std::string_view(lower).substr(0, lower.find_last_not_of("0123456789_") + 1)};
  return stem.is({"int", "uint", "float", "double", "longlong", "longdouble", "integer", "mpz", "decimal"});
}

MaybeEntry quotient(const MaybeEntry& top, const MaybeEntry& bottom) {
  if (!top || !bottom || (*top + *bottom).find('/') != std::string::npos) return std::nullopt;
  return *top + '/' + *bottom;
}

MaybeEntry plain_number(std::string_view text) {
  const auto number = parse_decimal(text);
  return number && number->mark != ',' ? MaybeEntry(number->str()) : std::nullopt;
}

MaybeEntry entry_at(Cursor& at, int depth);

MaybeEntry entry_between(Cursor& at, std::string_view open, std::string_view close, int depth) {
  if (!open.empty() && !at.accept({open})) return std::nullopt;
  MaybeEntry entry = entry_at(at, depth + 1);
  return at.accept({close}) ? entry : std::nullopt;
}

/// The power of ten after a number: Mathematica's `*^-3`, or LaTeX's `\times 10^{-3}`.
std::string take_exponent(Cursor& at) {
  const bool typeset = at.peek().is({"\\times", "\\cdot"}) && at.peek(1).is("10") && at.peek(2).is("^");
  if (!typeset && !(at.peek().is("*") && at.peek(1).is("^"))) return "";
  Cursor power(at.rest.subspan(typeset ? 3 : 2));
  const bool braced = typeset && power.accept({"{"});
  const char* sign = power.peek().is_sign() && power.take().is_minus() ? "-" : "";
  const std::string_view digits = power.take().text;
  if (braced && !power.accept({"}"})) return "";
  at = power;
  return fmt::format("e{}{}", sign, digits);
}

MaybeEntry atom_at(Cursor& at, int depth) {
  const Token& token = at.take();
  if (token.type == Token::Type::quoted) return plain_number(token.text.substr(1, token.text.size() - 2));
  if (token.type == Token::Type::number) {
    // Mathematica marks a number's precision, as 1.5` or 1.5`20.
    if (!at.peek().spaced && at.accept({"`"}) && !at.peek().spaced && at.peek().type == Token::Type::number)
      at.take();
    return plain_number(std::string(token.text) + take_exponent(at));
  }
  if (token.is({"\\frac", "\\tfrac", "\\dfrac", "\\nicefrac"})) {
    if (const std::string_view digits = at.peek().text; digits.size() == 2)
      return at.take(), quotient(plain_number(digits.substr(0, 1)), plain_number(digits.substr(1)));
    const MaybeEntry top = entry_between(at, "{", "}", depth);
    return quotient(top, entry_between(at, "{", "}", depth));
  }
  if (token.is({"\\mathbf", "\\textbf", "\\mathrm"})) return entry_between(at, "{", "}", depth);
  if (token.is({"Fraction", "Rational"})) {
    const MaybeEntry top = entry_between(at, "(", ",", depth);
    return quotient(top, entry_between(at, "", ")", depth));
  }
  if (token.type != Token::Type::word || !is_number_type(token.text)) return std::nullopt;
  return entry_between(at, "(", ")", depth);
}

MaybeEntry entry_at(Cursor& at, int depth) {
  if (depth > 4) return std::nullopt;
  const bool minus = at.peek().is_sign() && at.take().is_minus();
  MaybeEntry entry = atom_at(at, depth);
  if (entry && at.accept({"/"})) {
    at.accept({"/"});  // Julia's 1//2
    entry = quotient(entry, atom_at(at, depth));
  }
  if (entry && minus) entry = entry->starts_with('-') ? entry->substr(1) : '-' + *entry;
  return entry;
}

/// As `8`, `2^3`, `2**3` or `2^{3}`; with `comma`, also `2, 3`.
std::optional<std::uint64_t> take_power(Cursor& at, bool comma) {
  const auto base = take_whole(at);
  const bool stars = at.peek().is("*") && at.peek(1).is("*");
  if (stars) at.take();
  if (!base ||
      !(stars || at.peek().is("^") ||
        (comma && at.peek().is(",") && at.peek(2).is(")") && at.peek(1).type == Token::Type::number)))
    return base;
  at.take();
  const bool braced = at.accept({"{"});
  const auto exponent = take_whole(at);
  if (!exponent || *exponent > 64 || (braced && !at.accept({"}"}))) return std::nullopt;
  std::uint64_t power = 1;
  for (std::uint64_t i = 0; i < *exponent; ++i) {
    if (__builtin_mul_overflow(power, *base, &power)) return std::nullopt;
  }
  return power;
}

std::optional<std::uint64_t> whole_in(std::string_view text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> field_at(Cursor& at) {
  const Token& first = at.take();
  const Token name{first.text.substr(first.text.rfind('.') + 1)};
  if (name.is({"GF", "FiniteField", "GaloisField", "Zmod", "Integers", "IntegerModRing"})) {
    at.accept({"}"});
    if (!at.accept({"("})) return std::nullopt;
    const auto order = take_power(at, true);
    // The name of the generator, as in GF(8, 'a'), says nothing about the elements.
    if (at.peek().is(",") && at.peek(1).is("'") && at.peek(3).is("'")) at.rest = at.rest.subspan(4);
    if (at.peek().is(",") && at.peek(1).type == Token::Type::quoted) at.rest = at.rest.subspan(2);
    return order;
  }
  if (name.is({"order", "q"})) return at.accept({"="}) ? take_power(at, false) : std::nullopt;
  if (name.is({"Field", "field"})) {
    if (at.accept({"in"})) at.take();
    return at.accept({"of"}) && at.accept({"size", "order"}) ? take_power(at, false) : std::nullopt;
  }
  if (name.text.starts_with("F_") && name.text.size() > 2) return whole_in(name.text.substr(2));
  const bool subscript = name.is("F_") || (name.is({"F", "Z"}) && at.accept({"}"}) && at.accept({"_"}));
  if (!subscript && !name.is({"mod", "modulo", "\\pmod", "\\bmod", "\\mod"})) return std::nullopt;
  return at.accept({"{"}) ? take_power(at, false) : take_whole(at);
}

}  // namespace

void MatrixDraft::note(std::size_t line, const std::string& words) {
  constexpr std::size_t most_notes = 20;
  if (matrix.notes.size() < most_notes) {
    matrix.notes.push_back(file.at(line, 0, words));
  } else if (matrix.notes.size() == most_notes) {
    matrix.notes.push_back(file.at(line, 0, "more is passed over, which is not listed"));
  }
}

void MatrixDraft::pass_over(Tokens tokens, const std::string& what) {
  if (!tokens.empty())
    note(tokens[0].line, fmt::format("{} is taken for {}", excerpt(text_of(tokens)), what));
}

void MatrixDraft::pass_over_lead(Tokens tokens) {
  const bool is_label = !tokens.empty() && tokens.back().is({"=", ":", ">", "-"});
  const std::string_view text = text_of(tokens);
  for (const char* transposed : {"^T", "^{T}", "\\top", "\\transpose", "\\intercal", ".T "}) {
    if (is_label && text.find(transposed) != std::string_view::npos)
      file.refuse(tokens[0].line, 0, excerpt(text) + " names a transpose; give the matrix itself");
  }
  is_magma = text.ends_with(":=");
  pass_over(tokens, is_label ? "a label" : "a title");
}

void MatrixDraft::refuse_entry(std::size_t line, std::size_t column, std::string_view found) const {
  if (is_missing(found)) file.refuse(line, column, "the entry is missing");
  if (found.starts_with('"') && std::ranges::count(found, '"') == 1)
    file.refuse(line, column, "a quote is opened and never closed");
  if (Token{found}.is({"...", "\u2026", "\u22ee", "\u22ef", "\\dots", "\\cdots", "\\ldots", "\\vdots"}))
    file.refuse(line, column, excerpt(found) + " stands for entries that were left out; print them all");
  if (is_day_of_month(found))
    file.refuse(line, column, excerpt(found) + " is a date, which a spreadsheet may have made of a fraction");
  const bool symbolic =
      found.find('^') != std::string_view::npos || found.find("Z(") != std::string_view::npos;
  file.refuse(line, column,
              fmt::format("expected a number, found {}{}", excerpt(found),
                          symbolic                    ? "; write an element of a field as a whole number"
                          : has_grouped_digits(found) ? "; save it without thousands separators"
                                                      : ""));
}

std::optional<std::string> take_entry(Cursor& cursor) {
  Cursor at = cursor;
  MaybeEntry entry = entry_at(at, 0);
  if (entry) cursor = at;
  return entry;
}

std::optional<std::uint64_t> take_field(Cursor& cursor) {
  if (cursor.peek().type != Token::Type::word && cursor.peek().type != Token::Type::command)
    return std::nullopt;
  Cursor at = cursor;
  const auto order = field_at(at);
  if (order) cursor = at;
  return order;
}

std::optional<std::uint64_t> order_in_name(std::string_view name) {
  return name.starts_with("GF") ? whole_in(name.substr(2)) : std::nullopt;
}

std::optional<std::uint64_t> take_whole(Cursor& cursor) {
  const auto value = whole_in(cursor.peek().text);
  if (value) cursor.take();
  return value;
}

bool is_title(Tokens line) {
  while (!line.empty() && line.back().is({",", ";"})) line = line.first(line.size() - 1);
  if (line.empty()) return false;
  if (line.back().is({":", "="}) || line[0].is(">") || line[0].is({"sage", "gap", "julia", "In"}))
    return true;
  if (line.back().is_sign() || line.back().is({"*", "/", "(", "@", "\\cdot", "\\times", "\u00d7", "\u00b7"}))
    return false;
  std::size_t words = 0;
  std::size_t numbers = 0;
  int depth = 0;
  for (const Token& token : line) {
    const bool called = &token != &line.back() && (&token + 1)->is("(");
    if (token.is({"sqrt", "np.sqrt", "\\sqrt", "\\frac"}) || (called && is_number_type(token.text)))
      return false;
    const bool worded = token.type == Token::Type::word || token.type == Token::Type::quoted;
    if (token.is("=") || (worded && std::ranges::count_if(token.text, is_letter) >= 3)) ++words;
    if (token.type == Token::Type::number) ++numbers;
    depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
  }
  const bool starts_as_number = line[0].type == Token::Type::number || line[0].is_sign();
  return depth <= 0 && words > (starts_as_number ? 1U : 0U) && numbers <= 3 * words;
}

}  // namespace jplt
