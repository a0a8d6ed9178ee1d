// Loops on several threads. This is the only module that knows how threads are made.
#pragma once

#include <cstdint>
#include <functional>

namespace jplt {

/// Runs `work` with that many threads at hand; 0 keeps the number, which at first is usable_processors().
void with_threads(std::size_t threads, const std::function<void()>& work);
std::size_t worker_count();

/// Calls body(worker, i) for each i below `count`. A worker, numbered below worker_count(), takes one i
/// at a time and in ascending order. Of the exceptions thrown, the one with the least i is passed on.
/// If the system gives too few threads, those that there are do all the work.
void parallel_for(std::uint64_t count, const std::function<void(std::size_t, std::uint64_t)>& body);

}  // namespace jplt
