// A table of samples, read as the messages that a server holds.
#pragma once

#include <functional>

#include "models/algebra/matrix.hpp"
#include "verifier/input/fixed_point.hpp"
#include "verifier/input/table_layout.hpp"

namespace jplt {

/// A table with a sample a row and an attribute a column. It is read twice and never held: first to find
/// which columns are numbers, and then a batch of samples at a time.
class Dataset {
 public:
  struct Attribute {
    std::string name;  ///< from the header, or else its number
    /// The first cell that is neither a number nor missing. Such a column is not a message.
    std::size_t text_row = 0;
    std::string text;
    std::optional<std::string> first;  ///< its cell in the first sample
    std::uint64_t numbers = 0;
    DigitRange digits;
    double largest = 0;        ///< magnitude
    double sum = 0, last = 0;  ///< to tell a row of totals
  };
  /// The messages as rows, with a column for each part of each sample. A missing value is 0.
  struct Batch {
    Matrix X;
    std::vector<bool> incomplete;  ///< the sample lacks a watched attribute
  };
  /// How a number becomes one element, or several.
  struct Encoding {
    const Field& field;
    std::size_t parts;
    std::function<Element(const Decimal& number, std::size_t message, std::size_t part)> element;
  };

  /// `open` gives the file from its start. A header is there unless the first row looks like data.
  Dataset(std::function<Lines()> open, std::optional<bool> has_header, const std::function<void()>& poll);

  [[nodiscard]] const std::vector<Attribute>& attributes() const { return attributes_; }
  /// The numbers of the attributes that are messages.
  [[nodiscard]] const Positions& messages() const { return messages_; }
  [[nodiscard]] const Attribute& message(std::size_t i) const { return attributes_[messages_[i]]; }
  [[nodiscard]] std::uint64_t samples() const { return samples_; }
  [[nodiscard]] bool has_header() const { return layout_.has_header; }
  /// Throws FileError if a title or comment names another field, or may choose another modulus.
  void require_field(const Field& field) const;
  /// The size of the table, in a sentence.
  [[nodiscard]] std::string summary() const;
  /// The names and first values of those messages, by which a user can see a column that was miscounted.
  [[nodiscard]] std::string first_sample(const Positions& messages) const;
  /// What was passed over, or could be read in another way, each with its place.
  [[nodiscard]] const std::vector<std::string>& notes() const { return layout_.notes; }

  /// The attributes that have this name, or else have it in another case.
  [[nodiscard]] Positions attributes_named(const std::string& name) const;
  /// The message that a name, or else a column number, stands for. Throws FileError, or an InputError
  /// that starts with `origin`.
  [[nodiscard]] std::size_t message_named(const std::string& name, const std::string& origin) const;
  /// The message in that column, counted from 0. Throws as message_named() does.
  [[nodiscard]] std::size_t message_in(std::size_t j, const std::string& origin) const;
  /// A note, if the marks in that message's numbers may group thousands. Throws FileError if that is likely.
  [[nodiscard]] std::optional<std::string> doubt_about(std::size_t message) const;

  /// An InputError from the encoding is given its place in the file.
  void read(const Encoding& encoding, const Positions& watched, std::size_t batch_size,
            const std::function<void(const Batch&)>& take) const;

 private:
  /// Lines of one kind that are no samples, or doubtful ones.
  struct Tally {
    std::size_t first_row = 0;
    std::uint64_t count = 0;

    void add(std::size_t row) { first_row = count++ == 0 ? row : first_row; }
  };
  enum class Summary : std::uint8_t { total, mean };
  struct Asides {
    Tally remarks, blank_lines;
    Remarks* stated = nullptr;  ///< takes what the comments say, on the first reading
  };

  void survey_all(const std::function<void()>& poll);
  void survey(const Record& record);
  /// Whether the numbers of the row are the sums of those surveyed, in most columns.
  [[nodiscard]] bool is_total(const TextRow& cells) const;
  [[nodiscard]] bool ends_in(Summary summary) const;
  void note(const Tally& tally, const std::string& words);
  /// The next row that is a sample, checked for its width.
  bool next_sample(Records& records, Record& record, Asides& asides) const;

  std::function<Lines()> open_;
  Lines file_;  // only to name places in it
  TableLayout layout_;
  MarkWatch marks_;
  std::vector<Attribute> attributes_;
  Positions messages_;
  std::uint64_t samples_ = 0;
};

}  // namespace jplt
