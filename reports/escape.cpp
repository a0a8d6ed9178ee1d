#include "reports/escape.hpp"

#include <fmt/format.h>

#include <boost/locale/utf.hpp>
#include <cctype>
#include <map>

namespace jplt {
namespace {

namespace utf = boost::locale::utf;

/// Takes one character off the text; nothing, and one byte, if it is not UTF-8.
bool take_character(std::string_view& text, utf::code_point& code) {
  const char* at = text.data();
  code = utf::utf_traits<char>::decode(at, text.data() + text.size());
  const bool valid = code != utf::illegal && code != utf::incomplete;
  text.remove_prefix(valid ? static_cast<std::size_t>(at - text.data()) : 1);
  return valid;
}

bool starts_formula(std::string_view text) {
  const auto first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

/// ASCII, and the letters of Latin-1 other than eth and thorn.
bool is_in_latex_fonts(utf::code_point code) {
  const utf::code_point small = code | 0x20;
  return code < 0x80 || (code >= 0xc0 && code <= 0xff && small != 0xf0 && small != 0xf7 && small != 0xfe);
}

std::string replaced(std::string_view text, const std::map<char, const char*>& table) {
  std::string result;
  for (const char c : printable(text)) {
    const auto found = table.find(c);
    result += found == table.end() ? std::string(1, c) : found->second;
  }
  return result;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (utf::code_point code = 0; !text.empty();) {
    if (!take_character(text, code)) return false;
  }
  return true;
}

std::string printable(std::string_view text) {
  std::string result;
  for (utf::code_point code = 0; !text.empty();) {
    const std::string_view before = text;
    if (!take_character(text, code) || code == 0xfffe || code == 0xffff) {
      result += "\xef\xbf\xbd";
    } else {
      result +=
          code < 0x20 || (code >= 0x7f && code < 0xa0) ? " " : before.substr(0, before.size() - text.size());
    }
  }
  return result;
}

std::string csv_text(std::string_view text) {
  std::string guarded = (starts_formula(text) ? "'" : "") + std::string(text);
  if (text.find_first_of(",;\t\"\r\n") == std::string_view::npos && !text.starts_with(' ') &&
      !text.ends_with(' '))
    return guarded;
  std::string quoted = "\"";
  for (const char c : guarded) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string_view unguarded(std::string_view text) {
  return text.starts_with('\'') && starts_formula(text) ? text.substr(1) : text;
}

std::string markdown_text(std::string_view text) {
  const std::string plain = printable(text);
  const auto is_letter = [&](std::size_t i) {
    return i < plain.size() && std::isalnum(static_cast<unsigned char>(plain[i])) != 0;
  };
  std::string result;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const bool inside_word = plain[i] == '_' && is_letter(i - 1) && is_letter(i + 1);
    if (plain[i] == '<' || plain[i] == '&') {
      result += plain[i] == '<' ? "&lt;" : "&amp;";
      continue;
    }
    if (!inside_word && std::string_view("\\`*_[]>|~$#").find(plain[i]) != std::string_view::npos)
      result += '\\';
    result += plain[i];
  }
  return result;
}

std::string latex_text(std::string_view text) {
  // Brackets and stars are braced, since the line break before a row would take them as its options.
  static const std::map<char, const char*> table{{'\\', "\\textbackslash{}"},
                                                 {'{', "\\{"},
                                                 {'}', "\\}"},
                                                 {'$', "\\$"},
                                                 {'&', "\\&"},
                                                 {'#', "\\#"},
                                                 {'_', "\\_"},
                                                 {'%', "\\%"},
                                                 {'^', "\\textasciicircum{}"},
                                                 {'~', "\\textasciitilde{}"},
                                                 {'<', "\\textless{}"},
                                                 {'>', "\\textgreater{}"},
                                                 {'|', "\\textbar{}"},
                                                 {'[', "{[}"},
                                                 {']', "{]}"},
                                                 {'*', "{*}"}};
  std::string result;
  const std::string plain = replaced(text, table);
  utf::code_point code = 0;
  for (std::string_view rest = plain; !rest.empty();) {
    const std::string_view before = rest;
    take_character(rest, code);
    const std::string_view character = before.substr(0, before.size() - rest.size());
    // Only XeTeX and LuaTeX have \Umathchar. pdfTeX would stop at a character that its fonts lack.
    result += is_in_latex_fonts(code)
                  ? std::string(character)
                  : fmt::format("\\ifdefined\\Umathchar {}\\else{{[U+{:04X}]}}\\fi{{}}", character, code);
  }
  for (auto dashes = result.find("--"); dashes != std::string::npos; dashes = result.find("--", dashes + 1))
    result.insert(dashes + 1, "{}");
  return result;
}

std::string xml_text(std::string_view text) {
  static const std::map<char, const char*> table{
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}};
  return replaced(text, table);
}

}  // namespace jplt
