// Standard error, progress, signals and the exit statuses.
#pragma once

#include <atomic>
#include <string>

#include "models/base/budget.hpp"

namespace jplt::cli {

enum ExitStatus { all_holds = 0, something_fails = 1, bad_input = 2, undecided = 3 };

/// A note, a warning or an error, as `jplt: words`.
void say(const std::string& words);
/// Text as it stands.
void echo(std::string_view text);
/// For the ranks of an MPI run other than the first.
void keep_quiet();

/// Draws one line of progress, if standard error is a terminal.
void show_progress(const std::string& subject, const Progress& progress);
void clear_progress();

/// The first Ctrl-C sets the flag, and the second ends the process.
void watch_for_interrupt();
const std::atomic<bool>& interrupted();

}  // namespace jplt::cli
