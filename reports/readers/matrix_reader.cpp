#include "reports/readers/matrix_reader.hpp"

#include <algorithm>

#include <utility>
#include "reports/readers/numbers.hpp"
#include "reports/readers/records.hpp"
#include "reports/text.hpp"

namespace jplt {
namespace {

std::string entry_of(std::string_view text, const Lines& file, std::size_t row, std::size_t column,
                     MarkWatch& marks) {
  const auto number = parse_decimal(text);
  if (!number)
    file.refuse(row, column,
                is_missing(text) ? "the entry is missing" : "expected a number, found " + excerpt(text));
  marks.see(*number, row, column);
  return number->str();
}

NumberRows read_delimited(Records records) {
  NumberRows matrix;
  MarkWatch marks(records.delimiter());
  bool gap = false;
  for (Record record; records.next(record);) {
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    const auto is_word = [](std::string_view field) {
      return !field.empty() && !is_missing(field) && !parse_decimal(field);
    };
    if (record.fields.empty()) {
      gap = !matrix.rows.empty();
    } else if (matrix.rows.empty() && matrix.header.empty() && std::ranges::all_of(record.fields, is_word)) {
      matrix.header.assign(record.fields.begin(), record.fields.end());
    } else {
      auto& row = matrix.rows.emplace_back(NumberRows::Row{record.row, {}, std::exchange(gap, false)});
      for (const std::string_view field : record.fields)
        row.entries.push_back(entry_of(field, records.file(), row.line, row.entries.size() + 1, marks));
    }
  }
  marks.settle(records.file());
  return matrix;
}

/// As Python, NumPy, Sage and MATLAB print matrices. A third level of brackets holds blocks.
class BracketReader {
 public:
  explicit BracketReader(const Lines& file) : file_(file) {}

  NumberRows read(std::string_view text, std::size_t line) {
    line_ = line;
    nested_ = text.find_first_not_of("[ \t\n") > text.find('[', 1);
    for (const char c : text) {
      if (std::string_view("[],; \t\n").find(c) == std::string_view::npos) {
        word_ += c;
      } else {
        end_word();
        see_mark(c);
      }
    }
    end_word();
    if (depth_ != 0) file_.refuse(line_ - 1, 0, "a bracket is opened and never closed");
    return std::move(matrix_);
  }

 private:
  void end_word() {
    if (word_.empty()) return;
    const std::size_t column = in_row_ ? matrix_.rows.back().entries.size() + 1 : 1;
    if (depth_ == 0 && word_ == ")") return word_.clear();
    if (depth_ == 0) file_.refuse(line_, 0, excerpt(word_) + " stands outside the brackets");
    if (!in_row_) matrix_.rows.push_back({line_, {}, std::exchange(gap_, false) && !matrix_.rows.empty()});
    matrix_.rows.back().entries.push_back(entry_of(std::exchange(word_, ""), file_, line_, column, marks_));
    in_row_ = true;
    after_comma_ = false;
  }

  void see_mark(char c) {
    if (c == ',' && after_comma_) file_.refuse(line_, 0, "an entry is missing between two commas");
    if (c != ' ' && c != '\t' && c != '\n') after_comma_ = c == ',';
    if (c == '[') ++depth_;
    if (c == ']' && depth_-- == 0) file_.refuse(line_, 0, "a bracket is closed that was never opened");
    if (c == ']' && !in_row_) gap_ = true;
    if (c == '[' || c == ']' || c == ';' || (c == '\n' && !nested_)) in_row_ = false;
    if (c == '\n' && blank_line_ && depth_ == 0) gap_ = true;
    if (c != ' ' && c != '\t') blank_line_ = c == '\n';
    if (c == '\n') ++line_;
  }

  const Lines& file_;
  MarkWatch marks_{','};
  NumberRows matrix_;
  std::string word_;
  std::size_t line_ = 1, depth_ = 0;
  bool nested_ = false, in_row_ = false, gap_ = false, after_comma_ = false, blank_line_ = false;
};

}  // namespace

NumberRows read_number_rows(const Lines& file) {
  const std::string text = read_text(file);
  // Brackets count only if they open on a number, so that a title may have them too.
  std::size_t bracket = text.find('[');
  const std::size_t inside = text.find_first_not_of("[ \t\n", bracket);
  const std::size_t after = text.find('\n', text.rfind(']'));
  if (inside == std::string::npos ||
      std::string_view("0123456789-+.").find(text[inside]) == std::string_view::npos ||
      (text.find(']') != std::string::npos && text.find_first_of("0123456789", after) != std::string::npos &&
       text[text.find_first_not_of(" \t\n")] != '[')) {
    bracket = std::string::npos;
  }
  const std::string_view lead = std::string_view(text).substr(0, bracket);
  NumberRows matrix =
      bracket == std::string::npos
          ? read_delimited(Records(Lines::of_text(text, file.name())))
          : BracketReader(file).read(std::string_view(text).substr(bracket),
                                     1 + static_cast<std::size_t>(std::ranges::count(lead, '\n')));
  if (matrix.rows.empty()) file.refuse(0, 0, "it holds no matrix");
  return matrix;
}

}  // namespace jplt
