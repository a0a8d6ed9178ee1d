#include "reports/text.hpp"

#include <algorithm>
#include <cmath>

#include "reports/escape.hpp"

namespace jplt {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) != 0x80; }

/// The bytes of the first `width` characters.
std::size_t prefix_bytes(std::string_view text, std::size_t width) {
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    if (starts_character(text[end]) && width-- == 0) break;
  }
  return end;
}

/// The bytes of the words that fit in `width` characters, or of the start of one that is longer.
std::size_t first_line_bytes(std::string_view text, std::size_t width) {
  const std::size_t end = prefix_bytes(text, width);
  const auto space = end < text.size() ? text.rfind(' ', end) : 0;
  return space != std::string_view::npos && space > 0 ? space : end;
}

}  // namespace

std::size_t width_of(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::string wrap(std::string lead, std::string_view words, std::size_t indent) {
  const std::string plain = printable(words);
  std::string text;
  for (std::string_view rest = plain;; lead.assign(indent, ' ')) {
    const std::size_t end = first_line_bytes(rest, text_width - std::min(width_of(lead), text_width - 20));
    text += lead + std::string(rest.substr(0, end));
    text.erase(text.find_last_not_of(' ') + 1) += '\n';
    rest = trimmed(rest.substr(end));
    if (rest.empty()) return text;
  }
}

std::vector<std::string> lines_of(std::string_view words, std::size_t width) {
  std::vector<std::string> lines;
  while (!(words = trimmed(words)).empty()) {
    lines.emplace_back(words.substr(0, first_line_bytes(words, std::max<std::size_t>(width, 1))));
    words.remove_prefix(lines.back().size());
  }
  return lines;
}

std::string aligned(const TextRows& rows, std::size_t indent) {
  std::size_t widest = 0;
  for (const TextRow& row : rows) {
    for (const std::string& cell : row) widest = std::max(widest, cell.size());
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (const std::string& cell : row)
      line += std::string(widest - cell.size() + (line.empty() ? 0 : 1), ' ') + cell;
    text += wrap(std::string(indent, ' '), line, indent + 2);
  }
  return text;
}

std::string bar(double share, std::size_t width) {
  const auto length = static_cast<std::size_t>(std::lround(share * static_cast<double>(width)));
  return std::string(share > 0 ? std::max<std::size_t>(length, 1) : 0,
                     '#');  // NOLINT(modernize-return-braced-init-list)
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
  return digits + ' ' + std::string(count == 1 ? one : many);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (std::size_t i = 0; i < lower.size(); ++i) {
    const auto byte = static_cast<unsigned char>(lower[i]);
    const bool accented = i > 0 && lower[i - 1] == '\xc3' && byte >= 0x80 && byte <= 0x9e && byte != 0x97;
    if (accented || (byte >= 'A' && byte <= 'Z')) lower[i] = static_cast<char>(byte + 32);
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view no_break = "\xc2\xa0";
  while (text.starts_with(' ') || text.starts_with('\t') || text.starts_with(no_break))
    text.remove_prefix(text[0] == no_break[0] ? 2 : 1);
  while (text.ends_with(' ') || text.ends_with('\t') || text.ends_with(no_break))
    text.remove_suffix(text.back() == no_break[1] ? 2 : 1);
  return text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  while (true) {
    const auto end = text.find(separator);
    parts.emplace_back(trimmed(text.substr(0, end)));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string excerpt(std::string_view text) {
  const std::size_t end = prefix_bytes(text.substr(0, 400), 60);
  return "'" + printable(text.substr(0, end)) + (end < text.size() ? "...'" : "'");
}

}  // namespace jplt
