// Tables, and their forms as text, CSV, Markdown, JSON and LaTeX.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jplt {

enum class Kind {
  text,
  number,    ///< a number in JSON, or a string if it is whole and above 2^53
  count,     ///< a whole number, or a decimal, of any length; a string in JSON
  fraction,  ///< as `77/339`; a string in JSON
};

struct Column {
  std::string name;
  Kind kind = Kind::text;
};

using TextRow = std::vector<std::string>;
using TextRows = std::vector<TextRow>;

/// An empty cell is a figure that was not computed.
struct Table {
  std::vector<Column> columns;
  TextRows rows{};
  std::vector<std::string> details{};  ///< for each row, a JSON object whose members only JSON shows

  /// Throws std::out_of_range if there is none of that name.
  [[nodiscard]] std::size_t index_of(std::string_view name) const;
  [[nodiscard]] Table only(const std::vector<std::string>& names) const;
};

enum class Format { text, csv, md, json, latex };
enum class Numbers { exact, decimal };

/// A fraction to 12 significant digits. Anything else is left as it is.
std::string decimal_text(const std::string& cell);

/// Writes a table a row at a time. In text, columns are as wide as the sample that it is made with.
class TableWriter {
 public:
  TableWriter(const Table& sample, Format format, Numbers numbers = Numbers::exact);

  [[nodiscard]] std::string head() const;
  std::string row(TextRow cells, std::string_view details = {});
  [[nodiscard]] std::string tail() const;

 private:
  [[nodiscard]] TextRow converted(TextRow cells) const;
  [[nodiscard]] std::string line(const TextRow& cells, bool header) const;
  [[nodiscard]] std::string text_line(const TextRow& cells) const;
  [[nodiscard]] std::string json_line(const TextRow& cells, std::string_view details) const;

  std::vector<Column> columns_;
  Format format_;
  Numbers numbers_;
  std::vector<std::size_t> widths_;
  bool first_ = true;
};

std::string render(const Table& table, Format format, Numbers numbers = Numbers::exact);

}  // namespace jplt
