#include "verifier/input/dataset.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/base/errors.hpp"
#include "models/base/names.hpp"
#include "reports/text.hpp"
#include "verifier/input/fixed_point.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt {
namespace {

bool is_text(std::string_view field) { return !parse_decimal(field) && !is_missing(field); }

/// A header has words above numbers. A row of data has them only where the next rows have too.
bool starts_with_header(Records records) {
  std::vector<bool> words;
  bool numbers = false;
  Record record;
  for (int seen = 0; seen < 50 && records.next(record); ++seen) {
    for (std::size_t j = 0; j < record.fields.size(); ++j) {
      if (seen == 0) {
        words.push_back(is_text(record.fields[j]));
        numbers = numbers || parse_decimal(record.fields[j]);
      } else if (j < words.size() && words[j] && parse_decimal(record.fields[j])) {
        return true;
      }
    }
  }
  return !numbers;
}

}  // namespace

Dataset::Dataset(std::function<Lines()> open, std::optional<bool> has_header,
                 const std::function<void()>& poll)
    : open_(std::move(open)) {
  has_header_ = has_header ? *has_header : starts_with_header(Records(open_()));
  Records records(open_());
  name_ = records.file().name();
  Record record;
  if (!records.next(record)) records.file().refuse(0, 0, "the file is empty");
  if (record.fields.size() > most_messages)
    records.file().refuse(record.row, 0,
                          fmt::format("it has more columns than the limit of {}", most_messages));
  for (const std::string_view field : record.fields) {
    attributes_.emplace_back().name =
        has_header_ ? std::string(field) : std::to_string(attributes_.size() + 1);
  }
  first_row_ = record.row + (has_header_ ? 1 : 0);
  MarkWatch marks(records.delimiter());
  std::uint64_t rows = 0;
  for (bool more = !has_header_ || next_sample(records, record); more; more = next_sample(records, record)) {
    if (++rows % 64 == 0) poll();
    if (!record.is_blank())
      samples_ = rows;  // rows of bare delimiters at the end are a spreadsheet's padding
    survey(record, marks);
  }
  marks.settle(records.file());
  for (std::size_t j = 0; j < attributes_.size(); ++j) {
    const Attribute& column = attributes_[j];
    if (column.text_row == 0 && (column.has_numbers || (has_header_ && !column.name.empty())))
      messages_.push_back(j);
  }
  if (samples_ == 0) records.file().refuse(0, 0, "it has no samples below its header");
}

void Dataset::survey(const Record& record, MarkWatch& marks) {
  for (std::size_t j = 0; j < attributes_.size(); ++j) {
    Attribute& column = attributes_[j];
    if (const auto number = parse_decimal(record.fields[j])) {
      column.has_numbers = true;
      column.decimals = std::max(column.decimals, decimals_of(*number));
      column.largest = std::max(column.largest, magnitude_of(*number));
      if (column.text_row == 0) marks.see(*number, record.row, j + 1);
    } else if (column.text_row == 0 && !is_missing(record.fields[j])) {
      column.text_row = record.row;
      column.text = record.fields[j];
    }
  }
}

bool Dataset::next_sample(Records& records, Record& record) const {
  do {
    if (!records.next(record)) return false;
  } while (record.fields.empty() || record.row < first_row_);
  auto& fields = record.fields;
  const std::size_t width = attributes_.size();
  while (fields.size() > width && fields.back().empty()) fields.pop_back();
  if (fields.size() + 1 == width && attributes_.back().name.empty()) fields.emplace_back();
  if (fields.size() != width) {
    records.file().refuse(
        record.row, 0,
        fmt::format("expected {} fields, as in the first row, found {}", width, fields.size()));
  }
  return true;
}

std::size_t Dataset::message_named(const std::string& name, const std::string& origin) const {
  std::vector<std::string> names;
  Positions found;
  for (const Attribute& column : attributes_) names.push_back(column.name);
  for (const bool exact : {true, false}) {
    if (!found.empty()) break;
    for (std::size_t j = 0; j < names.size(); ++j) {
      if (exact ? names[j] == name : lower_case(names[j]) == lower_case(name)) found.push_back(j);
    }
  }
  if (found.size() > 1)
    throw InputError(fmt::format("{}: {} names columns {} and {} of {}; give its number", origin,
                                 excerpt(name), found[0] + 1, found[1] + 1, name_));
  if (found.empty() && !parse_decimal(name)) {
    throw InputError(fmt::format("{}: {} has no column {}; {}", origin, name_, excerpt(name),
                                 has_header_
                                     ? fmt::format("did you mean {}?", excerpt(nearest_name(name, names)))
                                     : "it has no header, so give numbers"));
  }
  const std::size_t j =
      found.empty() ? parse_whole(name, origin + ", a column of " + name_, 1, names.size()) - 1 : found[0];
  const Attribute& column = attributes_[j];
  if (column.text_row != 0) {
    throw FileError(
        fmt::format("{}, row {}, column {}: {} is in the support, so expected a number, found {}{}", name_,
                    column.text_row, j + 1, excerpt(column.name), excerpt(column.text),
                    has_grouped_digits(column.text) ? "; save it without thousands separators" : ""));
  }
  const auto at = std::find(messages_.begin(), messages_.end(), j);
  if (at == messages_.end())
    throw InputError(fmt::format("{}: column {} of {} is empty", origin, j + 1, name_));
  return static_cast<std::size_t>(at - messages_.begin());
}

void Dataset::read(const Field& field, const Encoder& encode, const Positions& watched,
                   std::size_t batch_size, const std::function<void(const Batch&)>& take) const {
  Records records(open_());
  Record record;
  for (std::uint64_t done = 0; done < samples_;) {
    const std::size_t size = std::min<std::uint64_t>(batch_size, samples_ - done);
    Batch batch{Matrix(field, messages_.size(), size), std::vector<bool>(size)};
    for (std::size_t n = 0; n < size; ++n, ++done) {
      if (!next_sample(records, record)) records.file().refuse(0, 0, "it changed while it was being read");
      for (std::size_t i = 0; i < messages_.size(); ++i) {
        const auto number = parse_decimal(record.fields[messages_[i]]);
        try {
          if (number) batch.X.set(i, n, encode(*number));
        } catch (const InputError& error) {
          records.file().refuse(record.row, messages_[i] + 1, error.what());
        }
        if (!number && std::find(watched.begin(), watched.end(), i) != watched.end())
          batch.incomplete[n] = true;
      }
    }
    take(batch);
  }
}

}  // namespace jplt
