// Delimited text, such as CSV.
#pragma once

#include <deque>
#include <vector>

#include "reports/readers/lines.hpp"

namespace jplt {

struct Record {
  std::size_t row = 0;                   ///< the line on which it starts
  std::vector<std::string_view> fields;  ///< trimmed and unquoted; none for a blank line

  [[nodiscard]] bool is_blank() const;
};

/// The one reader of delimited text. It finds the delimiter (comma, semicolon, tab, or else spaces) from
/// the first lines, and passes over a title above the table.
class Records {
 public:
  explicit Records(Lines lines);

  /// False at the end. The fields last until the next call.
  bool next(Record& record);
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] const std::vector<std::string>& title() const { return title_; }
  [[nodiscard]] const Lines& file() const { return lines_; }

 private:
  bool next_line(std::string& line, std::size_t& number);
  void find_delimiter();
  void skip_title();

  Lines lines_;
  std::deque<std::pair<std::size_t, std::string>> ahead_;
  char delimiter_ = ',';
  std::size_t width_ = 1;  // the usual number of fields
  std::vector<std::string> title_;
  std::string text_;
};

}  // namespace jplt
