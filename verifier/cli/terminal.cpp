#include "verifier/cli/terminal.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <utility>

#include "models/base/errors.hpp"
#include "reports/escape.hpp"
#include "reports/output_file.hpp"
#include "reports/text.hpp"
#include "verifier/cli/caller.hpp"

namespace jplt::cli {
namespace {

std::atomic<bool> stop_asked = false;
std::mutex screen;
bool quiet = false;
bool progress_shown = false;

void erase_progress() {
  if (std::exchange(progress_shown, false)) write_all(STDERR_FILENO, "\r\x1b[K");
}

std::string duration(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds > 365 * 24 * 3600) return "over a year";
  return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

void say_error(const std::string& words, bool internal = false) {
  if (has_caller()) return tell_caller_error(words, internal);
  say(words);
}

constexpr double seconds_before_progress = 0.15;

std::string pace_of(const Progress& progress) {
  std::string line = fmt::format("{:.0f}%", 100 * progress.done);
  if (progress.seconds > 0) line += fmt::format(", {:.3g} a second", progress.runs / progress.seconds);
  if (progress.done > 0)
    line += fmt::format(", {} left", duration(progress.seconds * (1 / progress.done - 1)));
  return line;
}

/// A long grid of short cells has progress too.
void pass_on_progress(const std::string& subject, const Progress& progress) {
  static const Budget clock;
  static std::atomic<double> last = 0;
  if (clock.elapsed() < last + seconds_before_progress) return;
  last = clock.elapsed();
  tell_caller_progress(printable(subject) +
                       (progress.seconds < seconds_before_progress ? "" : ": " + pace_of(progress)));
}

void on_interrupt(int /*signal*/) {
  if (stop_asked.exchange(true)) _exit(128 + SIGINT);
}

std::atomic<int> ending_signal = 0;

/// The alarm is for a process that cannot look at the flag, as when it waits for input.
void on_request_to_end(int signal) {
  constexpr unsigned seconds_of_grace = 20;
  stop_asked = true;
  if (ending_signal.exchange(signal) != 0) return;
  std::signal(SIGALRM, [](int) { _exit(128 + ending_signal); });
  alarm(seconds_of_grace);
}

}  // namespace

int status_after(const std::function<int()>& work) {
  try {
    return work();
  } catch (const LimitReached& limit) {
    say_error(std::string("undecided: ") + limit.what());
    return undecided;
  } catch (const std::bad_alloc&) {
    say_error("undecided: the system had no more memory to give");
    return undecided;
  } catch (const std::logic_error& error) {
    say_error(std::string("internal error, so there is no verdict; please report it: ") + error.what(), true);
  } catch (const std::exception& error) {
    say_error(error.what());
  }
  return bad_input;
}

void echo(std::string_view text) {
  const std::scoped_lock lock(screen);
  erase_progress();
  if (!quiet) write_all(STDERR_FILENO, text);
}

void say(const std::string& words) {
  std::string text = "jplt: ";
  for (std::size_t start = 0; start <= words.size();) {
    const std::size_t end = std::min(words.find('\n', start), words.size());
    text += printable(std::string_view(words).substr(start, end - start)) + '\n';
    start = end + 1;
  }
  echo(text);
}

void keep_quiet() { quiet = true; }

void show_progress(const std::string& subject, const Progress& progress) {
  if (has_caller()) return pass_on_progress(subject, progress);
  if (quiet || progress.seconds < seconds_before_progress || isatty(STDERR_FILENO) == 0) return;
  std::string line = pace_of(progress);
  winsize size{};
  const std::size_t width =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : text_width;
  line = printable(subject.substr(0, width - std::min(width, line.size() + 3))) + ": " + line;
  const std::scoped_lock lock(screen);
  progress_shown = true;
  write_all(STDERR_FILENO, "\r" + line + "\x1b[K");
}

void clear_progress() { echo(""); }

void watch_for_interrupt() {
  struct sigaction action {};
  action.sa_handler = on_interrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  action.sa_handler = on_request_to_end;
  for (const int signal : {SIGTERM, SIGHUP, SIGXCPU}) {
    struct sigaction before {};
    sigaction(signal, nullptr, &before);
    if (before.sa_handler != SIG_IGN) sigaction(signal, &action, nullptr);  // nohup keeps its effect
  }
  action.sa_handler = [](int) {};  // so that a limit on file size is an error that can be reported
  sigaction(SIGXFSZ, &action, nullptr);
}

const std::atomic<bool>& interrupted() { return stop_asked; }

}  // namespace jplt::cli
