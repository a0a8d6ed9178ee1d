// The flags that say where results go, and in which format.
#pragma once

#include "reports/output_file.hpp"
#include "verifier/cli/command.hpp"
#include "verifier/results/table_view.hpp"

namespace jplt::cli {

/// `--format`, `--output`, `--columns`, `--pivot`, `--numbers` and `--config`, which every command takes.
Flags output_flags(const std::string& more_formats = "");

/// Where a command's result goes, and in which form.
struct Output {
  /// Refuses at once a file that cannot be written, or that the command also names for another purpose.
  explicit Output(const Arguments& arguments);

  /// Whether the command may tell its result in its own way, and not as a table.
  [[nodiscard]] bool in_words() const { return format == Format::text && !view.is_chosen(); }
  /// The table as it was asked for. Throws InputError for a column that it lacks, so a command calls this on
  /// its empty table before any long work.
  Table shown(const Table& table) const;  // NOLINT(modernize-use-nodiscard)
  /// `words` tells the result in the command's own way, if it has one and may use it.
  void commit(const Table& table, const std::function<std::string()>& words = {});

  OutputFile file;
  Format format = Format::text;
  bool junit = false;
  Numbers numbers;
  TableView view;

 private:
  std::string view_origin_;
};

/// A further result file, such as `--witness`, with the same checks; nothing if it was not asked for.
/// Its flag names the format, as in `FILE.csv`.
std::unique_ptr<OutputFile> side_file(const Arguments& arguments, const std::string& name);

}  // namespace jplt::cli
