#include "simulator/parallel/threads.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <mutex>
#include <optional>

namespace jplt {
namespace {

// ThreadSanitizer cannot see the locks inside TBB's library. Passing through this counter shows it that
// a loop's start comes before its work, and its work before its end.
void handshake() {
  static std::atomic<unsigned> passes = 0;
  passes.fetch_add(1, std::memory_order_acq_rel);
}

}  // namespace

void with_threads(std::size_t threads, const std::function<void()>& work) {
  if (threads == 0) return work();
  std::optional<tbb::global_control> more;
  if (static_cast<int>(threads) > tbb::info::default_concurrency()) {
    more.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

std::size_t worker_count() { return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()); }

void parallel_for(std::uint64_t count, const std::function<void(std::size_t, std::uint64_t)>& body) {
  const std::size_t workers = std::min<std::uint64_t>(worker_count(), count);
  if (workers <= 1) {
    for (std::uint64_t i = 0; i < count; ++i) body(0, i);
    return;
  }
  std::atomic<std::uint64_t> next = 0;
  std::mutex mutex;
  std::uint64_t failed_at = count;
  std::exception_ptr failure;
  const std::function<void(std::size_t)> work = [&](std::size_t worker) {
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
  const auto enter = [&work](std::size_t worker) {
    handshake();
    work(worker);
    handshake();
  };
  handshake();
  // Isolation keeps a thread that waits here from taking up work of an outer loop.
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, workers, enter); });
  handshake();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace jplt
