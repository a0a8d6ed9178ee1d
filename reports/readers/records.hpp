// Delimited text, such as CSV.
#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "reports/readers/lines.hpp"

namespace jplt {

struct Record {
  std::size_t row = 0;                   ///< the line on which it starts
  std::vector<std::string_view> fields;  ///< trimmed and unquoted; none for a blank line
  bool starts_quoted = false, ends_quoted = false;
  std::size_t indent = 0;    ///< the spaces before the first field
  bool spans_lines = false;  ///< a quoted field does

  [[nodiscard]] bool is_blank() const;
};

/// The reader of tables. It finds the delimiter (comma, semicolon, tab, bar, or else spaces) from the first
/// lines, and sets aside the title and comments above the table.
class Records {
 public:
  struct Line {
    std::size_t row;
    std::string text;
  };
  using HeaderTest = std::function<bool(const std::vector<std::string_view>&)>;
  static constexpr std::size_t most_fields = 100000;
  /// As the delimiter, it leaves each line one field.
  static constexpr char no_delimiter = '\n';

  /// If one of the first lines passes `is_header`, it starts the table, and each row may have a delimiter of
  /// its own, as when files were joined.
  explicit Records(Lines lines, const HeaderTest& is_header = {});
  /// For a table whose layout is known.
  Records(Lines lines, char delimiter, std::size_t first_row);

  /// False at the end. The fields last until the next call.
  bool next(Record& record);
  [[nodiscard]] char delimiter() const { return delimiter_; }
  /// Whether a line `sep=;` gave it.
  [[nodiscard]] bool delimiter_is_stated() const { return stated_; }
  /// The lines above the table that hold more than spaces. One of bare delimiters has no text.
  [[nodiscard]] const std::vector<Line>& title() const { return title_; }
  [[nodiscard]] const Lines& file() const { return lines_; }

 private:
  bool next_line(std::string& line, std::size_t& number);
  bool find_header(const HeaderTest& is_header);
  void find_delimiter();
  [[nodiscard]] bool starts_with_title(std::size_t width) const;
  void set_aside();
  [[nodiscard]] char delimiter_for(const std::string& line) const;

  Lines lines_;
  std::deque<Line> ahead_;
  char delimiter_ = ',';
  bool stated_ = false, mixed_ = false;
  std::size_t width_ = 1;  // the usual number of fields
  std::vector<Line> title_;
  std::string text_;
};

/// As `# units: cm`, `##fileformat` or Markdown's fence, but not the `#` that heads a column, nor a cell such
/// as `#12`.
bool is_comment(std::string_view line);

}  // namespace jplt
