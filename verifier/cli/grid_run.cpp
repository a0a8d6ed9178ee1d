#include "verifier/cli/grid_run.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <sstream>
#include <thread>

#include "models/base/errors.hpp"
#include "verifier/cli/advice.hpp"
#include "verifier/cli/inputs.hpp"
#include "verifier/cli/mpi/dispatch.hpp"
#include "verifier/cli/terminal.hpp"
#include "verifier/privacy/verdict.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::cli {
namespace {

/// A cell whose runs take at least this many processor seconds, at the best pace, is split over the ranks.
constexpr double worth_sharing = 0.25;
constexpr char decided = 'v', deferred = 'd';

/// The first rank's list, on every rank.
std::vector<std::size_t> agreed(Cluster& cluster, const std::vector<std::size_t>& own) {
  std::istringstream text(
      cluster.share(cluster.rank() == 0 ? fmt::format("{}", fmt::join(own, " ")) : "")[0]);
  return {std::istream_iterator<std::size_t>(text), {}};
}

Verdict interrupted_verdict(const Cell& cell) {
  Verdict verdict = blank_verdict(cell);
  verdict.reason = "interrupted";
  return verdict;
}

/// Slurm and systemd signal every process of a job, so a protocol's program may die just before the signal
/// arrives here. That is an interrupt, and no fault of the protocol.
Verdict verify_unless_stopped(const Cell& cell, const Options& options, bool counts_replies = true) {
  try {
    Verdict verdict = verify_and_advise(cell, options);
    Team& team = options.team != nullptr ? *options.team : Team::alone();
    if (counts_replies) team.together([&] { cell.protocol->count_replies(); });
    return verdict;
  } catch (const InputError&) {
    if (!interrupted() && cell.protocol->looks_ahead())
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    if (!interrupted()) throw;
  } catch (const LimitReached&) {
    if (!interrupted()) throw;
  }
  return interrupted_verdict(cell);
}

}  // namespace

Flags engine_flags() {
  return {{"engine", "auto|exhaustive|reduced|sample", "how to decide", "auto"},
          {"seed", "N", "for --engine sample", "1"},
          {"samples", "N", "the most queries that --engine sample examines", "100"},
          {"count-queries", "", "count `queries` even where a quicker proof leaves it blank"},
          {"resume", "FILE", "keep each finished cell there, and skip those it has"}};
}

Options options_of(const Arguments& arguments) {
  return {.engine = static_cast<Engine>(arguments.choice("engine")),
          .threads = threads_of(arguments),
          .limits = limits_of(arguments),
          .seed = arguments.whole("seed", 0, UINT64_MAX),
          .samples = arguments.whole("samples", 1, std::uint64_t{1} << 40),
          .public_coins_from = arguments.has("count-queries") ? HUGE_VAL : Options().public_coins_from};
}

GridRun::GridRun(std::vector<Cell> cells, OptionsFor options, const std::string& resume_path)
    : cells_(std::move(cells)), options_(std::move(options)), verdicts_(cells_.size()) {
  if (resume_path.empty()) return;
  resume_.emplace(resume_path);
  for (const std::size_t line : resume_->damaged_lines())
    say(fmt::format("{}, row {}: the record is damaged, and is not used", resume_path, line));
  for (std::size_t i = 0; i < cells_.size(); ++i) verdicts_[i] = resume_->find(cells_[i], options_(i));
  const auto found = std::ranges::count_if(verdicts_, &std::optional<Verdict>::has_value);
  if (found > 0)
    say(fmt::format("the results for {} of {} cells are taken from {}", found, cells_.size(), resume_path));
  const Protocol* told = nullptr;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const Protocol& protocol = *cells_[i].protocol;
    if (verdicts_[i] || std::exchange(told, &protocol) == &protocol || !protocol.traits().versioned) continue;
    if (resume_->has_other_version(protocol)) {
      say(
          fmt::format("{} has records of {} from another folder or release of jplt, or from before it, or "
                      "something that it reads, changed. Those cells are computed again",
                      resume_path, protocol.traits().name));
    }
  }
}

Options GridRun::options_for(std::size_t cell) const {
  Options options = options_(cell);
  const std::string subject =
      fmt::format("[{}/{}] {} {}", cell + 1, cells_.size(), cells_[cell].protocol->traits().name,
                  setting_of(cells_[cell]).str());
  options.limits.on_progress = [subject](const Progress& progress) { show_progress(subject, progress); };
  return options;
}

void GridRun::finish(std::size_t cell, Verdict verdict) {
  if (resume_) resume_->keep(cells_[cell], options_(cell), verdict);
  const bool has_version = cells_[cell].protocol->traits().versioned;
  if (resume_ && has_version && !verdict.unversioned.empty() && unversioned_.insert(verdict.protocol).second)
    say_unversioned(verdict.protocol, verdict.unversioned);
  verdicts_[cell] = std::move(verdict);
  tell_finished();
}

void GridRun::tell_finished() {
  for (; told_ < cells_.size() && verdicts_[told_]; ++told_) in_order_(*verdicts_[told_]);
}

std::string GridRun::attempt_alone(std::size_t cell) const {
  struct Defer {};
  Options options = options_for(cell);
  options.on_estimate = [](double seconds) {
    if (seconds > worth_sharing) throw Defer{};
  };
  try {
    return decided + pack_verdict(verify_unless_stopped(cells_[cell], options));
  } catch (const Defer&) {
    return {deferred};
  }
}

// Small cells go to ranks as they fall free. Then all ranks take the large ones together, one at a time.
void GridRun::run_across(Cluster& cluster, std::vector<std::size_t> open) {
  open = agreed(cluster, open);
  std::vector<std::size_t> large;
  const auto attempt = [&](std::size_t cell) { return attempt_alone(cell); };
  dispatch(cluster, open, attempt, [&](std::size_t cell, const std::string& letter) {
    if (letter[0] == deferred) return large.push_back(cell);
    finish(cell, unpack_verdict(letter.substr(1)));
  });
  std::ranges::sort(large);
  for (const std::size_t cell : agreed(cluster, large)) {
    if (std::ranges::count(cluster.share(interrupted() ? "stop" : ""), "stop") != 0) return;
    Options options = options_for(cell);
    options.team = &cluster;
    Verdict verdict = verify_unless_stopped(cells_[cell], options);
    if (cluster.rank() == 0) finish(cell, std::move(verdict));
  }
}

std::vector<Verdict> GridRun::run(Cluster* cluster, const std::function<void(const Verdict&)>& in_order) {
  in_order_ = in_order;
  tell_finished();
  std::vector<std::size_t> open;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (!verdicts_[i]) open.push_back(i);
  }
  if (cluster != nullptr) {
    run_across(*cluster, open);
    if (cluster->rank() != 0) return {};
  } else {
    // Counting ends a program's processes, which may be slow to start. So it waits for its last cell, unless
    // verdicts are stored before that.
    for (auto i = open.begin(); i != open.end() && !interrupted(); ++i) {
      const bool is_last = i + 1 == open.end() || cells_[i[1]].protocol != cells_[*i].protocol;
      finish(*i, verify_unless_stopped(cells_[*i], options_for(*i), is_last || resume_));
    }
  }
  clear_progress();
  std::vector<Verdict> verdicts;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    if (i >= told_ && verdicts_[i]) in_order_(*verdicts_[i]);
    verdicts.push_back(verdicts_[i] ? std::move(*verdicts_[i]) : interrupted_verdict(cells_[i]));
  }
  return verdicts;
}

}  // namespace jplt::cli
