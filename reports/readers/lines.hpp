// The bottom of every reader: bytes in any usual encoding become lines of UTF-8.
#pragma once

#include <istream>
#include <memory>
#include <stdexcept>
#include <string>

namespace jplt {

/// A file that cannot be read, or written. The message names the file, the place and the cause.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Reads text as people save it, a line at a time, and gives UTF-8: with or without a byte-order mark,
/// from UTF-8, UTF-16 or Windows-1252, and with LF, CRLF or CR.
class Lines {
 public:
  static constexpr std::size_t longest_line = std::size_t{64} << 20;
  /// For files that are held in memory: all but data.
  static constexpr std::uint64_t largest_file = std::uint64_t{64} << 20;

  /// `-` is standard input.
  static Lines of_file(const std::string& path, std::uint64_t most_bytes = largest_file);
  static Lines of_text(const std::string& text, std::string name);
  Lines(std::shared_ptr<std::istream> in, std::string name, std::uint64_t most_bytes);

  /// Refuses more bytes than that: at once, if the size is known.
  void limit_to(std::uint64_t most_bytes);
  /// False at the end.
  bool next(std::string& line);
  /// That of the last line read, counted from 1.
  [[nodiscard]] std::size_t number() const { return number_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// The words, after the file and the place. A row or column of 0 is left out.
  [[nodiscard]] std::string at(std::size_t row, std::size_t column, const std::string& words) const;
  /// Throws that as a FileError.
  [[noreturn]] void refuse(std::size_t row, std::size_t column, const std::string& cause) const;

 private:
  bool refill();
  std::size_t find_break() const;

  std::shared_ptr<std::istream> in_;
  std::string name_;
  std::uint64_t most_bytes_, bytes_read_ = 0, known_size_ = 0;
  std::string buffer_;
  std::size_t at_ = 0, number_ = 0;
  std::size_t unit_ = 1, low_byte_ = 0;  // UTF-16 has units of two bytes, in either order
  bool after_return_ = false;
};

/// All lines, each ended by LF.
std::string read_text(Lines lines);

}  // namespace jplt
