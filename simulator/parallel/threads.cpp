// The threads are our own because a library's pool, such as TBB's, starts threads from its other threads, and
// ends the process if one cannot start. They last as long as the process: each may own a protocol's program.
#include "simulator/parallel/threads.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <tuple>
#include <utility>
#include <vector>

#include "models/base/deadline.hpp"
#include "models/base/machine.hpp"

namespace jplt {
namespace {

thread_local std::size_t threads_at_hand = 0;

/// One call of parallel_for(). Its caller is worker 0, and helpers join while there is work left.
struct SharedLoop {
  const std::function<void(std::size_t, std::uint64_t)>& body;
  const std::uint64_t count;
  const std::size_t threads = worker_count();
  const Budget* const budget = Deadline::budget();
  std::atomic<std::uint64_t> next = 0;
  std::size_t joined = 0, helping = 0;  // under the pool's lock
  std::mutex failure_mutex{};
  std::uint64_t failed_at = count;
  std::exception_ptr failure{};

  void work(std::size_t worker) {
    const Deadline deadline(budget);
    for (std::uint64_t i = next++; i < count; i = next++) {
      try {
        body(worker, i);
      } catch (...) {
        next = count;
        const std::scoped_lock lock(failure_mutex);
        if (i < failed_at) std::tie(failed_at, failure) = std::pair(i, std::current_exception());
      }
    }
  }
};

/// A caller waits only for the helpers that joined its loop, and takes up no other work meanwhile. So loops
/// may nest, also under a lock, and a loop ends even if no helper ever comes.
class HelperPool {
 public:
  void run(SharedLoop& loop) {
    std::unique_lock lock(mutex_);
    grow(std::min<std::uint64_t>(loop.threads, loop.count) - 1);
    open_.push_back(&loop);
    lock.unlock();
    opened_.notify_all();
    loop.work(0);
    lock.lock();
    std::erase(open_, &loop);
    left_.wait(lock, [&] { return loop.helping == 0; });
  }

 private:
  void grow(std::size_t wanted) {
    if (helpers_ >= wanted) return;
    // A thread's stack and heap reserve 72 MiB of addresses. Three quarters of a limit are left for the work.
    wanted = std::min<std::uint64_t>(wanted, address_space_limit() / 4 / (72 << 20));
    try {
      for (; helpers_ < wanted; ++helpers_) std::thread(&HelperPool::help, this, helpers_ + 1).detach();
    } catch (const std::system_error&) {
      return;  // the next loop tries again
    }
  }

  /// Helper n serves only the loops that may use more than n threads.
  void help(std::size_t number) {
    const auto needs_me = [&](const SharedLoop* loop) {
      return number < loop->threads && loop->next < loop->count;
    };
    std::unique_lock lock(mutex_);
    while (true) {
      const auto found = std::ranges::find_if(open_, needs_me);
      if (found == open_.end()) {
        opened_.wait(lock);
        continue;
      }
      SharedLoop& loop = **found;
      const std::size_t worker = ++loop.joined;
      ++loop.helping;
      lock.unlock();
      threads_at_hand = loop.threads;
      loop.work(worker);
      lock.lock();
      if (--loop.helping == 0) left_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable opened_, left_;
  std::vector<SharedLoop*> open_;
  std::size_t helpers_ = 0;
};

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
  static auto* const pool = new HelperPool;  // never destroyed, since its threads wait on it to the end
  SharedLoop loop{body, count};
  pool->run(loop);
  if (loop.failure) std::rethrow_exception(loop.failure);
}

}  // namespace jplt
