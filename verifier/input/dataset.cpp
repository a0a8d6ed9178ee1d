#include "verifier/input/dataset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "models/base/errors.hpp"
#include "models/base/names.hpp"
#include "reports/text.hpp"
#include "verifier/input/matrix_values.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt {
namespace {

/// The row's first cell in lower case and without a colon, if it is a short word.
std::string label_of(const Record& record) {
  const auto first = std::ranges::find_if_not(record.fields, &std::string_view::empty);
  if (first == record.fields.end() || first->size() > 24 || !is_letter(first->front())) return "";
  return lower_case(first->substr(0, first->find(':')));
}

bool may_label_total(std::string_view label) {
  constexpr std::array<std::string_view, 21> words{
      "total",  "totals",         "totale",    "totaal", "totalt",  "grand total", "subtotal",
      "sum",    "sums",           "summe",     "summa",  "suma",    "soma",        "somme",
      "gesamt", "gesamtergebnis", "insgesamt", "all",    "overall", "mean",        "average"};
  return std::ranges::count(words, label) != 0;
}

bool may_label_statistic(std::string_view label) {
  constexpr std::array<std::string_view, 12> words{"median",  "mode",    "count", "avg", "min", "max",
                                                   "minimum", "maximum", "sd",    "sem", "var", "variance"};
  return std::ranges::count(words, label) != 0 || label.starts_with("std") ||
         label.starts_with("standard ") || label.ends_with(" total");
}

/// As a footnote in a spreadsheet, or the name of an index.
bool has_only_a_label(const Record& record) {
  const auto& fields = record.fields;
  return fields.size() > 1 &&
         std::all_of(fields.begin() + 1, fields.end(), std::mem_fn(&std::string_view::empty)) &&
         !parse_decimal(fields[0]) && !is_missing(fields[0]);
}

/// Whether a quoted field holds just so many delimiters that each of its lines is a whole row.
bool may_join_rows(const Record& record, char delimiter) {
  const auto width = std::ssize(record.fields);
  return width > 1 && std::ranges::any_of(record.fields, [&](std::string_view field) {
           const auto breaks = std::ranges::count(field, '\n');
           return breaks > 0 && std::ranges::count(field, delimiter) == breaks * (width - 1);
         });
}

/// As `# 9`, `%9` or `//9`, but not a spreadsheet's `#N/A`.
bool has_comment_mark(const Record& record) {
  const std::string_view first = record.fields[0];
  return (first.starts_with('#') || first.starts_with('%') || first.starts_with("//")) &&
         !record.starts_quoted && !is_missing(first) && !is_failed_number(first);
}

/// Markdown's `|---|:-:|`.
bool is_rule(const Record& record, std::size_t least_length) {
  return !record.is_blank() && std::ranges::all_of(record.fields, [&](std::string_view field) {
    return field.empty() ||
           (field.size() >= least_length && field.find_first_not_of("-:=+") == std::string_view::npos);
  });
}

double value_of(const Decimal& number) {
  return number.negative ? -magnitude_of(number) : magnitude_of(number);
}

}  // namespace

Dataset::Dataset(std::function<Lines()> open, std::optional<bool> has_header,
                 const std::function<void()>& poll)
    : open_(std::move(open)),
      file_(open_()),
      layout_(find_layout(open_, has_header)),
      marks_(layout_.delimiter) {
  for (const std::string& name : layout_.names) attributes_.emplace_back().name = name;
  survey_all(poll);
  marks_.settle(file_);
  for (std::size_t j = layout_.has_row_names ? 1 : 0; j < attributes_.size(); ++j) {
    const Attribute& column = attributes_[j];
    if (column.text_row == 0 && (column.numbers > 0 || (layout_.has_header && !column.name.empty())))
      messages_.push_back(j);
  }
  if (samples_ == 0) file_.refuse(0, 0, "it has no samples below its header");
}

void Dataset::survey_all(const std::function<void()>& poll) {
  Records records(open_(), layout_.delimiter, layout_.first_row);
  Asides asides;
  asides.stated = &layout_.remarks;
  Tally padding, labelled, statistics, commented, joined, like_header, bare_labels;
  std::size_t last_row = 0;
  TextRow held;  // a row with the label of a total, which is surveyed once it is known to be a sample
  const auto release = [&] {
    survey({last_row, {held.begin(), held.end()}});
    labelled.add(last_row);
    held.clear();
  };
  std::uint64_t rows = 0;
  std::uint64_t samples_before = 0;
  Tally gaps;
  for (Record record; next_sample(records, record, asides);) {
    if (++rows % 64 == 0) poll();
    if (record.is_blank() && !record.starts_quoted) {
      if (attributes_.size() > 1) padding.add(record.row);
      continue;
    }
    if (!held.empty()) release();
    samples_before = std::exchange(samples_, rows);
    last_row = record.row;
    padding = {};
    gaps = asides.blank_lines;
    if (has_comment_mark(record)) commented.add(record.row);
    if (record.spans_lines) joined.add(record.row);
    if (record.spans_lines && may_join_rows(record, layout_.delimiter)) {
      file_.refuse(record.row, 0,
                   "a quote joins it to the next line, which may be a sample of its own; "
                   "if it is a ditto mark, write the value out");
    }
    if (has_header() && std::ranges::equal(record.fields, layout_.names)) {
      if (!std::ranges::all_of(layout_.names,
                               [](const std::string& name) { return parse_decimal(name).has_value(); }))
        file_.refuse(record.row, 0, "it repeats the header; delete it");
      like_header.add(record.row);
    }
    if (has_only_a_label(record)) bare_labels.add(record.row);
    const std::string label = label_of(record);
    if (may_label_statistic(label)) statistics.add(record.row);
    if (may_label_total(label)) {
      held.assign(record.fields.begin(), record.fields.end());
    } else {
      survey(record);
    }
  }
  if (!held.empty() && labelled.count == 0 && samples_ > 2 && is_total(held)) {
    samples_ = samples_before;
    note({last_row, 1}, "it holds the totals of the rows above, and is no sample");
  } else if (!held.empty()) {
    release();
  } else if (ends_in(Summary::total)) {
    note({last_row, 1}, "it is read as a sample, though it equals the total of the rows above");
  } else if (ends_in(Summary::mean)) {
    note({last_row, 1}, "it is read as a sample, though it equals the mean of the rows above");
  }
  note(labelled, "it is read as a sample; if it is a total or a mean, leave it out");
  note(statistics, "it is read as a sample; if it sums up other rows, leave it out");
  note(like_header, "it is read as a sample, though it equals the header");
  note(bare_labels, "it has a label and no values, and is read as a sample; if it is a remark, leave it out");
  note(joined, "a quoted field goes on in the next line, so those lines are one sample");
  if (commented.count > 0 && commented.count < samples_) {
    file_.refuse(commented.first_row, 0,
                 "it starts as a comment does, but has the fields of a sample; delete it, "
                 "or put its first field in quotes");
  }
  note(asides.remarks, "a comment or a rule is passed over");
  note(padding, "it has only delimiters, and is taken for padding; for a sample with no values, write NA");
  if (attributes_.size() == 1)
    note(gaps, layout_.blank_is_sample ? "a blank line is taken for a missing value"
                                       : "a blank line is passed over");
}

void Dataset::note(const Tally& tally, const std::string& words) {
  if (tally.count == 0) return;
  const std::string more =
      tally.count > 1
          ? fmt::format(" ({} like it)", counted(tally.count - 1, "later row is", "later rows are"))
          : "";
  layout_.notes.push_back(file_.at(tally.first_row, 0, words + more));
}

void Dataset::survey(const Record& record) {
  for (std::size_t j = layout_.has_row_names ? 1 : 0; j < attributes_.size(); ++j) {
    Attribute& column = attributes_[j];
    const std::string_view field = record.fields[j];
    column.last = 0;
    if (!column.first) column.first = field;
    if (const auto number = parse_decimal(field)) {
      ++column.numbers;
      column.digits.include(*number);
      column.sum += column.last = value_of(*number);
      column.largest = std::max(column.largest, std::abs(column.last));
      if (column.text_row == 0) marks_.see(*number, record.row, j + 1);
      continue;
    }
    marks_.see_text(field);
    if (column.text_row == 0 && !is_missing(field)) {
      column.text_row = record.row;
      column.text = field;
    }
  }
}

bool Dataset::is_total(const TextRow& cells) const {
  int votes = 0;
  for (std::size_t j = 0; j < attributes_.size(); ++j) {
    const auto number = parse_decimal(cells[j]);
    if (!number || attributes_[j].largest == 0) continue;
    // A total may be rounded as its terms are.
    const double slack =
        1e-9 * attributes_[j].largest + (number->mark != 0 ? 1e-3 * magnitude_of(*number) : 0);
    votes += std::abs(value_of(*number) - attributes_[j].sum) <= slack ? 1 : -1;
  }
  return votes > 0;
}

bool Dataset::ends_in(Summary summary) const {
  const double slack = summary == Summary::mean ? 1e-3 : 1e-9;  // a mean is often rounded
  std::size_t totals = 0;
  for (const Attribute& column : attributes_) {
    if (column.text_row != 0 || column.last == 0) continue;
    const double divisor =
        summary == Summary::mean ? std::max(static_cast<double>(column.numbers) - 1, 1.0) : 1;
    if (std::abs((column.sum - column.last) / divisor - column.last) > slack * column.largest) return false;
    ++totals;
  }
  return totals > 0 && samples_ > 2 && totals + samples_ > 4;
}

bool Dataset::next_sample(Records& records, Record& record, Asides& asides) const {
  const std::size_t width = attributes_.size();
  auto& fields = record.fields;
  while (records.next(record)) {
    if (fields.empty()) {
      asides.blank_lines.add(record.row);
      if (!layout_.blank_is_sample) continue;
      fields.emplace_back();
    }
    while (fields.size() > width && fields.back().empty()) fields.pop_back();
    while (fields.size() < width && attributes_[fields.size()].name.empty()) fields.emplace_back();
    const bool fits = fields.size() == width;
    if ((record.row == layout_.first_row && is_rule(record, layout_.starts_with_bar ? 1 : 3)) ||
        ((!fits || width == 1) && is_comment(fields[0]))) {
      asides.remarks.add(record.row);
      if (asides.stated != nullptr)
        asides.stated->read(fmt::format("{}", fmt::join(fields, " ")), record.row, RemarkPlace::among_names,
                            file_);
    } else if (fits) {
      return true;
    } else {
      file_.refuse(record.row, 0,
                   fmt::format("expected {}, as in the first row, found {}",
                               counted(width, "field", "fields"), fields.size()));
    }
  }
  return false;
}

void Dataset::require_field(const Field& field) const { jplt::require_field(field, layout_.remarks, file_); }

std::string Dataset::summary() const {
  return fmt::format("read {} as {} of {}, {} a header", file_.name(), counted(samples_, "sample", "samples"),
                     counted(messages_.size(), "message", "messages"), has_header() ? "below" : "without");
}

std::string Dataset::first_sample(const Positions& messages) const {
  constexpr std::size_t most_shown = 8;
  TextRow shown;
  for (std::size_t i = 0; i < std::min(messages.size(), most_shown); ++i) {
    const Attribute& column = attributes_[messages_[messages[i]]];
    std::string value = parse_decimal(column.first.value_or("")) ? column.first.value_or("") : "NA";
    std::ranges::replace(value, ',', '.');
    shown.push_back(
        fmt::format("{} = {}", has_header() ? excerpt(column.name) : "column " + column.name, value));
  }
  if (messages.size() > most_shown) shown.emplace_back("...");
  return fmt::format("the first sample has {}", fmt::join(shown, ", "));
}

Positions Dataset::attributes_named(const std::string& name) const {
  // A header that is a comment may be named with its `#`, or without.
  const auto loosely = [](std::string_view text) {
    return lower_case(trimmed(text.substr(text.size() > 1 && text[0] == '#' ? 1 : 0)));
  };
  Positions found;
  for (std::size_t j = 0; j < attributes_.size(); ++j) {
    if (attributes_[j].name == name) found.push_back(j);
  }
  if (!found.empty()) return found;
  const std::string loose = loosely(name);
  for (std::size_t j = 0; j < attributes_.size(); ++j) {
    if (loosely(attributes_[j].name) == loose) found.push_back(j);
  }
  return found;
}

std::size_t Dataset::message_named(const std::string& name, const std::string& origin) const {
  const Positions found = attributes_named(name);
  if (found.size() > 1)
    throw InputError(fmt::format("{}: {} names columns {} and {} of {}; give its number", origin,
                                 excerpt(name), found[0] + 1, found[1] + 1, file_.name()));
  const bool in_first_row = std::ranges::count(layout_.first_sample, name) != 0;
  if (found.empty() && (in_first_row || !parse_decimal(name))) {
    throw InputError(
        fmt::format("{}: {} has no column {}; {}", origin, file_.name(), excerpt(name),
                    has_header() ? fmt::format("did you mean {}?", excerpt(nearest_name(name, layout_.names)))
                    : in_first_row ? "if its first row is a header, give --header yes"
                                   : "it has no header, so give numbers"));
  }
  if (!found.empty()) return message_in(found[0], origin);
  const std::size_t first = layout_.starts_with_bar ? 1 : 0;
  const std::size_t number =
      parse_whole(name, origin + ", a column of " + file_.name(), 1, attributes_.size() - first);
  return message_in(first + number - 1, origin);
}

std::size_t Dataset::message_in(std::size_t j, const std::string& origin) const {
  const Attribute& column = attributes_.at(j);
  if (column.text_row != 0) {
    file_.refuse(
        column.text_row, j + 1,
        fmt::format("{} is in {}, so expected a number, found {}{}", excerpt(column.name),
                    origin == "--support" ? "the support" : origin, excerpt(column.text),
                    has_grouped_digits(column.text) ? "; save it without thousands separators" : ""));
  }
  const auto at = std::find(messages_.begin(), messages_.end(), j);
  if (at == messages_.end()) {
    throw InputError(fmt::format("{}: column {} of {} {}", origin, j + 1, file_.name(),
                                 j == 0 && layout_.has_row_names
                                     ? "holds the names of the rows; to use it, give it a name in the header"
                                     : "is empty"));
  }
  return static_cast<std::size_t>(at - messages_.begin());
}

std::optional<std::string> Dataset::doubt_about(std::size_t message) const {
  return marks_.doubt_about(messages_[message] + 1, file_);
}

void Dataset::read(const Encoding& encoding, const Positions& watched, std::size_t batch_size,
                   const std::function<void(const Batch&)>& take) const {
  Records records(open_(), layout_.delimiter, layout_.first_row);
  Record record;
  Asides asides;
  for (std::uint64_t done = 0; done < samples_;) {
    const std::size_t size = std::min<std::uint64_t>(batch_size, samples_ - done);
    Batch batch{Matrix(encoding.field, messages_.size(), size * encoding.parts), std::vector<bool>(size)};
    for (std::size_t n = 0; n < size; ++n, ++done) {
      if (!next_sample(records, record, asides)) file_.refuse(0, 0, "it changed while it was being read");
      for (std::size_t i = 0; i < messages_.size(); ++i) {
        const auto number = parse_decimal(record.fields[messages_[i]]);
        try {
          for (std::size_t part = 0; number && part < encoding.parts; ++part)
            batch.X.set(i, n * encoding.parts + part, encoding.element(*number, i, part));
        } catch (const InputError& error) {
          file_.refuse(record.row, messages_[i] + 1, error.what());
        }
        if (!number && std::find(watched.begin(), watched.end(), i) != watched.end())
          batch.incomplete[n] = true;
      }
    }
    take(batch);
  }
}

}  // namespace jplt
