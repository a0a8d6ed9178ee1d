#include "reports/readers/remarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "reports/text.hpp"

namespace jplt {
namespace {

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
    at.accept({"of"});
    if (!at.accept({"size", "order"})) return std::nullopt;
    at.accept({":", "="});
    return take_power(at, false);
  }
  if (name.text.starts_with("F_") && name.text.size() > 2) return whole_in(name.text.substr(2));
  const bool subscript = name.is("F_") || (name.is({"F", "Z"}) && at.accept({"}"}) && at.accept({"_"}));
  if (!subscript && !name.is({"mod", "modulo", "\\pmod", "\\bmod", "\\mod"})) return std::nullopt;
  return at.accept({"{"}) ? take_power(at, false) : take_whole(at);
}

/// Whether the word is in the list, which spaces part. An entry `scal*` also matches longer words.
bool is_in_list(std::string_view word, std::string_view list) {
  for (std::size_t end = 0; !list.empty(); list.remove_prefix(std::min(end + 1, list.size()))) {
    end = std::min(list.find(' '), list.size());
    const std::string_view entry = list.substr(0, end);
    if (entry.ends_with('*') ? word.starts_with(entry.substr(0, end - 1)) : word == entry) return true;
  }
  return false;
}

/// Words that say that the numbers are not the entries as they stand.
struct Topic {
  /// Whether they count among names too, where `range` or `scale` may be what was measured.
  enum class AmongNames : std::uint8_t { always, in_a_field, beside_a_number, never };
  std::string_view words, cause;
  AmongNames among_names;
};
constexpr std::string_view about_order =
    "may say that the entries are transposed, in another order, or not all there; save every entry, with a "
    "row on each line";
constexpr std::string_view about_values =
    "may say that the numbers are scaled, or stand for other values; save the values themselves";
constexpr std::array topics{
    Topic{"modulus moduli poly polynom* primitive irreducible minpoly aes rijndael zech log logs logarithm* "
          "exponent exponents",
          "may say how the elements of the field are written; jplt reads the digits of a number as a "
          "polynomial modulo the Conway polynomial, so save the entries in that form",
          Topic::AmongNames::in_a_field},
    Topic{"transp transpos* transponi* traspos* traspuest* columnwise sparse triplet* hex hexadecimal octal",
          about_order, Topic::AmongNames::always},
    Topic{
        "column columns col cols bycol major fortran adjoint triang* diagonal symmetr* permut* revers* flip* "
        "coordinate* range type positions omit* truncated excerpt continued",
        about_order, Topic::AmongNames::never},
    Topic{"scale* scaling rescale* multipl* divid* times offset missing nodata fillvalue sentinel",
          about_values, Topic::AmongNames::beside_a_number},
    Topic{"percent* hundred* thousand* million* billion* mille tenth* half halve* twice doubled negated "
          "opposite minus add subtract* shift* power powers indices base mod modulo characteristic",
          about_values, Topic::AmongNames::never}};

/// Also of a part of the word, as in `irreducible_poly`.
const Topic* topic_of(const Token& word) {
  std::string parts = lower_case(word.text);
  std::ranges::replace(parts, '.', '_');
  if (parts.ends_with("_t")) parts = "transposed";
  for (const std::string& part : split(parts, '_')) {
    const auto* found =
        std::ranges::find_if(topics, [&](const Topic& t) { return is_in_list(part, t.words); });
    if (found != topics.end()) return found;
  }
  return nullptr;
}

/// As in `one sample per column` or `each row is a message`.
bool says_samples_are_columns(const Cursor& at) {
  const auto has = [&](std::size_t ahead, std::string_view words) {
    return at.peek(ahead).type == Token::Type::word && is_in_list(lower_case(at.peek(ahead).text), words);
  };
  const auto pairs = [&](std::string_view thing, std::string_view line) {
    return (has(0, thing) && has(1, "per in are as") && has(2, line)) ||
           (has(0, line) && has(1, "is are") && (has(2, thing) || (has(2, "a an one the") && has(3, thing))));
  };
  return pairs("sample samples observation*", "column columns") || pairs("message* variable*", "row rows");
}

/// As in `-999 = not measured`.
bool defines_a_code(const Cursor& at) {
  return at.peek().is_minus() && at.peek(1).type == Token::Type::number && !at.peek(1).spaced &&
         at.peek(2).is({"=", "means", "marks"});
}

/// The token that stands so many places before the cursor.
Token looking_back(Tokens before, std::size_t places) {
  return places <= before.size() ? before[before.size() - places] : Token{};
}

bool code_follows(const Cursor& at) {
  return std::ranges::any_of(at.rest.first(std::min<std::size_t>(at.rest.size(), 12)),
                             [](const Token& token) {
                               return token.is({"Code", "code"});
                             });
}

/// A field that only a remark names in this way: `-q 7`, the `_7` of `[3,2,2]_7`, `G_mod7` or `ternary code`.
std::optional<NamedField> take_field_of_remark(Tokens before, Cursor& at, std::size_t line) {
  const std::string word = lower_case(at.peek().text);
  const Token previous = looking_back(before, 1);
  Cursor ahead = at;
  ahead.take();
  std::optional<std::uint64_t> order;
  bool is_ring = false;
  if ((at.peek().is("q") && previous.is("-")) ||
      (word == "_" && previous.is("]") && looking_back(before, 2).type == Token::Type::number)) {
    ahead.accept({"{"});
    order = take_power(ahead, false);
  } else if (Token{word}.is({"binary", "ternary", "quaternary"}) && !previous.is("-")) {  // not `non-binary`
    // `A binary field` may be any of characteristic 2.
    const bool is_alone = word != "binary" && before.empty() && at.rest.size() == 1;
    if (code_follows(at) || is_alone || at.peek(1).is({"generator", "Generator"}) ||
        (previous.is("the") && at.peek(1).is("field")))
      order = word == "binary" ? 2 : word == "ternary" ? 3 : 4;
  } else if (const std::size_t part = std::min(word.find("_gf"), word.find("_mod")); part < word.size()) {
    is_ring = word[part + 1] == 'm';
    const std::size_t digits = part + (is_ring ? 4 : 3);
    order = whole_in(word.substr(digits, word.find_first_of("_.", digits) - digits));
    ahead = at;  // the rest of the name may say more
  }
  if (!order) return std::nullopt;
  at = ahead;
  return NamedField{line, *order, is_ring};
}

/// A year, a date or a time of day: `2026`, `24.12.2026`, `2026-12-24T18:54:59Z` or `at 18:54`.
bool take_date(Tokens before, Cursor& at) {
  const auto goes_on = [](const Token& token) {
    const bool is_hour = token.text.starts_with('T') && whole_in(token.text.substr(1));
    return !token.spaced && (token.type == Token::Type::number || token.is({"-", "/", ":"}) || is_hour);
  };
  std::size_t length = 1;
  while (length < 16 && goes_on(at.peek(length))) ++length;
  std::string text(text_of(at.rest.first(length)));
  const Token previous = looking_back(before, 1);
  const auto colons = std::ranges::count(text, ':');
  if (colons > 0 && at.peek(length).is("+") && at.peek(length + 2).is(":") &&
      at.peek(length + 3).type == Token::Type::number)
    length += 4;  // the time zone
  const bool is_time = (colons == 2 && text.size() >= 8 && text[2] == ':' && text[5] == ':') ||
                       (colons == 1 && text.size() == 5 && text[2] == ':' &&
                        (previous.is("at") || previous.type == Token::Type::number));
  // 2003 is a prime, and 2048 a scale, as well as a year.
  const std::string name = lower_case(looking_back(before, previous.is({"=", ":"}) ? 2 : 1).text);
  if (length == 1 && ((previous.is("=") && name != "year") ||
                      is_in_list(name, "p q x f z gf by over prime order size factor denominator unit*")))
    return false;
  std::ranges::replace_if(
      text, [](char c) { return !is_digit(c); }, ' ');
  const auto groups = split(trimmed(text), ' ');
  const auto is_year = [](const std::string& one) { return one.size() == 4 && one > "1900" && one < "2100"; };
  if (!is_time && (groups.size() == 2 || std::ranges::none_of(groups, is_year))) return false;
  at.rest = at.rest.subspan(length);
  return true;
}

/// A number that counts something else: `run 3`, `K = 7`, `Out[3]`, `G_{1}`, `1.26.4` or a date.
bool take_harmless_number(Tokens before, Cursor& at) {
  constexpr std::string_view counters =
      "run trial seed day case test step example table figure fig section appendix page eq equation theorem "
      "lemma arxiv version matlab octave python jplt row block server query no k d l n degree dimension "
      "length rank distance jan* feb* mar march apr* may jun* jul* aug* sep* oct october nov* dec december "
      "out _";
  if (take_date(before, at)) return true;
  const Token counter = looking_back(before, looking_back(before, 1).is({"=", ":", ".", "[", "{"}) ? 2 : 1);
  const bool is_subscript = counter.text.ends_with('_');
  const bool is_version = at.peek(1).type == Token::Type::number && !at.peek(1).spaced &&
                          at.peek(1).text.size() < 4;  // not 1.000.000
  const bool is_out_of =
      counter.is("of") && is_in_list(lower_case(looking_back(before, 3).text), "run trial");
  const bool is_encoding = looking_back(before, 1).is("-") && looking_back(before, 2).is({"utf", "UTF"});
  if (!is_subscript && !is_version && !is_out_of && !is_encoding &&
      !is_in_list(lower_case(counter.text), counters))
    return false;
  do at.take();
  while (at.peek().type == Token::Type::number && !at.peek().spaced);
  return true;
}

/// Magma's `[7, 4, 4]` or a paper's `(7, 4)`: the length, dimension and distance of a code.
bool take_code_parameters(Cursor& at) {
  Cursor ahead = at;
  if (!ahead.accept({"[", "("}) || !take_whole(ahead) || !ahead.accept({","}) || !take_whole(ahead))
    return false;
  if (ahead.accept({","})) ahead.take();
  if (!ahead.accept({"]", ")"}) || !code_follows(ahead)) return false;
  at = ahead;
  return true;
}

/// `each column is a message` or `columns: messages`, which is how a matrix is read.
bool take_columns_as_messages(Cursor& at) {
  Cursor ahead = at;
  if (!ahead.accept({"column", "columns", "Column", "Columns"}) || !ahead.accept({"is", "are", ":", "="}))
    return false;
  ahead.accept({"a", "the", "one"});
  if (!ahead.accept({"message", "messages"})) return false;
  at = ahead;
  return true;
}

/// Makes one name of each link, mail address and path, so that its words count and its signs do not.
void join_addresses(std::string& text) {
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find_first_of(" \t\n", start), text.size());
    std::string_view piece = std::string_view(text).substr(start, end - start);
    piece = piece.substr(0, piece.find_last_not_of(">),.;") + 1);
    const std::size_t dot = piece.rfind('.');
    const bool is_address =
        piece.find("://") != std::string_view::npos ||
        (dot != std::string_view::npos && piece.find_first_of("=*^+'(") == std::string_view::npos &&
         is_in_list(piece.substr(dot + 1),
                    "csv tsv txt dat json npy mat xlsx py sage jl tex com org edu net"));
    for (std::size_t i = start; is_address && i < start + piece.size(); ++i) {
      if (!is_letter(text[i]) && !is_digit(text[i])) text[i] = '_';
    }
  }
}

/// Signs beyond ASCII come as parts of words. These are the first bytes of superscripts, subscripts,
/// fractions, operators and the letters of mathematics, but not of quotes and dashes.
bool has_typeset_sign(std::string_view word) {
  for (; !word.empty(); word.remove_prefix(1)) {
    if (word.starts_with("\u2019") || word.starts_with("\u201c") || word.starts_with("\u201d") ||
        word.starts_with("\u2014"))
      continue;
    if (Token{word.substr(0, 1)}.is({"\xc2", "\xca", "\xcb", "\xe2"}) ||
        Token{word.substr(0, 2)}.is({"\xc3\x97", "\xc3\xb7", "\xe1\xb4", "\xe1\xb5", "\xe1\xb6", "\xf0\x9d"}))
      return true;
  }
  return false;
}

/// Not `x1000`, `F7` or `inv(`, unless it is the name in a label such as `X1 =`.
bool is_plain_word(const Token& word, const Token& next, bool is_label) {
  if ((next.is("(") && !next.spaced) || has_typeset_sign(word.text)) return false;
  const std::string stem = lower_case(word.text.substr(0, word.text.find_first_of("_0123456789")));
  return stem.size() == word.text.size() || is_label || !is_in_list(stem, "x e f z gf zz mod base p q");
}

bool is_punctuation(Tokens before, const Cursor& at) {
  const Token& mark = at.peek();
  const Token previous = looking_back(before, 1);
  const Token& next = at.peek(1);
  const bool between_words = previous.type == Token::Type::word && next.type == Token::Type::word;
  const bool repeated = (next.is(mark.text) && !next.spaced) || (previous.is(mark.text) && !mark.spaced);
  if (repeated && mark.is({"-", "=", "*", "/", "~"})) return true;  // a rule, or bold type
  if (mark.is("=")) return at.rest.size() == 1 || next.type == Token::Type::number;
  if (mark.is("'")) return next.type == Token::Type::word && !next.spaced;  // not the transpose G'
  if (mark.is("^")) return previous.is("}") && next.is("{");                // the size of a space
  if (mark.is("<")) return next.is("-");
  if (mark.is("/")) return between_words && previous.text.size() > 2 && next.text.size() > 2;
  const bool is_flag = next.is({"K", "D", "L", "q"}) && at.peek(2).type == Token::Type::number;
  if (mark.is_minus()) return between_words || is_flag || previous.is({"<", "utf", "UTF"});
  return mark.is({",", ".", "...", ":", ";", "!", "?", "_", "&", ">", "(", ")", "[", "]", "{", "}"});
}

/// Takes one harmless word, number or mark, if there is one.
bool take_harmless(Tokens before, Cursor& at) {
  const Token& token = at.peek();
  if (token.type == Token::Type::number) return take_harmless_number(before, at);
  if (take_code_parameters(at)) return true;
  if (before.empty() && at.accept({"\\\\"})) return true;  // PARI's comment
  const bool is_symbol = at.peek(1).is("=") && (before.empty() || before.back().type != Token::Type::word);
  const bool harmless = token.type == Token::Type::word ? is_plain_word(token, at.peek(1), is_symbol)
                        : token.type == Token::Type::mark
                            ? is_punctuation(before, at)
                            : (is_symbol && !looking_back(before, 1).is("^")) ||
                                  is_in_list(token.text, R"(\math* \text* \mbox \bm \boldsymbol \hat \tilde )"
                                                         R"(\in \caption)");
  if (harmless) at.take();
  return harmless;
}

/// What lies between such lines looks like rows, and the tool that wrote them would skip it.
bool is_edge_of_block_comment(std::string_view text) {
  return Token{text}.is({"%{", "%}", "#{", "#}", "#=", "\"\"\"", "'''", "\\iffalse", "\\begin{comment}"}) ||
         Token{text.substr(0, 2)}.is({"/*", "(*"}) || text.starts_with("#= ");
}

}  // namespace

bool Remarks::take_named_field(Tokens before, Cursor& at, std::size_t line) {
  if (at.peek().type != Token::Type::word && at.peek().type != Token::Type::command) return false;
  // By itself, `F_1` is more likely the name of a column.
  if (at.peek().text.starts_with("F_") && !looking_back(before, 1).is({"over", "in", "\\in"})) return false;
  const bool is_ring =
      at.peek().is({"Zmod", "Integers", "IntegerModRing", "Z", "mod", "modulo", "\\pmod", "\\bmod", "\\mod"});
  auto order = take_field(at);
  if (!order && (order = order_in_name(at.peek().text))) at.take();
  if (order) fields.push_back({line, *order, is_ring});
  return order.has_value();
}

void Remarks::find_fields(Tokens tokens) {
  for (Cursor at(tokens); !at.rest.empty();) {
    const bool may_be_name = order_in_name(at.peek().text) && !at.peek(1).is({"(", "["});
    if (may_be_name || !take_named_field(at.taken_from(tokens), at, at.peek().line)) at.take();
  }
}

// As `2x3`, `2 \times 3`, `2-by-3`, `2 rows, 3 columns`, `shape (2, 3)` or Julia's `2-element`.
bool Remarks::take_size(Cursor& at, std::size_t line) {
  Cursor ahead = at;
  const bool is_shape = ahead.accept({"shape", "Shape"});
  if (is_shape) ahead.accept({":", "="});
  if (is_shape && !ahead.accept({"("})) return false;
  const auto rows = take_whole(ahead);
  if (!rows) return false;
  ahead.accept({"rows", "-"});
  if (ahead.peek().is("element") && ahead.peek(1).is("Vector")) {
    sizes.push_back({line, rows, std::nullopt});
    at = ahead;
    return true;
  }
  const bool is_pair = is_shape ? ahead.peek(2).is(")") : ahead.peek(2).is({"columns", "cols"});
  auto columns = ahead.peek().text.starts_with('x') ? whole_in(ahead.peek().text.substr(1)) : std::nullopt;
  if (columns) {
    ahead.take();
  } else if (ahead.accept({"x", "\u00d7", "\\times", "by"}) || (is_pair && ahead.accept({",", "and"}))) {
    ahead.accept({"-"});
    columns = take_whole(ahead);
  }
  if (!columns) return false;
  ahead.accept({"columns", "cols"});
  sizes.push_back({line, rows, columns});
  at = ahead;
  return true;
}

void Remarks::refuse_other_formats(std::string_view text, const Lines& file) {
  Remarks seen;
  for (std::size_t line = 1; !text.empty(); ++line, text.remove_prefix(text.find('\n') + 1))
    seen.read_format_line(trimmed(text.substr(0, text.find('\n'))), line, file);
}

bool Remarks::read_format_line(std::string_view text, std::size_t line, const Lines& file) {
  if (text.empty() || is_digit(text[0])) return false;
  if (text.starts_with("%%MatrixMarket"))
    file.refuse(line, 0, "Matrix Market is not read; save the matrix with a row on each line");
  if (is_edge_of_block_comment(text))
    file.refuse(line, 0, excerpt(text) + " marks a block comment, which is not read; delete the whole block");
  // Octave's `save` describes each variable in comments. Only its type `matrix` has a row on each line.
  const std::string_view value = trimmed(text.substr(text.find(':') + 1));
  if (text.starts_with("# name: ")) octave_name_line_ = line;
  if (text.starts_with("# type: ") && octave_name_line_ != 0 && octave_name_line_ + 1 == line) {
    if (std::exchange(has_octave_variable_, true))
      file.refuse(octave_name_line_, 0, "a second variable starts here; save one matrix in each file");
    if (value == "matrix" || value == "scalar") return true;
    file.refuse(line, 0, fmt::format("Octave's type {} is not read; save it with csvwrite", excerpt(value)));
  }
  const auto count = whole_in(value);
  const bool of_rows = text.starts_with("# rows: ");
  if (!count || !(of_rows || text.starts_with("# columns: ")))
    return text.starts_with("# Created by Octave ");
  sizes.push_back({line, of_rows ? count : std::nullopt, of_rows ? std::nullopt : count});
  return true;
}

void Remarks::read(std::string_view text, std::size_t line, RemarkPlace place, const Lines& file) {
  text = trimmed(text);
  const auto error = [&](std::string_view cause) {
    return file.at(line, 0, fmt::format("{} {}, and leave this text out", excerpt(text), cause));
  };
  if (read_format_line(text, line, file)) return;

  std::string words = std::string(text.substr(std::min(text.find_first_not_of("#%`"), text.size()))) + '\n';
  std::ranges::replace_if(
      words.begin(), words.end() - 1, [](char c) { return c == '"' || c == '#' || c == '\n'; }, ' ');
  join_addresses(words);
  if (words.starts_with(" -*- ") && words.ends_with(" -*-\n"))
    words = words.substr(4, words.size() - 9) + '\n';
  std::ranges::replace(words, '%', '*');  // a sign here, and no further comment
  const TokenizedText all(words, file);
  Tokens rest = all.tokens;
  const Tokens tokens = take_line(rest);
  const bool strict = place == RemarkPlace::beside_matrix;
  const Topic* awaits_number = nullptr;
  const Token* unknown = nullptr;
  bool has_number = false;
  for (Cursor at(tokens); !at.rest.empty();) {
    const Tokens before = at.taken_from(tokens);
    if (take_named_field(before, at, line)) continue;
    if (place != RemarkPlace::typed && at.peek().is("more") && at.peek(1).is({"row", "rows"}))
      throw FileError(error(about_order));
    if (place == RemarkPlace::among_names && says_samples_are_columns(at))
      throw FileError(error(about_order));
    if (place == RemarkPlace::among_names && defines_a_code(at)) throw FileError(error(about_values));
    if (strict && (take_size(at, line) || take_columns_as_messages(at))) continue;
    // After its size, Julia names how a matrix is stored, and then prints the entries as they stand.
    if (strict && before.size() == 3 && before[1].is("\u00d7") && at.peek().is({"adjoint", "transpose"}) &&
        text.find("(::Matrix{") != std::string_view::npos && text.ends_with("64:"))
      return;
    if (const auto field = strict ? take_field_of_remark(before, at, line) : std::nullopt) {
      fields.push_back(*field);
      if (at.taken_from(tokens).size() > before.size()) continue;
    }
    if (const Topic* topic = at.peek().type == Token::Type::word ? topic_of(at.peek()) : nullptr) {
      if (strict || (place != RemarkPlace::typed && topic->among_names == Topic::AmongNames::always))
        throw FileError(error(topic->cause));
      if (topic->among_names == Topic::AmongNames::in_a_field) about_modulus = error(topic->cause);
      if (topic->among_names == Topic::AmongNames::beside_a_number) awaits_number = topic;
    }
    if (take_harmless(before, at)) continue;
    has_number = has_number || at.peek().type == Token::Type::number;
    if (const Token& token = at.take(); unknown == nullptr) unknown = &token;
  }
  if (place == RemarkPlace::among_names && awaits_number != nullptr && has_number)
    throw FileError(error(awaits_number->cause));
  if (strict && unknown != nullptr) {
    const bool is_percent = unknown->is("*") && text.find('*') == std::string_view::npos;
    throw FileError(error(fmt::format(
        "has {}, which may change the numbers, as a factor, a field or a transpose would; save the plain "
        "values with a row on each line",
        excerpt(is_percent ? "%" : unknown->text))));
  }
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

}  // namespace jplt
