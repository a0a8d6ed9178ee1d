// Numbers as people write them, kept as digits so that nothing is rounded.
#pragma once

#include <optional>
#include <string>
#include <string_view>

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
/// As `1,234.5`, `1.234,5` or `1 234`.
bool has_grouped_digits(std::string_view text);

/// Watches the decimal marks of one file, so that `1,234` is never read in the wrong way.
class MarkWatch {
 public:
  explicit MarkWatch(char delimiter) : delimiter_(delimiter) {}

  void see(const Decimal& number, std::size_t row, std::size_t column) {
    if (number.mark != 0) see_mark(number, row, column);
  }
  /// Throws FileError if the marks leave a number in doubt.
  void settle(const Lines& file) const;

 private:
  struct Place {
    std::size_t row, column;
    std::string text;
  };
  void see_mark(const Decimal& number, std::size_t row, std::size_t column);

  char delimiter_;
  // The first number with each mark, and the first with three digits after it, as thousands have.
  std::optional<Place> point_, comma_, doubtful_point_, doubtful_comma_;
};

}  // namespace jplt
