#include "reports/readers/records.hpp"

#include <algorithm>
#include <map>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

enum class Split { whole, open_quote, after_quote };

/// Unquotes in place the field whose opening quote is at `at`, and moves past its closing quote.
std::optional<std::string_view> take_quoted(std::string& text, std::size_t& at) {
  const std::size_t start = at++;
  for (std::size_t end = start; at < text.size(); text[end++] = text[at++]) {
    if (text[at] == '"' && (++at == text.size() || text[at] != '"'))
      return std::string_view(text).substr(start, end - start);
  }
  return std::nullopt;
}

/// A space as the delimiter stands for any run of spaces and tabs.
Split split_fields(std::string& text, char delimiter, std::vector<std::string_view>& fields) {
  fields.clear();
  const auto is_padding = [&](char c) { return c == ' ' || (c == '\t' && delimiter != '\t'); };
  const auto is_end = [&](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); };
  for (std::size_t at = 0;; ++at) {
    while (at < text.size() && is_padding(text[at])) ++at;
    if (at == text.size() && (fields.empty() || delimiter == ' ')) return Split::whole;
    const bool quoted = at < text.size() && text[at] == '"';
    if (quoted) {
      const auto field = take_quoted(text, at);
      if (!field) return Split::open_quote;
      fields.push_back(trimmed(*field));
    }
    const std::size_t start = at;
    while (at < text.size() && !is_end(text[at])) ++at;
    const std::string_view rest = trimmed(std::string_view(text).substr(start, at - start));
    if (quoted && !rest.empty()) return Split::after_quote;
    if (!quoted) fields.push_back(rest);
    if (at == text.size()) return Split::whole;
  }
}

bool is_comment(std::string_view line) { return line.starts_with("# ") || line == "#"; }

}  // namespace

bool Record::is_blank() const { return std::ranges::all_of(fields, &std::string_view::empty); }

Records::Records(Lines lines) : lines_(std::move(lines)) {
  std::size_t bytes = 0;
  for (std::string line; (ahead_.size() < 8 || (ahead_.size() < 200 && bytes < 1 << 20)) && lines_.next(line);
       bytes += line.size()) {
    if (!ahead_.empty() || !trimmed(line).empty()) ahead_.emplace_back(lines_.number(), line);
  }
  find_delimiter();
  skip_title();
}

// The delimiter is the first that cuts most lines into equally many fields. Tabs and semicolons come
// first, since the commas beside them are decimal marks.
void Records::find_delimiter() {
  std::string candidates = "\t;, ";
  if (!ahead_.empty() && ahead_[0].second.size() == 5 && ahead_[0].second.starts_with("sep=")) {
    candidates = ahead_[0].second.substr(4);
    ahead_.pop_front();
  }
  std::size_t best = 0;
  std::vector<std::string_view> fields;
  for (const char candidate : candidates) {
    std::map<std::size_t, std::size_t> lines_of_width;
    std::size_t lines = 0;
    std::size_t cut = 0;
    for (const auto& [number, line] : ahead_) {
      if (trimmed(line).empty() || is_comment(line)) continue;
      ++lines;
      // Tabs that only pad another delimiter do not count.
      const bool pads = candidate == '\t' &&
                        (line.find(",\t") != std::string::npos || line.find(";\t") != std::string::npos);
      std::string copy = line;
      if (pads || split_fields(copy, candidate, fields) != Split::whole || fields.size() < 2) continue;
      if (candidate == '\t' && std::ranges::count(fields, "") + 1 >= std::ssize(fields)) continue;
      ++lines_of_width[fields.size()];
      ++cut;
    }
    if (cut == 0 || (2 * cut < lines && (candidate == ' ' || cut <= best))) continue;
    if (candidate == ' ' && best > 0 && (delimiter_ == '\t' ? cut <= best : 2 * best >= lines)) continue;
    delimiter_ = candidate;
    best = cut;
    width_ = std::ranges::max_element(lines_of_width, {}, [](const auto& entry) {
               return std::pair(entry.second, entry.first);
             })->first;
    if (2 * cut > lines) return;
  }
}

// A title is a line of words, above the table, that fills at most half of its columns.
void Records::skip_title() {
  const auto words_in = [&](std::string line) {
    std::vector<std::string_view> fields;
    if (line.find_first_not_of("0123456789+-.,;eE \t\"") == std::string::npos) return std::size_t{0};
    if (split_fields(line, delimiter_, fields) != Split::whole || fields.empty() || fields[0].empty() ||
        parse_decimal(fields[0]))
      return std::size_t{0};
    return fields.size() - static_cast<std::size_t>(std::ranges::count(fields, ""));
  };
  while (ahead_.size() > 1) {
    const std::string& line = ahead_[0].second;
    const std::size_t words = words_in(line);
    const bool blank = line.find_first_not_of(std::string{' ', '\t', delimiter_}) == std::string::npos;
    const auto next = std::find_if(ahead_.begin() + 1, ahead_.end(),
                                   [](const auto& later) { return !trimmed(later.second).empty(); });
    const bool above_header =
        words > 0 && words != width_ && next != ahead_.end() && words_in(next->second) == width_ &&
        std::ranges::none_of(split(next->second, delimiter_),
                             [](const std::string& f) { return parse_decimal(f).has_value(); });
    const bool sparse = words > 0 && 2 * words <= width_;
    const bool lone = width_ == 1 && words == 1 && next != ahead_.end() && words_in(next->second) == 1 &&
                      !is_missing(trimmed(next->second));
    if (!blank && !sparse && !above_header && !lone && !(is_comment(line) && words != width_)) return;
    if (!blank) title_.push_back(line.substr(0, line.find_last_not_of(delimiter_) + 1));
    ahead_.pop_front();
  }
}

bool Records::next_line(std::string& line, std::size_t& number) {
  if (ahead_.empty()) {
    const bool more = lines_.next(line);
    number = lines_.number();
    return more;
  }
  std::tie(number, line) = std::move(ahead_.front());
  ahead_.pop_front();
  return true;
}

bool Records::next(Record& record) {
  if (!next_line(text_, record.row)) return false;
  const auto is_odd = [](std::string_view text) { return std::ranges::count(text, '"') % 2 != 0; };
  std::string raw = text_.find('"') == std::string::npos ? "" : text_;
  while (true) {
    const Split result = split_fields(text_, delimiter_, record.fields);
    if (result == Split::whole) return true;
    if (result == Split::after_quote)
      lines_.refuse(record.row, record.fields.size(), "text follows a closing quote");
    std::string more;
    do {
      std::size_t number = 0;
      if (raw.size() > Lines::longest_line || !next_line(more, number)) {
        lines_.refuse(record.row, record.fields.size() + 1, "a quote is opened and never closed");
      }
      (raw += '\n') += more;
    } while (!is_odd(more));
    text_ = raw;
  }
}

}  // namespace jplt
