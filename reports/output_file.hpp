// Writes a result so that a failure leaves the old file.
#pragma once

#include "reports/readers/lines.hpp"

namespace jplt {

/// A result on its way to a file. A regular file is replaced at commit(), all at once, and is otherwise
/// left as it was. If a new file cannot take its place, with the same owner, mode, attributes and links, the
/// finished result is copied into it. A device or a pipe is written in place. Every failure is a FileError.
class OutputFile {
 public:
  /// Checks at once that it can be written. An empty path, or `-`, is standard output.
  explicit OutputFile(std::string path);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view text);
  /// Writes the rest, and finishes.
  void commit(std::string_view text = {});

 private:
  void open_draft();
  void drop_draft();
  [[noreturn]] void refuse() const;

  std::string name_;
  std::string target_;  // empty if it is written in place
  std::string draft_;
  int file_ = -1;
};

/// False, with errno set, if not all could be written.
bool write_all(int file, std::string_view text);
/// Makes a new name in the folder durable.
void sync_folder_of(const std::string& path);

}  // namespace jplt
