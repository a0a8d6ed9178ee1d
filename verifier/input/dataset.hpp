// A table of samples, read as the messages that a server holds.
#pragma once

#include <functional>

#include "models/algebra/matrix.hpp"
#include "reports/readers/numbers.hpp"
#include "reports/readers/records.hpp"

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
    bool has_numbers = false;
    int decimals = 0;    ///< the most digits after the point
    double largest = 0;  ///< magnitude
  };
  /// The messages as rows, with a column for each sample. A missing value is 0.
  struct Batch {
    Matrix X;
    std::vector<bool> incomplete;  ///< the sample lacks a watched attribute
  };
  using Encoder = std::function<Element(const Decimal&)>;

  /// `open` gives the file from its start. A header is there unless the first row looks like data.
  Dataset(std::function<Lines()> open, std::optional<bool> has_header, const std::function<void()>& poll);

  [[nodiscard]] const std::vector<Attribute>& attributes() const { return attributes_; }
  /// The numbers of the attributes that are messages.
  [[nodiscard]] const Positions& messages() const { return messages_; }
  [[nodiscard]] std::uint64_t samples() const { return samples_; }
  [[nodiscard]] bool has_header() const { return has_header_; }
  /// The message that a name, or else a column number, stands for. Throws FileError, or an InputError
  /// that starts with `origin`.
  [[nodiscard]] std::size_t message_named(const std::string& name, const std::string& origin) const;

  /// An InputError from `encode` is given its place in the file.
  void read(const Field& field, const Encoder& encode, const Positions& watched, std::size_t batch_size,
            const std::function<void(const Batch&)>& take) const;

 private:
  void survey(const Record& record, MarkWatch& marks);
  /// The next row after the header that is not a blank line, checked for its width.
  bool next_sample(Records& records, Record& record) const;

  std::function<Lines()> open_;
  std::string name_;
  std::vector<Attribute> attributes_;
  Positions messages_;
  bool has_header_ = false;
  std::size_t first_row_ = 0;
  std::uint64_t samples_ = 0;
};

}  // namespace jplt
