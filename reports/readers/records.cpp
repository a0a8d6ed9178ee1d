#include "reports/readers/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

enum class Split { whole, open_quote, after_quote, too_wide };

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
  const auto is_end = [delimiter, other = delimiter == ' ' ? '\t' : delimiter](char c) {
    return c == delimiter || c == other;
  };
  for (std::size_t at = 0;; ++at) {
    if (fields.size() > Records::most_fields) return Split::too_wide;
    while (at < text.size() && is_padding(text[at])) ++at;
    if (at == text.size() && (fields.empty() || delimiter == ' ')) return Split::whole;
    const bool quoted = at < text.size() && text[at] == '"';
    if (quoted) {
      const auto field = take_quoted(text, at);
      if (!field) return Split::open_quote;
      fields.push_back(trimmed(*field));
    }
    const std::size_t start = at;
    at = static_cast<std::size_t>(std::find_if(text.data() + at, text.data() + text.size(), is_end) -
                                  text.data());
    std::string_view rest(text.data() + start, at - start);
    if (!rest.empty() && !(is_digit(rest.back()) && is_ascii_char(rest[0]) && !quoted)) rest = trimmed(rest);
    if (quoted && !rest.empty()) return Split::after_quote;
    if (!quoted) fields.emplace_back(rest.data(), rest.size());
    if (at == text.size()) return Split::whole;
  }
}

/// The fields of one line; none if its quotes do not suit that delimiter.
std::vector<std::string> fields_of(std::string line, char delimiter) {
  std::vector<std::string_view> fields;
  if (split_fields(line, delimiter, fields) != Split::whole) fields.clear();
  return {fields.begin(), fields.end()};
}

/// Without the empty fields at the end, with which spreadsheets pad.
std::size_t used_width(const std::vector<std::string>& fields) {
  std::size_t width = fields.size();
  while (width > 0 && fields[width - 1].empty()) --width;
  return width;
}

bool has_number(const std::vector<std::string>& fields) {
  return std::ranges::any_of(fields,
                             [](const std::string& field) { return parse_decimal(field).has_value(); });
}

/// How one delimiter cuts the first lines.
struct Cutting {
  std::size_t lines = 0, cut = 0;
  std::size_t width = 1, lines_of_width = 0;  ///< the commonest number of fields

  Cutting(const std::deque<Records::Line>& ahead, char delimiter) {
    std::map<std::size_t, std::size_t> counts;
    for (const auto& [row, line] : ahead) {
      if (trimmed(line).empty() || is_comment(line)) continue;
      ++lines;
      const auto fields = fields_of(line, delimiter);
      // Tabs that only pad another delimiter do not count.
      const bool pads = delimiter == '\t' &&
                        (line.find(",\t") != std::string::npos || line.find(";\t") != std::string::npos ||
                         std::ranges::count(fields, "") + 1 >= std::ssize(fields));
      if (pads || fields.size() < 2) continue;
      ++cut;
      if (const std::size_t count = ++counts[fields.size()];
          std::pair(count, fields.size()) > std::pair(lines_of_width, width))
        std::tie(lines_of_width, width) = std::pair(count, fields.size());
    }
  }
};

// Commas come late, since those beside another delimiter are decimal marks.
constexpr std::string_view delimiters = "\t;|, ";

}  // namespace

bool is_comment(std::string_view line) {
  if (!line.starts_with('#')) return line.starts_with("```");
  return line.size() == 1 || line[1] == ' ' || line[1] == '#' ||
         (is_letter(line[1]) && line.find_first_of(":=") != std::string_view::npos);
}

bool Record::is_blank() const { return std::ranges::all_of(fields, &std::string_view::empty); }

Records::Records(Lines lines, const HeaderTest& is_header) : lines_(std::move(lines)) {
  std::size_t bytes = 0;
  std::size_t rows = 0;
  for (std::string line; (rows < 8 || (rows < 200 && bytes < 1 << 20)) && lines_.next(line);) {
    bytes += line.size() + 1;
    if (!is_comment(line) || bytes >= 1 << 20) ++rows;
    if (ahead_.empty() && trimmed(line).empty()) rows = 0;
    if (!ahead_.empty() || !trimmed(line).empty()) ahead_.push_back({lines_.number(), line});
  }
  stated_ = !ahead_.empty() && ahead_[0].text.size() == 5 && ahead_[0].text.starts_with("sep=");
  if (stated_) {
    delimiter_ = ahead_[0].text[4];
    ahead_.pop_front();
  }
  if (is_header && find_header(is_header)) return;
  find_delimiter();
  std::size_t width = 1;
  for (const Line& line : ahead_) {
    if (const auto fields = fields_of(line.text, delimiter_);
        fields.size() == width_ && !is_comment(line.text))
      width = std::max(width, used_width(fields));
  }
  while (ahead_.size() > 1 && starts_with_title(width)) set_aside();
}

Records::Records(Lines lines, char delimiter, std::size_t first_row)
    : lines_(std::move(lines)), delimiter_(delimiter) {
  while (lines_.number() + 1 < first_row && lines_.next(text_)) continue;
}

bool Records::find_header(const HeaderTest& is_header) {
  for (std::size_t i = 0; i < ahead_.size(); ++i) {
    for (const char candidate : delimiter_ + std::string(delimiters)) {
      const auto fields = fields_of(ahead_[i].text, candidate);
      if (!is_header({fields.begin(), fields.end()})) continue;
      delimiter_ = candidate;
      width_ = used_width(fields);
      mixed_ = true;
      for (; i > 0; --i) set_aside();
      return true;
    }
  }
  return false;
}

// The delimiter is the first that cuts most lines.
void Records::find_delimiter() {
  std::size_t best = 0;
  for (const char candidate : stated_ ? std::string(1, delimiter_) : std::string(delimiters)) {
    const Cutting found(ahead_, candidate);
    if (found.cut == 0 || (2 * found.cut < found.lines && (candidate == ' ' || found.cut <= best))) continue;
    if (candidate == ' ' && best > 0 && (delimiter_ == '\t' ? found.cut <= best : 2 * best >= found.lines))
      continue;
    // A cell of a CSV file may hold a list, as `red|green`.
    if (candidate == '|' && !stated_ && found.lines_of_width < Cutting(ahead_, ',').lines_of_width) continue;
    delimiter_ = candidate;
    best = found.cut;
    width_ = found.width;
    if (2 * found.cut > found.lines) return;
  }
}

// A title is a line of words that fills at most half of the table's columns, or that stands above a header.
bool Records::starts_with_title(std::size_t width) const {
  const auto words_in = [&](const std::string& line) {
    const auto fields = fields_of(line, delimiter_);
    if (line.find_first_not_of("0123456789+-.,;eE \t\"") == std::string::npos || fields.empty() ||
        fields[0].empty() || parse_decimal(fields[0]))
      return std::size_t{0};
    return fields.size() - static_cast<std::size_t>(std::ranges::count(fields, ""));
  };
  const std::string& line = ahead_[0].text;
  if (is_comment(line) || line.find_first_not_of(std::string{' ', '\t', delimiter_}) == std::string::npos)
    return true;
  const std::size_t words = words_in(line);
  const auto next = std::find_if(ahead_.begin() + 1, ahead_.end(),
                                 [](const Line& later) { return !trimmed(later.text).empty(); });
  if (words == 0 || next == ahead_.end()) return false;
  if (delimiter_ == ' ' && trimmed(line).ends_with(" =")) return true;  // MATLAB's label
  const auto fields = fields_of(line, delimiter_);
  const auto below = fields_of(next->text, delimiter_);
  const bool header_below =
      words_in(next->text) == width && !has_number(below) && !is_missing(below.back() + below[0]);
  const bool set_apart =
      line.starts_with('%') || line.starts_with("//") ||
      (next != ahead_.begin() + 1 && next + 1 != ahead_.end() && !trimmed(next[1].text).empty());
  if (header_below && (words != width || width == 1 || set_apart)) return true;
  const bool is_sample = fields.size() >= width && has_number(fields);
  // R's header has no field above the names of the rows.
  const bool is_header = words + 1 == below.size() && line.starts_with('"') && next->text.starts_with('"') &&
                         delimiter_ != ',' && fields.size() == words;
  return 2 * words <= width && !is_sample && !is_header;
}

void Records::set_aside() {
  const auto& [row, line] = ahead_[0];
  if (!trimmed(line).empty()) title_.push_back({row, line.substr(0, line.find_last_not_of(delimiter_) + 1)});
  ahead_.pop_front();
}

char Records::delimiter_for(const std::string& line) const {
  if (fields_of(line, delimiter_).size() >= width_) return delimiter_;
  for (const char candidate : delimiters.substr(0, delimiters.size() - 1)) {
    if (fields_of(line, candidate).size() >= width_) return candidate;
  }
  return delimiter_;
}

bool Records::next_line(std::string& line, std::size_t& number) {
  if (ahead_.empty()) {
    const bool more = lines_.next(line);
    number = lines_.number();
    return more;
  }
  number = ahead_[0].row;
  line = std::move(ahead_[0].text);
  ahead_.pop_front();
  return true;
}

bool Records::next(Record& record) {
  if (!next_line(text_, record.row)) return false;
  const auto is_odd = [](std::string_view text) { return std::ranges::count(text, '"') % 2 != 0; };
  std::string raw = text_.find('"') == std::string::npos ? "" : text_;
  record.starts_quoted = text_.starts_with('"');
  record.ends_quoted = text_.ends_with('"');
  record.indent = std::min(text_.find_first_not_of(' '), text_.size());
  record.spans_lines = false;
  const char delimiter = mixed_ ? delimiter_for(text_) : delimiter_;
  while (true) {
    const Split result = split_fields(text_, delimiter, record.fields);
    if (result == Split::too_wide || record.fields.size() > most_fields)
      lines_.refuse(record.row, 0, fmt::format("it has more columns than the limit of {}", most_fields));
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
    record.spans_lines = true;
  }
}

}  // namespace jplt
