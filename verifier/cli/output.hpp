// The flags that say where results go, and in which format.
#pragma once

#include "reports/output_file.hpp"
#include "verifier/cli/command.hpp"

namespace jplt::cli {

/// `--format`, `--output`, `--numbers` and `--config`, which every command takes.
Flags output_flags(const std::string& more_formats = "");

/// Where a command's result goes, and in which form.
struct Output {
  /// Refuses at once a file that cannot be written, or that the command also names for another purpose.
  explicit Output(const Arguments& arguments);
  void commit(const Table& table) { file.commit(render(table, format, numbers)); }

  OutputFile file;
  Format format = Format::text;
  bool junit = false;
  Numbers numbers;
};

/// A further result file, such as `--witness`, with the same checks; nothing if it was not asked for.
std::unique_ptr<OutputFile> side_file(const Arguments& arguments, const std::string& name);

}  // namespace jplt::cli
