#include "reports/readers/matrix_grammar.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

using MaybeEntry = std::optional<std::string>;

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
  const MaybeEntry entry = entry_between(at, "(", ")", depth);
  return entry && fits_type(*entry, token.text) ? entry : std::nullopt;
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

void MatrixDraft::pass_over_remark(Tokens tokens, const std::string& what, RemarkPlace place) {
  if (tokens.empty()) return;
  const bool is_result_name = tokens[0].type == Token::Type::word && tokens[0].text[0] == '%';  // PARI's %1
  matrix.remarks.read(text_of(tokens.subspan(is_result_name ? 1 : 0)), tokens[0].line, place, file);
  pass_over(tokens, what);
}

void MatrixDraft::pass_over_lead(Tokens tokens) {
  if (tokens.empty()) return;
  lead = text_of(tokens);
  pass_over_remark(tokens, tokens.back().is({"=", ":", ">", "-"}) ? "a label" : "a title");
}

void MatrixDraft::add_factor(const std::string& factor, std::size_t line) {
  if (matrix.factors.size() == 4) file.refuse(line, 0, "the matrix has more than 4 factors");
  matrix.factors.push_back(factor);
  matrix.factor_line = line;
  note(line, "every entry is multiplied by " + excerpt(factor));
}

void MatrixDraft::refuse_at(const Cursor& at, const std::string& cause, std::size_t column) const {
  file.refuse(at.rest.empty() ? last_line : at.peek().line, column, cause);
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

std::string rest_of_line(const Cursor& at) {
  Tokens rest = at.rest;
  return excerpt(text_of(take_line(rest)));
}

bool is_number_type(std::string_view name) {
  const std::string lower = lower_case(name.substr(name.rfind('.') + 1));
  const Token stem{std::string_view(lower).substr(0, lower.find_last_not_of("0123456789_") + 1)};
  return stem.is({"int", "uint", "float", "double", "longlong", "longdouble", "integer", "mpz", "decimal"});
}

bool fits_type(const std::string& entry, std::string_view type) {
  const std::string name = lower_case(type.substr(type.rfind('.') + 1));
  if (name.starts_with("float") || name.ends_with("double") || name == "decimal") return true;
  const double value = std::strtod(entry.c_str(), nullptr);
  const auto bits = whole_in(name.substr(name.find_last_not_of("0123456789") + 1));
  const bool is_signed = !name.starts_with('u');
  const double bound = bits ? std::exp2(static_cast<double>(*bits) - (is_signed ? 1 : 0)) : HUGE_VAL;
  return entry.find('/') == std::string::npos && value == std::floor(value) && value < bound &&
         value >= (is_signed ? -bound : 0);
}

std::optional<std::string> take_entry(Cursor& cursor) {
  Cursor at = cursor;
  MaybeEntry entry = entry_at(at, 0);
  if (entry) cursor = at;
  return entry;
}

bool is_title(Tokens line) {
  while (!line.empty() && line.back().is({",", ";"})) line = line.first(line.size() - 1);
  if (line.empty()) return false;
  if (line.back().is({":", "="}) || line[0].is({">", "sage", "gap", "julia", "In"})) return true;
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
