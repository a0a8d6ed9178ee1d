#include "verifier/cli/mpi/ranks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <future>
#include <system_error>

#include "models/base/errors.hpp"
#include "verifier/cli/mpi/cluster.hpp"
#include "verifier/cli/terminal.hpp"

namespace jplt::cli {
namespace {

/// MPI waits without end for a rank that never starts it, and cannot be told to give up.
void join_with_notice(std::optional<Cluster>& cluster, const Launch& launch) {
  std::future<void> notice;
  std::promise<void> trying;  // its end, also by an error, wakes the notice before that is waited for
  try {
    notice = std::async(std::launch::async, [&launch, over = trying.get_future()] {
      if (over.wait_for(std::chrono::seconds(15)) != std::future_status::timeout) return;
      say(
          fmt::format("rank {} is still waiting for all {} ranks to start jplt. If they will not, set "
                      "JPLT_NO_MPI=1 to run it by itself",
                      launch.rank, launch.size));
    });
  } catch (const std::system_error&) {
    notice = {};  // no thread, so no notice
  }
  cluster.emplace(launch);
}

/// An error that the first rank does not meet itself names the rank that did.
void together_naming_rank(Cluster& cluster, const std::function<void()>& work) {
  cluster.together([&] {
    try {
      work();
    } catch (const LimitReached&) {
      throw;
    } catch (const std::runtime_error& error) {
      throw InputError((cluster.rank() == 0 ? "" : fmt::format("rank {}: ", cluster.rank())) + error.what());
    }
  });
}

int run_joined(Cluster& cluster, const std::string& command, bool spread, const std::function<int()>& run) {
  if (cluster.rank() != 0) keep_quiet();
  int status = status_after([&] {
    int own = all_holds;
    together_naming_rank(cluster, [&] {
      cluster.require_same({{"the version of jplt", JPLT_VERSION}, {"the command", command}});
      if (spread || cluster.rank() == 0) own = run();
    });
    return own;
  });
  // This also holds each rank until the first has spoken: a launcher ends them all when one fails.
  cluster.together([&] { status = std::stoi(cluster.share(std::to_string(status))[0]); });
  return status;
}

int run_unjoined(const Launch& launch, const std::string& cause, const std::function<int()>& run) {
  if (launch.rank == 0) {
    say(cause + ", so rank 0 does all the work");
    return status_after(run);
  }
  if (launch.direct) {
    say(fmt::format("rank {} does nothing, and leaves the work to rank 0", launch.rank));
    return all_holds;
  }
  say(
      fmt::format("{} makes this process rank {}, but {}. Nothing was checked. Start jplt with the mpirun of "
                  "its own MPI, or set JPLT_NO_MPI=1 to run it by itself",
                  launch.variable, launch.rank, cause));
  return bad_input;
}

}  // namespace

int run_on_ranks(const std::vector<std::string>& words, bool spread, const std::function<int()>& run) {
  const auto launch = Launch::of_this_process();
  // A rank can start MPI only once, so a script's other steps leave that to its `verify`.
  if (!launch || !(spread || launch->direct)) return status_after(run);
  std::optional<Cluster> cluster;
  try {
    join_with_notice(cluster, *launch);
  } catch (const InputError& error) {
    return run_unjoined(*launch, error.what(), run);
  }
  // A command that is spread compares its options itself, once it has read them.
  return run_joined(*cluster, spread ? "`" + words[0] + "`" : fmt::format("`{}`", fmt::join(words, " ")),
                    spread, run);
}

}  // namespace jplt::cli
