#include "simulator/parallel/threads.hpp"

#include <atomic>
#include <thread>

#include "models/algebra/linear.hpp"
#include "models/base/deadline.hpp"
#include "simulator/execution/product.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("nested loops do each step once, and no two threads share a worker's number",
          "[engines][threads]") {
  for (const std::size_t threads : {5U, 1U, 2U}) {
    std::vector<int> done(std::size_t{40} * 30);
    std::vector<std::atomic<bool>> busy(threads);
    std::atomic<int> clashes = 0;
    with_threads(threads, [&] {
      parallel_for(40, [&](std::size_t worker, std::uint64_t i) {
        if (busy.at(worker).exchange(true) || worker_count() != threads) ++clashes;
        parallel_for(30, [&](std::size_t, std::uint64_t j) { ++done[30 * i + j]; });
        std::this_thread::yield();
        busy[worker] = false;
      });
    });
    CHECK(clashes == 0);
    CHECK(done == std::vector(done.size(), 1));
  }
}

TEST_CASE("a loop passes on its earliest exception", "[engines][threads]") {
  const auto loop = [] {
    parallel_for(1000, [](std::size_t, std::uint64_t i) {
      if (i >= 7) throw InputError(std::to_string(i));
    });
  };
  CHECK(error_of([&] { with_threads(4, loop); }) == "7");
}

TEST_CASE("long linear algebra heeds a deadline, on every thread of a loop", "[engines][threads]") {
  RandomCoins coins(3);
  const Matrix a = random_matrix(Field::of(2503), 160, 160, coins);
  const std::atomic<bool> stop = true;
  const Budget budget({.interrupt = &stop});
  {
    const Deadline deadline(&budget);
    CHECK(error_of([&] { return rank(a); }) == "interrupted");
    CHECK(error_of([&] { return a * a; }) == "interrupted");
    CHECK(error_of([&] { return product(a, a); }) == "interrupted");
    CHECK(error_of([&] { return Matrix(a.field(), 1100, 1000); }) == "interrupted");
    std::atomic<int> arrived = 0;
    std::vector<std::string> errors(2);
    with_threads(2, [&] {
      parallel_for(2, [&](std::size_t worker, std::uint64_t) {
        for (++arrived; arrived < 2;) std::this_thread::yield();
        errors[worker] = error_of([&] { return rank(a); });
      });
    });
    CHECK(errors == std::vector<std::string>(2, "interrupted"));
  }
  CHECK(error_of([&] { return rank(a); }).empty());
}

}  // namespace jplt::test
