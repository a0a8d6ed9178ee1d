#include "reports/readers/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "reports/text.hpp"

namespace jplt {
namespace {

[[gnu::always_inline]] inline std::string_view take_digits(std::string_view& text) {
  std::size_t length = 0;
  while (length < text.size() && is_digit(text[length])) ++length;
  const std::string_view digits(text.data(), length);
  text.remove_prefix(length);
  return digits;
}

[[gnu::always_inline]] inline bool take_sign(std::string_view& text) {
  constexpr std::string_view typeset_minus = "\xe2\x88\x92";
  if (text.empty() || is_digit(text[0])) return false;
  const bool minus = text[0] == '-' || text.starts_with(typeset_minus);
  if (minus || text[0] == '+') text.remove_prefix(text[0] == typeset_minus[0] ? typeset_minus.size() : 1);
  return minus;
}

}  // namespace

std::string Decimal::str() const {
  return fmt::format("{}{}{}{}{}", negative ? "-" : "", whole, mark != 0 ? "." : "", fraction,
                     exponent != 0 ? fmt::format("e{}", exponent) : "");
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  constexpr std::size_t most_digits = 4000;
  // It is built in place: a copy would load its members while their stores are still under way.
  std::optional<Decimal> result(std::in_place);
  Decimal& number = *result;
  number.negative = take_sign(text);
  number.whole = take_digits(text);
  if (text.starts_with('.') || text.starts_with(',')) {
    number.mark = text[0];
    text.remove_prefix(1);
    number.fraction = take_digits(text);
  }
  const std::size_t digits = number.whole.size() + number.fraction.size();
  bool valid = digits > 0 && digits <= most_digits;
  if (text.starts_with('e') || text.starts_with('E')) {
    text.remove_prefix(1);
    const bool minus = take_sign(text);
    const std::string_view power = take_digits(text);
    valid = valid && !power.empty() && power.size() <= 3;
    for (const char digit : power.substr(0, 3))
      number.exponent = 10 * number.exponent + (minus ? '0' - digit : digit - '0');
  }
  if (!valid || !text.empty()) result.reset();
  return result;
}

bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 8> words{"", "na", "n/a", "#n/a", "nan", "null", "<na>", "?"};
  return text.size() <= 4 && std::ranges::count(words, lower_case(text)) != 0;
}

bool is_failed_number(std::string_view text) {
  constexpr std::array<std::string_view, 9> words{"inf",   "infinity", "\u221e", "#div/0!", "#num!",
                                                  "#ref!", "#value!",  "#name?", "#null!"};
  take_sign(text);
  return text.starts_with("###") || std::ranges::count(words, lower_case(text)) != 0;
}

bool is_day_of_month(std::string_view text) {
  constexpr std::array<std::string_view, 12> months{"jan", "feb", "mar", "apr", "may", "jun",
                                                    "jul", "aug", "sep", "oct", "nov", "dec"};
  const std::size_t day = take_digits(text).size();
  const std::size_t month = text.find_first_not_of("-./ ");
  return day >= 1 && day <= 2 && month != 0 && month != std::string_view::npos &&
         std::ranges::count(months, lower_case(text.substr(month))) != 0;
}

bool has_grouped_digits(std::string_view text) {
  take_sign(text);
  const std::size_t lead = take_digits(text).size();
  return lead >= 1 && lead <= 3 && text.size() >= 4 &&
         text.find_first_not_of("0123456789,.' ") == std::string_view::npos &&
         std::all_of(text.begin() + 1, text.begin() + 4, is_digit);
}

void MarkWatch::see_mark(const Decimal& number, std::size_t row, std::size_t column) {
  const bool doubtful = number.fraction.size() == 3 && number.exponent == 0 && !number.whole.empty() &&
                        number.whole.size() <= 3 && number.whole[0] != '0';
  auto& first =
      number.mark == '.' ? (doubtful ? doubtful_point_ : point_) : (doubtful ? doubtful_comma_ : comma_);
  const auto place = [&] {
    return Place{row, column, fmt::format("{}{}{}", number.whole, number.mark, number.fraction)};
  };
  if (!first) first = place();
  ColumnMarks& marks = columns_[index_of(column)];
  if (doubtful && !marks.doubtful) marks.doubtful = place();
  marks.has_clear = marks.has_clear || !doubtful;
  marks.ends_in_zero = marks.ends_in_zero || number.fraction.ends_with('0');
}

void MarkWatch::see_text(std::string_view text) {
  std::string_view rest = text;
  take_sign(rest);
  const std::size_t lead = take_digits(rest).size();
  if (lead < 1 || lead > 3 || rest.empty() || (rest[0] != '.' && rest[0] != ',')) return;
  const char mark = rest[0];
  while (rest.starts_with(mark)) {
    rest.remove_prefix(1);
    if (take_digits(rest).size() != 3) return;
  }
  std::string& example = mark == '.' ? grouped_by_point_ : grouped_by_comma_;
  if (example.empty() && (rest.empty() || parse_decimal(rest))) example = text;
}

std::optional<std::string> MarkWatch::doubt_about(std::size_t column, const Lines& file) const {
  if (column > columns_.size()) return std::nullopt;
  const ColumnMarks& marks = columns_[index_of(column)];
  if (!marks.doubtful || marks.has_clear) return std::nullopt;
  const Place& place = *marks.doubtful;
  const bool point = place.text.find('.') != std::string::npos;
  if (const std::string& example = point ? grouped_by_point_ : grouped_by_comma_; !example.empty()) {
    file.refuse(place.row, place.column,
                fmt::format("{} may have a thousands separator, as {} has; save the file without them",
                            excerpt(place.text), excerpt(example)));
  }
  // A program that writes 980 would write 52 for 52.000. And semicolons go with decimal commas.
  const bool is_padded = marks.has_bare && marks.ends_in_zero;
  const bool is_plain = delimiter_ == ',' || delimiter_ == ' ';
  const bool is_likely = point ? !point_ && (delimiter_ == ';' || (is_padded && !is_plain))
                               : delimiter_ != ';' || (is_padded && !comma_);
  if (is_likely) refuse_mark(place, file);
  if (!point || point_ || (is_plain && !is_padded)) return std::nullopt;
  return file.at(
      place.row, place.column,
      fmt::format(
          "{} is read with a decimal mark; if that is a thousands separator, save the file without them",
          excerpt(place.text)));
}

void MarkWatch::refuse_mark(const Place& place, const Lines& file) {
  file.refuse(
      place.row, place.column,
      fmt::format("{} may have a decimal mark or a thousands separator; save the file without thousands "
                  "separators, with decimal points, and with commas between the fields",
                  excerpt(place.text)));
}

void MarkWatch::settle(const Lines& file) const {
  const bool commas_are_decimal = comma_ || delimiter_ == ';';
  std::optional<Place> doubt;
  if (doubtful_comma_ && (!commas_are_decimal || point_ || doubtful_point_)) doubt = doubtful_comma_;
  if (doubtful_point_ && comma_) doubt = doubtful_point_;
  if (doubt) refuse_mark(*doubt, file);
}

}  // namespace jplt
