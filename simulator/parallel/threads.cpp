// TBB schedules the work, but on threads that we start. It would start its own from one another, and end the
// process if one could not start. Ours last as long as the process, since each may own a protocol's program.
#include "simulator/parallel/threads.hpp"

#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <map>
#include <mutex>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>

#include "models/base/deadline.hpp"
#include "models/base/machine.hpp"

namespace jplt {
namespace {

thread_local std::size_t threads_at_hand = 0;

/// The arena for loops of so many threads, with up to `helpers` threads waiting in it for work.
tbb::task_arena& arena_for(std::size_t threads, std::size_t helpers) {
  // All slots are reserved for outside threads, so TBB starts none. The rest are for callers.
  constexpr std::size_t most_callers = 256;
  struct Pool {
    explicit Pool(std::size_t slots) : arena(static_cast<int>(slots), static_cast<unsigned>(slots)) {}
    tbb::task_arena arena;
    tbb::task_group open;
    tbb::task_handle never_run = arena.execute([this] { return open.defer([] {}); });
    std::size_t helpers = 0;
  };
  static std::mutex mutex;
  static auto* const pools = new std::map<std::size_t, Pool>;  // never destroyed, since threads wait in them
  const std::scoped_lock lock(mutex);
  Pool& pool = pools->try_emplace(threads, threads + most_callers).first->second;
  // A thread's stack and heap reserve 72 MiB of addresses. Three quarters of a limit are left for the work.
  if (pool.helpers < helpers)
    helpers = std::min<std::uint64_t>(helpers, address_space_limit() / 4 / (72 << 20));
  const auto help = [&pool, threads] {
    threads_at_hand = threads;
    pool.arena.execute([&] { pool.open.wait(); });
  };
  try {
    for (; pool.helpers < helpers; ++pool.helpers) std::thread(help).detach();
  } catch (const std::system_error&) {
    return pool.arena;  // the next loop tries again
  }
  return pool.arena;
}

// ThreadSanitizer cannot see the locks inside TBB's library. Passing through this counter shows it that a
// loop's start comes before its work, and its work before its end.
void show_order() {
  static std::atomic<unsigned> passes = 0;
  passes.fetch_add(1, std::memory_order_acq_rel);
}

}  // namespace

void with_threads(std::size_t threads, const std::function<void()>& work) {
  const struct Restore {
    std::size_t before;
    ~Restore() { threads_at_hand = before; }
  } restore{threads_at_hand};
  if (threads != 0) threads_at_hand = threads;
  work();
}

std::size_t worker_count() { return threads_at_hand != 0 ? threads_at_hand : usable_processors(); }

void parallel_for(std::uint64_t count, const std::function<void(std::size_t, std::uint64_t)>& body) {
  if (count <= 1 || worker_count() == 1) {
    for (std::uint64_t i = 0; i < count; ++i) body(0, i);
    return;
  }
  const std::size_t workers = std::min<std::uint64_t>(worker_count(), count);
  const Budget* const budget = Deadline::budget();
  std::atomic<std::uint64_t> next = 0;
  std::mutex mutex;
  std::uint64_t failed_at = count;
  std::exception_ptr failure;
  const auto work = [&](std::size_t worker) {
    const Deadline deadline(budget);
    for (std::uint64_t i = next++; i < count; i = next++) {
      try {
        body(worker, i);
      } catch (...) {
        next = count;
        const std::scoped_lock lock(mutex);
        if (i < failed_at) std::tie(failed_at, failure) = std::pair(i, std::current_exception());
      }
    }
  };
  // Isolation keeps a caller that waits from taking up the work of another loop, so loops may nest under a
  // lock.
  arena_for(worker_count(), workers - 1).execute([&] {
    tbb::this_task_arena::isolate([&] {
      tbb::task_group others;
      for (std::size_t worker = 1; worker < workers; ++worker) {
        auto task = others.defer([&work, worker] {
          show_order();
          work(worker);
          show_order();
        });
        show_order();
        others.run(std::move(task));
      }
      work(0);
      others.wait();
    });
  });
  show_order();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace jplt
