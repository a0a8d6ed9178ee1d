// Resume files, which keep finished cells across runs.
#pragma once

#include <map>

#include "verifier/privacy/verify.hpp"

namespace jplt {

/// What a resume file holds: a header with the format version, and then a line for each finished cell,
/// with a checksum, the question and the verdict.
struct ResumeRecords {
  /// Throws InputError unless the text is a resume file of a known version, or the torn start of one.
  explicit ResumeRecords(std::string_view text);

  std::map<std::string, std::string> verdicts;  ///< packed, by question
  std::size_t whole_bytes = 0;                  ///< what follows is a torn record
  std::vector<std::size_t> damaged_lines;
};

/// Keeps finished cells. The file is locked for as long as this lives.
class ResumeFile {
 public:
  /// Creates it if need be, and cuts off a torn last record. Throws FileError.
  explicit ResumeFile(std::string path);
  ~ResumeFile();
  ResumeFile(const ResumeFile&) = delete;
  ResumeFile& operator=(const ResumeFile&) = delete;

  [[nodiscard]] const std::vector<std::size_t>& damaged_lines() const { return records_.damaged_lines; }
  /// The verdict that this version of the protocol got with the same engine.
  [[nodiscard]] std::optional<Verdict> find(const Cell& cell, const Options& options) const;
  [[nodiscard]] bool has_other_version(const Protocol& protocol) const;
  /// It is on the disk when this returns. An undecided cell is not kept, nor one that no version vouches for.
  void keep(const Cell& cell, const Options& options, const Verdict& verdict);

 private:
  void load();
  void append(std::string_view text);
  [[noreturn]] void refuse(const char* action) const;

  std::string path_;
  int file_;
  ResumeRecords records_{""};
};

}  // namespace jplt
