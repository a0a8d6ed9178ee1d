#include "reports/readers/config.hpp"

#include <algorithm>

#include "reports/text.hpp"

namespace jplt {
namespace {

std::string_view without_comment(std::string_view line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == quote || (quote == 0 && (line[i] == '"' || line[i] == '\'')))
      quote = quote == 0 ? line[i] : '\0';
    if (quote == 0 && line[i] == '#' && (i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t'))
      return line.substr(0, i);
  }
  return line;
}

/// Takes off one pair of quotes, if they enclose it all.
std::string unquoted(std::string_view text) {
  if (text.size() < 2 || text.front() != text.back() || (text[0] != '"' && text[0] != '\''))
    return std::string(text);
  std::string inside;
  for (std::size_t i = 1; i + 1 < text.size(); ++i) {
    if (text[i] == text[0] && (text[++i] != text[0] || i + 1 == text.size())) return std::string(text);
    inside += text[i];
  }
  return std::string(trimmed(inside));
}

}  // namespace

std::vector<ConfigLine> read_config_lines(Lines file) {
  file.limit_to(std::uint64_t{1} << 20);
  std::vector<ConfigLine> settings;
  std::string section;
  for (std::string raw; file.next(raw);) {
    std::string_view line = trimmed(without_comment(raw));
    while (line.ends_with(',') || line.ends_with(';')) line = trimmed(line.substr(0, line.size() - 1));
    const std::string whole = unquoted(line);
    line = whole;
    if (line.empty() || line.starts_with(';')) continue;
    if (line.starts_with('[')) {
      if (!line.ends_with(']'))
        file.refuse(file.number(), 0, "expected a section such as [verify], found " + excerpt(line));
      section = lower_case(trimmed(line.substr(1, line.size() - 2)));
      settings.push_back({file.number(), section, "", ""});
      continue;
    }
    const std::size_t end = std::min(line.find_first_of("=:,;\t "), line.size());
    std::string name = lower_case(unquoted(line.substr(0, end)));
    name.erase(0, name.find_first_not_of('-'));
    std::ranges::replace(name, '_', '-');
    if (name.empty()) file.refuse(file.number(), 0, "expected name = value, found " + excerpt(line));
    std::string_view value = trimmed(line.substr(end));
    const bool assigned = value.starts_with('=');
    if (value.find_first_of("=:,;") == 0) value = trimmed(value.substr(1));
    settings.push_back({file.number(), section, name, unquoted(value), assigned});
  }
  return settings;
}

}  // namespace jplt
