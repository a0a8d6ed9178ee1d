// Flags that several commands share, and what they represent.
#pragma once

#include "models/model.hpp"
#include "reports/readers/matrix_reader.hpp"
#include "verifier/cli/command.hpp"
#include "verifier/input/ranges.hpp"

namespace jplt::cli {

Flags limit_flags();
/// Progress is shown under the name `subject`.
Limits limits_of(const Arguments& arguments, const std::string& subject = "");
/// 0 for one on each processor.
std::size_t threads_of(const Arguments& arguments);

Flags range_flags();
/// A flag that is absent takes its value from `fallback`, if there is one.
Ranges ranges_of(const Arguments& arguments, const std::optional<Shape>& fallback = {});
std::vector<const Model*> models_of(const Arguments& arguments);

/// The matrix in the file that a flag names, or in the flag's own value if that has brackets. What the reader
/// passed over is said at once, since it may explain a later error.
struct MatrixInput {
  MatrixInput(const Arguments& arguments, const std::string& name);
  explicit MatrixInput(Lines text);
  static Lines source(const Arguments& arguments, const std::string& name);

  /// That of its first row, or the one that it states; 0 if it has neither.
  [[nodiscard]] std::size_t width() const;
  /// Takes a vector of that many entries, printed on several lines, for one row.
  void unwrap(std::size_t width);
  /// Throws FileError unless each row has so many entries. `why` says what sets that number.
  void require_width(std::size_t width, const std::string& why) const;
  /// Throws FileError unless it is one matrix, and its first row is known to be no header.
  void require_one_matrix(const Arguments& arguments) const;
  /// Says its size and its blocks, and shows a small matrix in full. `part` is as `server 2`.
  void say_what_was_read(const std::string& part = "") const;

  Lines file;
  NumberRows numbers;
};

/// Says how elements are numbered, if the field is not prime.
void note_modulus(const Field& field);

/// A file that is installed with the program, under share/jplt.
std::string shared_file(const std::string& name);
/// The first of these that exists, counted from the program's folder; else nothing.
std::optional<std::string> beside_program(const std::vector<std::string>& paths);

}  // namespace jplt::cli
