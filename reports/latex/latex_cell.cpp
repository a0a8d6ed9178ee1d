#include "reports/latex/latex_cell.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "reports/escape.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

constexpr double space_ems = 0.34;

/// The characters of a text, each in its bytes.
std::vector<std::string> characters_of(std::string_view text) {
  std::vector<std::string> characters;
  for (const char byte : printable(text)) {
    if ((static_cast<unsigned char>(byte) & 0xc0) != 0x80) characters.emplace_back();
    characters.back() += byte;
  }
  return characters;
}

double character_ems(const std::string& character) {
  if (!is_ascii_char(character[0])) return latex_text(character) == character ? 1.02 : 6;
  const auto among = [&](std::string_view some) { return some.find(character[0]) != std::string_view::npos; };
  if (among("il,'|[]` -j")) return space_ems;
  if (among("frst()Icez.:;!_")) return 0.45;
  if (is_digit(character[0]) || among("ago/")) return 0.5;
  if (among("bdhknpquvxy")) return 0.56;
  return among("MW") ? 1.03 : among("m%#") ? 0.84 : 0.79;
}

double ems_of(std::string_view text) {
  double ems = 0;
  for (const std::string& character : characters_of(text)) ems += character_ems(character);
  return ems;
}

/// Without the dollar signs.
LatexPiece figure_in_maths(std::string_view figure) {
  if (figure.starts_with(about_sign)) {
    const LatexPiece rest = figure_in_maths(figure.substr(about_sign.size()));
    return {"{\\approx}" + rest.source, rest.width + 0.8};
  }
  if (figure.starts_with('-')) {
    const LatexPiece rest = figure_in_maths(figure.substr(1));
    return {'-' + rest.source, rest.width + 0.8};
  }
  if (figure == "inf") return {"\\infty", 1};
  if (const auto slash = figure.find('/'); slash != std::string_view::npos) {
    const std::size_t digits = std::max(slash, figure.size() - slash - 1);
    return {fmt::format("\\frac{{{}}}{{{}}}", figure.substr(0, slash), figure.substr(slash + 1)),
            0.43 * static_cast<double>(digits) + 0.3};
  }
  if (const auto e = figure.find_first_of("eE"); e != std::string_view::npos) {
    const long power = std::strtol(std::string(figure.substr(e + 1)).c_str(), nullptr, 10);
    return {fmt::format("{}\\cdot10^{{{}}}", figure.substr(0, e), power),
            ems_of(figure.substr(0, e)) + 2.1 + 0.43 * static_cast<double>(std::to_string(power).size())};
  }
  return {std::string(figure), ems_of(figure)};
}

/// A word in pieces between which a line may end: after a mark such as a slash, or after a long run.
std::vector<std::string> pieces_of_word(const std::string& word, double longest) {
  std::vector<std::string> pieces{""};
  double ems = 0;
  for (const std::string& character : characters_of(word)) {
    const bool after_mark = !pieces.back().empty() &&
                            std::string_view("/_-").find(pieces.back().back()) != std::string_view::npos;
    if (after_mark || (ems > 0 && ems + character_ems(character) > longest)) {
      pieces.emplace_back();
      ems = 0;
    }
    pieces.back() += character;
    ems += character_ems(character);
  }
  return pieces;
}

}  // namespace

LatexPiece latex_cell(const std::string& cell, Kind kind) {
  if (kind == Kind::text || cell.empty() || cell == "NA") return {latex_text(cell), ems_of(cell)};
  const LatexPiece figure = figure_in_maths(cell);
  return {'$' + figure.source + '$', figure.width};
}

LatexPiece latex_paragraph(const std::string& cell, Kind kind, double width) {
  if (kind != Kind::text && cell.find_first_not_of("0123456789/-.") != std::string::npos)
    return latex_cell(cell, kind);
  LatexPiece paragraph{"", width};
  double used = 0;
  for (const std::string& word : split(printable(cell), ' ')) {
    std::string joint = paragraph.source.empty() ? "" : " ";
    used += joint.empty() ? 0 : space_ems;
    for (const std::string& piece :
         ems_of(word) > width ? pieces_of_word(word, kind == Kind::text ? width : 3) : TextRow{word}) {
      if (used > 0 && used + ems_of(piece) > width) {
        ++paragraph.lines;
        used = 0;
      }
      used += ems_of(piece);
      paragraph.source += joint + (kind == Kind::text ? latex_text(piece) : piece);
      joint = "\\allowbreak{}";
    }
  }
  if (kind != Kind::text) paragraph.source = '$' + paragraph.source + '$';
  return paragraph;
}

std::string heading_words(const Column& column) {
  if (const auto is = column.name.find('='); is != std::string::npos) return column.name.substr(is + 1);
  std::string words = column.name;
  std::ranges::replace(words, '_', ' ');
  return words;
}

LatexPiece latex_heading(const Column& column, double room) {
  const bool is_letter_alone =
      column.name.size() == 1 && is_letter(column.name[0]) && is_ascii_char(column.name[0]);
  if (const std::string symbol = is_letter_alone ? column.name : column.symbol; !symbol.empty())
    return {'$' + symbol + '$', ems_of(symbol) + (symbol.size() > 1 ? 0.7 : 0.15)};
  const std::string words = heading_words(column);
  const auto space = words.rfind(' ');
  if (ems_of(words) <= room || space == std::string::npos) return latex_cell(words, Kind::text);
  const LatexPiece above = latex_cell(words.substr(0, space), Kind::text);
  const LatexPiece below = latex_cell(words.substr(space + 1), Kind::text);
  return {fmt::format(R"(\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{}\\{}\end{{tabular}})",
                      column.kind == Kind::text ? 'l' : 'r', above.source, below.source),
          std::max(above.width, below.width), 2};
}

LatexPiece latex_caption(const Caption& caption, const std::vector<Column>& columns, double width) {
  if (caption.subject.empty()) return {"", 0, 0};
  const auto words_of = [&](const std::string& text) {
    return latex_paragraph(text, Kind::text, width / 2).source;
  };
  std::string source;
  for (const std::string& word : split(caption.subject, ' ')) {
    const bool is_symbol = word.size() == 1 && word != "a";
    source += (source.empty() ? "" : " ") +
              (is_symbol ? latex_heading({word}, HUGE_VAL).source : words_of(heading_words({word})));
  }
  const char* joint = ", with ";
  for (const auto& [column, value] : caption.constants) {
    source += joint + (column.name.size() == 1 ? "" : words_of(heading_words(column)) + ' ');
    joint = ", ";
    const std::string symbol = column.name.size() == 1 ? column.name : column.symbol;
    source += column.kind == Kind::text ? words_of(value)
              : symbol.empty()          ? latex_cell(value, column.kind).source
                                        : fmt::format("${} = {}$", symbol, figure_in_maths(value).source);
  }
  source += caption.notes.empty() ? "." : ". " + words_of(caption.notes);
  std::string legend;
  for (const Column& column : columns) {
    if (column.symbol.size() == 1)
      legend += fmt::format("{}${}$: {}", legend.empty() ? " " : "; ", column.symbol, words_of(column.name));
  }
  const std::size_t lines = latex_paragraph("Table 10: " + caption.str() + legend, Kind::text, width).lines;
  return {source + legend + (legend.empty() ? "" : "."), width, lines};
}

}  // namespace jplt
