#include "verifier/input/table_layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "reports/readers/numbers.hpp"
#include "reports/text.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt {
namespace {

static_assert(Records::most_fields <= most_messages);

bool is_text(std::string_view field) { return !parse_decimal(field) && !is_missing(field); }
bool is_number(std::string_view field) { return parse_decimal(field).has_value(); }
bool is_whole(std::string_view field) { return !field.empty() && std::ranges::all_of(field, is_digit); }
bool is_integer(std::string_view field) { return is_whole(field.substr(field.starts_with('-') ? 1 : 0)); }
bool has_mark(std::string_view field) { return is_number(field) && !is_integer(field); }
bool is_column_number(std::string_view field) { return field.size() <= 2 && is_whole(field); }
bool is_year(std::string_view field) {
  return field.size() == 4 && is_whole(field) && field >= "1800" && field <= "2200";
}

/// A word, and not a number gone wrong, such as `inf`, `#DIV/0!` or `about 1.5`.
bool is_label(std::string_view field) {
  constexpr std::string_view wide_digit = "\xef\xbc";
  const auto words = split(field, ' ');
  return is_text(field) && is_letter(field[0]) && !field.starts_with(wide_digit) &&
         !is_failed_number(field) && (field == "Unnamed: 0" || std::ranges::none_of(words, is_number));
}

/// What people and programs write for a value that they do not have, apart from what is read as one.
bool is_placeholder(std::string_view field) {
  constexpr std::array<std::string_view, 11> words{"none", "missing", "nil", "undefined", "unknown", "nd",
                                                   "n.d.", "n.a.",    "–",   "—",         "…"};
  return field.find_first_not_of(".-") == std::string_view::npos || field.starts_with('<') ||
         std::ranges::count(words, lower_case(field)) != 0;
}

/// As in `[ 1 2 3]`, where a bracket is a field of its own, or makes text of a number.
bool has_brackets_around_numbers(const TextRow& row) {
  const auto is_number_or_empty = [](std::string_view text) { return text.empty() || is_number(text); };
  const auto opens = [&](std::string_view field) {
    const std::size_t at = field.find_last_of("[({");
    return at != std::string_view::npos && is_number_or_empty(trimmed(field.substr(at + 1)));
  };
  const auto closes = [&](std::string_view field) {
    const std::size_t at = field.find_first_of("])}");
    return at != std::string_view::npos && is_number_or_empty(trimmed(field.substr(0, at)));
  };
  return std::ranges::any_of(row, opens) && std::ranges::any_of(row, closes);
}

bool counts_from(std::size_t first, const TextRow& cells) {
  return std::ranges::all_of(cells, [&](const std::string& cell) { return cell == std::to_string(first++); });
}

/// Where the fields of a row stand in its line.
struct Places {
  explicit Places(const Record& record) {
    for (const std::string_view field : record.fields) {
      starts.push_back(record.indent + static_cast<std::size_t>(field.data() - record.fields[0].data()));
      ends.push_back(starts.back() + field.size());
    }
  }

  [[nodiscard]] std::size_t wide_gaps() const {
    std::size_t count = 0;
    for (std::size_t j = 1; j < starts.size(); ++j) count += starts[j] > ends[j - 1] + 1 ? 1U : 0U;
    return count;
  }

  /// In a printed table, a name shares an edge with its column. Otherwise a single space may be part of a
  /// name.
  [[nodiscard]] bool may_miscount(const Places& row) const {
    if (starts.size() != row.starts.size() || wide_gaps() == 0 || wide_gaps() + 1 == starts.size() ||
        row.wide_gaps() == 0)
      return false;
    for (std::size_t j = 0; j < starts.size(); ++j) {
      if (starts[j] != row.starts[j] && ends[j] != row.ends[j]) return true;
    }
    return false;
  }

  std::vector<std::size_t> starts, ends;
};

/// The first rows of a table.
struct Opening {
  explicit Opening(Records& records) : has_commas(records.delimiter() == ',') {
    std::size_t cells = 0, top_indent = 0;
    Record record;
    std::optional<Places> top_places;
    for (std::size_t seen = 0; seen < 50 && (below.size() < 3 || cells < 100000) && records.next(record);
         ++seen) {
      cells += record.fields.size();
      if (seen == 0) {
        top.assign(record.fields.begin(), record.fields.end());
        top_row = record.row;
        if (records.delimiter() == ' ' && !record.starts_quoted) top_places.emplace(record);
        top_indent = record.indent;
        top_is_quoted = record.starts_quoted && record.ends_quoted;
        continue;
      }
      if (seen == 1) std::tie(second_row, is_spaced) = std::pair(record.row, record.fields.empty());
      if (record.is_blank()) continue;
      if (below.empty() && top_places) top_is_askew = top_places->may_miscount(Places(record));
      below.emplace_back(record.fields.begin(), record.fields.end());
      side_is_quoted = side_is_quoted && record.starts_quoted;
      side_is_apart = side_is_apart && record.indent + record.fields[0].size() < top_indent;
      all_are_quoted = all_are_quoted && record.starts_quoted && record.ends_quoted;
    }
    if (top.empty()) records.file().refuse(0, 0, "the file is empty");
  }

  [[nodiscard]] TextRow column(std::size_t j) const {
    TextRow cells;
    for (const TextRow& row : below) cells.push_back(j < row.size() ? row[j] : "");
    return cells;
  }

  [[nodiscard]] bool has_one_name_too_few() const {
    return !below.empty() && below[0].size() == top.size() + 1 &&
           (std::ranges::none_of(top, is_number) || counts_from(0, top) || has_quoted_names());
  }

  [[nodiscard]] bool side_is_counted() const {
    const TextRow side = column(0);
    return side.size() > (has_commas ? 2U : 1U) && (counts_from(0, side) || counts_from(1, side));
  }

  /// Each row may end in a delimiter, or in a missing value.
  [[nodiscard]] bool last_column_is_empty() const {
    return std::ranges::all_of(column(top.size()), &std::string::empty);
  }

  /// R and a printed data frame leave out the field above the names of the rows.
  [[nodiscard]] bool lacks_corner() const {
    return has_one_name_too_few() && !last_column_is_empty() &&
           (side_is_quoted || side_is_counted() || std::ranges::all_of(column(0), is_text));
  }

  [[nodiscard]] bool may_lack_corner() const {
    return has_one_name_too_few() && last_column_is_empty() &&
           ((top_is_quoted && side_is_quoted) || side_is_counted());
  }

  /// R quotes names, even `"1","2"`, and no numbers.
  [[nodiscard]] bool has_quoted_names() const {
    const std::ptrdiff_t corner = top.size() > 1 && top[0].empty() ? 1 : 0;
    return top_is_quoted && !all_are_quoted && std::all_of(top.begin() + corner, top.end(), is_whole);
  }

  /// Years in order, or the column numbers of pandas, above other numbers.
  [[nodiscard]] bool has_numbers_as_names() const {
    TextRow labels;
    bool years_below = true;
    bool marks_below = false;
    bool mixed_below = false;  // pandas writes every number of a column of floats with a point
    for (std::size_t j = 0; j < top.size() && !below.empty() && j < below[0].size(); ++j) {
      if (!is_number(top[j])) continue;
      labels.push_back(top[j]);
      years_below = years_below && std::ranges::all_of(column(j), is_year);
      marks_below = marks_below || has_mark(below[0][j]);
      const TextRow cells = column(j);
      mixed_below =
          mixed_below || (std::ranges::any_of(cells, has_mark) && std::ranges::any_of(cells, is_integer));
    }
    if (labels.size() < 2) return false;
    if (counts_from(0, labels)) {
      const bool corner = top[0].empty() && !below[0][0].empty();
      return corner ? labels.size() + 1 == top.size()
                    : marks_below && !mixed_below && labels.size() == top.size();
    }
    if (years_below || !std::ranges::all_of(labels, is_year)) return false;
    const auto step = [&](std::size_t j) { return std::stoi(labels[j]) - std::stoi(labels[j - 1]); };
    for (std::size_t j = 1; j < labels.size(); ++j) {
      if (step(j) * step(1) <= 0 || std::abs(step(j)) > 10) return false;
    }
    return true;
  }

  /// Like the header, the second row has no label, though all later rows have.
  [[nodiscard]] bool second_row_lacks_label() const {
    const TextRow side = column(0);
    return side.size() > 1 && top.size() > 1 && top[0].empty() && side[0].empty() &&
           std::none_of(side.begin() + 1, side.end(), std::mem_fn(&std::string::empty));
  }

  /// The second row has years where the third has none.
  [[nodiscard]] bool second_row_has_years() const {
    return below.size() > 1 && std::ranges::count_if(below[0], is_year) > 1 &&
           std::ranges::none_of(below[1], is_year);
  }

  /// The words of the first row that stand above numbers.
  [[nodiscard]] TextRow words_above_numbers() const {
    TextRow words;
    for (std::size_t j = 0; j < top.size(); ++j) {
      if (is_text(top[j]) && std::ranges::any_of(column(j), is_number)) words.push_back(top[j]);
    }
    return words;
  }

  /// A header has words above numbers. A sample has them only where later samples have too.
  [[nodiscard]] bool has_header() const {
    const bool has_numbers = std::ranges::any_of(top, is_number);
    bool numbers_below = false;
    for (std::size_t j = 0; j < top.size(); ++j) {
      const TextRow cells = column(j);
      if (std::ranges::none_of(cells, is_number)) continue;
      numbers_below = true;
      if (has_numbers ? is_label(top[j]) && std::ranges::none_of(cells, is_text)
                      : is_text(top[j]) && !is_failed_number(top[j]))
        return true;
    }
    return has_numbers ? has_quoted_names() || has_numbers_as_names() : !numbers_below;
  }

  TextRow top;
  TextRows below;  ///< without blank rows
  std::size_t top_row = 0, second_row = SIZE_MAX;
  bool is_spaced = false;  ///< a blank line follows the first row
  bool top_is_quoted = false, side_is_quoted = true, all_are_quoted = true;  ///< the last two, below the top
  bool side_is_apart = true;  ///< the first column ends to the left of where the top starts
  bool top_is_askew = false;  ///< its words do not stand above the columns
  bool has_commas;            ///< as delimiters, so that a field too many may be the rest of a decimal
};

/// The word just above lines such as `1,5`, which may be two columns, or one with decimal commas.
const Records::Line* word_above_decimals(const Records& records, const Opening& opening) {
  const auto is_decimal = [](const TextRow& row) {
    return row.size() == 1 ? !is_text(row[0])
                           : row.size() == 2 && is_whole(row[1]) && is_number(row[0] + ',' + row[1]);
  };
  if (records.delimiter() != ',' || records.delimiter_is_stated() || records.title().empty()) return nullptr;
  const Records::Line& word = records.title().back();
  const bool fits = word.row + 1 == opening.top_row && !word.text.empty() && !is_comment(word.text) &&
                    is_decimal(opening.top) && std::ranges::all_of(opening.below, is_decimal);
  return fits ? &word : nullptr;
}

/// One column, in which some numbers have a decimal comma and the others have none.
bool has_stray_commas(const Records& records, const Opening& opening) {
  const auto has_two = [](const TextRow& row) { return row.size() == 2; };
  return records.delimiter() == ',' && !records.delimiter_is_stated() && opening.top.size() == 1 &&
         is_text(opening.top[0]) && std::ranges::any_of(opening.below, has_two) &&
         std::ranges::all_of(opening.below, [](const TextRow& row) {
           return row.size() == 1 || (row.size() == 2 && is_number(row[0] + ',' + row[1]));
         });
}

/// NumPy's savetxt writes the header as a comment just above the rows, parted as the user pleased.
TextRow names_in_comment(const Records& records, const Opening& opening) {
  if (records.title().empty()) return {};
  const auto& [row, text] = records.title().back();
  if (row + 1 != opening.top_row || !is_comment(text) || text[0] != '#') return {};
  for (const char delimiter : {',', ';', '|', '\t', ' '}) {
    TextRow names = split(trimmed(text.substr(1)), delimiter);
    if (delimiter == ' ') std::erase(names, "");
    for (std::string& name : names) std::erase(name, '"');
    // Not a remark such as `# run 1`, whose number would hide a column's.
    if (names.size() == opening.top.size() && std::ranges::any_of(names, is_text) &&
        (delimiter != ' ' || std::ranges::none_of(names, is_column_number)))
      return names;
  }
  return {};
}

TableLayout layout_of(Records& records, const Opening& opening, std::optional<bool> has_header,
                      const std::vector<Records::Line>& title) {
  TableLayout layout;
  const auto note = [&](std::size_t row, const std::string& words) {
    layout.notes.push_back(records.file().at(row, 0, words));
  };
  if (has_header != false && opening.may_lack_corner()) {
    records.file().refuse(
        opening.second_row, 0,
        "it has one field more than the header, so it starts with a row name, as R writes, or "
        "ends in a spare delimiter; give every column a name, or save it with write.csv");
  }
  const bool lacks_corner = has_header != false && opening.lacks_corner();
  const bool looks_like_header = lacks_corner || opening.has_header();
  const TextRow commented =
      has_header == false || looks_like_header ? TextRow() : names_in_comment(records, opening);
  const bool top_is_header = commented.empty() && has_header.value_or(looks_like_header);
  if (top_is_header && records.delimiter() == ' ' && opening.side_is_apart && !opening.below.empty() &&
      opening.below[0].size() == opening.top.size()) {
    records.file().refuse(opening.top_row, 0,
                          "no name stands above the first column, so a name may have a space in it; "
                          "save the table as CSV");
  }
  if (top_is_header && opening.top_is_askew) {
    records.file().refuse(opening.top_row, 0,
                          "its names do not stand above the columns, so a name may have a space in it; "
                          "save the table as CSV");
  }
  if (top_is_header && opening.second_row_lacks_label()) {
    records.file().refuse(
        opening.second_row, 0,
        "it alone has no label, so it may be a second row of the header; delete it, or label it");
  }
  if (top_is_header && opening.second_row_has_years())
    note(opening.second_row,
         "it has years, but is read as a sample; if it belongs to the header, leave it out");
  const TextRow words =
      !has_header && top_is_header && !lacks_corner ? opening.words_above_numbers() : TextRow();
  if (!words.empty() && std::ranges::all_of(words, is_placeholder)) {
    records.file().refuse(
        opening.top_row, 0,
        excerpt(words[0]) + " may be a name (give --header yes), or stand for a missing value (write NA)");
  }
  if (words.size() > 1 && std::ranges::count(words, words[0]) == std::ssize(words))
    note(opening.top_row, "it repeats one word, but is taken for the header; for a missing value, write NA");
  for (const auto& [row, text] : title) {
    // With no header below it, a title that has a number in a field of its own may be a short sample.
    const bool may_be_sample = !top_is_header && !is_comment(text) && !text.starts_with('%') &&
                               std::ranges::any_of(split(text, records.delimiter()), is_number);
    const bool is_strict = may_be_sample || trimmed(text).ends_with(" =");
    layout.remarks.read(text, row, is_strict ? RemarkPlace::beside_matrix : RemarkPlace::among_names,
                        records.file());
    note(row, text.empty() ? "it has only delimiters, and is passed over"
              : !commented.empty() && row + 1 == opening.top_row ? excerpt(text) + " is taken for the header"
              : is_comment(text)                                 ? excerpt(text) + " is taken for a comment"
                                                                 : excerpt(text) + " is taken for a title");
  }
  layout.delimiter = records.delimiter();
  layout.has_header = top_is_header || !commented.empty();
  layout.first_row = top_is_header ? opening.second_row : opening.top_row;
  layout.names = top_is_header ? opening.top : commented;
  if (lacks_corner) layout.names.insert(layout.names.begin(), "");
  layout.starts_with_bar = layout.delimiter == '|' && opening.top.size() > 1 && opening.top[0].empty() &&
                           std::ranges::all_of(opening.column(0), &std::string::empty);
  if (!layout.has_header) {
    if (layout.starts_with_bar) layout.names.emplace_back();
    for (std::size_t j = 1; layout.names.size() < opening.top.size(); ++j)
      layout.names.push_back(std::to_string(j));
    layout.first_sample = opening.top;
  }
  if (!has_header && top_is_header && std::ranges::any_of(opening.top, is_number))
    note(opening.top_row, "it has numbers, but is taken for the header; if it is a sample, give --header no");
  if (!has_header && top_is_header && std::ranges::none_of(opening.top, is_number) &&
      std::ranges::none_of(opening.top, is_label))
    note(opening.top_row, "it has no word, but is taken for the header; if it is a sample, give --header no");
  if (!has_header && !layout.has_header)
    note(opening.top_row, "the first row is taken for a sample; if it is a header, give --header yes");
  layout.has_row_names =
      lacks_corner || (top_is_header && layout.names.size() > 1 && !opening.below.empty() &&
                       (layout.names[0].empty() || layout.names[0] == "Unnamed: 0") &&
                       std::ranges::all_of(opening.column(0), is_whole));
  if (layout.has_row_names)
    note(0, "column 1 is taken for the names of the rows, and column numbers count it");
  layout.blank_is_sample = layout.names.size() == 1 && !opening.is_spaced;
  return layout;
}

}  // namespace

TableLayout find_layout(const std::function<Lines()>& open, std::optional<bool> has_header) {
  Records records(open());
  const Opening opening(records);
  if (opening.top.size() == 2 && is_number(opening.top[0]) && opening.top[1] == "*")
    records.file().refuse(opening.top_row, 0, "a table cannot have a common factor; save it as CSV");
  if (has_brackets_around_numbers(opening.top) ||
      std::ranges::any_of(opening.below, has_brackets_around_numbers))
    records.file().refuse(0, 0, "its numbers stand in brackets; a table has no brackets, so save it as CSV");
  std::vector<Records::Line> title = records.title();
  const Records::Line* word = has_header == false ? nullptr : word_above_decimals(records, opening);
  if (word == nullptr && (has_header == false || !has_stray_commas(records, opening)))
    return layout_of(records, opening, has_header, title);
  const auto has_one = [](const TextRow& row) { return row.size() == 1; };
  if (word != nullptr && !has_header && !has_one(opening.top) &&
      std::ranges::none_of(opening.below, has_one)) {
    records.file().refuse(word->row, 0,
                          excerpt(word->text) +
                              " may head one column with decimal commas (give --header yes), or be a title "
                              "above two columns (give --header no)");
  }
  if (word != nullptr) title.pop_back();
  Records column(open(), Records::no_delimiter, word != nullptr ? word->row : opening.top_row);
  TableLayout layout = layout_of(column, Opening(column), true, title);
  layout.notes.push_back(records.file().at(0, 0, "it is taken for one column, with decimal commas"));
  return layout;
}

}  // namespace jplt
