// Standard error, progress, signals and the exit statuses.
#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "models/base/budget.hpp"

namespace jplt::cli {

enum ExitStatus { all_holds = 0, something_fails = 1, bad_input = 2, undecided = 3 };

/// What `work` returns. If it throws, the cause is said, and the status is the one that suits it.
int status_after(const std::function<int()>& work);

/// A note, a warning or an error, as `jplt: words`.
void say(const std::string& words);
/// Text as it stands.
void echo(std::string_view text);
/// For the ranks of an MPI run other than the first.
void keep_quiet();

/// Draws one line of progress, if standard error is a terminal.
void show_progress(const std::string& subject, const Progress& progress);
void clear_progress();

/// Ctrl-C, SIGTERM, SIGHUP and SIGXCPU set the flag. A second Ctrl-C ends the process at once. The others
/// often come twice, so they end it only if it has not stopped 20 seconds later.
void watch_for_interrupt();
const std::atomic<bool>& interrupted();

}  // namespace jplt::cli
