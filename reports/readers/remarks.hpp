// The text around the numbers of a file: comments, titles, labels and names. It is passed over only where it
// is known to be harmless. `# over GF(7)` and `2x3 Matrix` are understood, and are checked against the
// numbers later. `# transposed` and `in 1/8ths` are refused.
#pragma once

#include <optional>

#include "reports/readers/tokens.hpp"

namespace jplt {

/// As `GF(2^3)` or `order=8`.
struct NamedField {
  std::size_t line;
  std::uint64_t order;
  bool is_ring = false;  ///< the integers modulo the order, as `Zmod(8)`
};

/// Where a remark stands, which decides how much it may say.
enum class RemarkPlace : std::uint8_t {
  beside_matrix,  ///< only plain words, and numbers that are known to count or date something
  among_names,    ///< in a header, or above a table of samples: also other numbers and signs
  typed,          ///< in a command whose answer is shown: anything
};

/// What the remarks of one file state.
class Remarks {
 public:
  struct Size {
    std::size_t line;
    std::optional<std::uint64_t> rows, columns;
  };

  /// Throws FileError if the text could change what the numbers mean, and is not understood.
  void read(std::string_view text, std::size_t line, RemarkPlace place, const Lines& file);
  /// Throws FileError for a block comment, Matrix Market, or what Octave saves in a layout of its own. Their
  /// rows make no sense, so this comes before those are read. Each line must end in LF.
  static void refuse_other_formats(std::string_view text, const Lines& file);
  /// Notes each field that the tokens name, whatever else they hold.
  void find_fields(Tokens tokens);

  std::vector<NamedField> fields;
  std::vector<Size> sizes;
  /// The error to give if the numbers are elements of a field: a remark seems to choose its modulus.
  std::string about_modulus;

 private:
  bool take_named_field(Tokens before, Cursor& at, std::size_t line);
  bool take_size(Cursor& at, std::size_t line);
  /// Whether the line is part of a format that is understood. Throws FileError for one that is not.
  bool read_format_line(std::string_view text, std::size_t line, const Lines& file);

  std::size_t octave_name_line_ = 0;
  bool has_octave_variable_ = false;
};

/// The order of the field that is named here, as `GF(7)`, `order=2^3` or `mod 7`.
std::optional<std::uint64_t> take_field(Cursor& cursor);
/// The 256 of `GF256`, as users of galois name a field's class.
std::optional<std::uint64_t> order_in_name(std::string_view name);

}  // namespace jplt
