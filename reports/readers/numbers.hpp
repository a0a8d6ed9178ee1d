// Numbers as people write them, kept as digits so that nothing is rounded.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reports/readers/lines.hpp"

namespace jplt {

/// A number as it is written: `-12.5`, `12,5` or `1e3`. It points into the text.
struct Decimal {
  bool negative = false;
  std::string_view whole, fraction;  ///< the digits before and after the mark
  int exponent = 0;
  char mark = 0;  ///< `.`, `,` or none

  /// With a point, as the rest of the program reads it.
  [[nodiscard]] std::string str() const;
};

std::optional<Decimal> parse_decimal(std::string_view text);
/// Empty, or one of the usual words for a missing value.
bool is_missing(std::string_view text);
/// What a calculation gives in place of a number, as `-Inf` or `#DIV/0!`.
bool is_failed_number(std::string_view text);
/// As `02-Jan`, which a spreadsheet makes of 1/2.
bool is_day_of_month(std::string_view text);
/// As `1,234.5`, `1.234,5` or `1 234`.
bool has_grouped_digits(std::string_view text);

/// Watches the decimal marks of one file, so that `1,234` is never read in the wrong way.
class MarkWatch {
 public:
  /// Those of a table may come from different sources, so `3,7` in one says nothing of `52,000` in another.
  enum class Columns : std::uint8_t { apart, alike };

  explicit MarkWatch(char delimiter, Columns columns = Columns::apart)
      : delimiter_(delimiter), are_alike_(columns == Columns::alike) {}

  /// Columns count from 1.
  void see(const Decimal& number, std::size_t row, std::size_t column) {
    if (columns_.size() < column) columns_.resize(column);
    if (number.mark == 0) {
      columns_[index_of(column)].has_bare = true;
    } else {
      see_mark(number, row, column);
    }
  }
  /// A cell that is no number, such as `1.950,50`, may still show how the file groups its digits.
  void see_text(std::string_view text);
  /// Throws FileError if the marks leave a number in doubt.
  void settle(const Lines& file) const;
  /// If each mark in the column could group thousands: a note if the file hints that it does, and a FileError
  /// if that is as likely as not.
  [[nodiscard]] std::optional<std::string> doubt_about(std::size_t column, const Lines& file) const;

 private:
  struct Place {
    std::size_t row, column;
    std::string text;
  };
  /// A mark is doubtful if one to three digits stand before it and three after it.
  struct ColumnMarks {
    std::optional<Place> doubtful;
    bool has_clear = false, has_bare = false, ends_in_zero = false;
  };
  void see_mark(const Decimal& number, std::size_t row, std::size_t column);
  [[noreturn]] static void refuse_mark(const Place& place, const Lines& file);
  [[nodiscard]] std::size_t index_of(std::size_t column) const { return are_alike_ ? 0 : column - 1; }

  char delimiter_;
  bool are_alike_;
  std::optional<Place> point_, comma_, doubtful_point_, doubtful_comma_;  // the first of each kind
  std::string grouped_by_point_, grouped_by_comma_;
  std::vector<ColumnMarks> columns_;
};

}  // namespace jplt
