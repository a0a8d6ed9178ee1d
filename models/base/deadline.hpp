// How linear algebra, which is handed no Budget, still stops on time.
//
// A caller that works on large matrices sets a Deadline. Routines whose cost is cubic report their steps to
// count_work(), which polls the deadline's budget about once a millisecond. A routine that makes one pass is
// counted by the matrix that it allocates.
#pragma once

#include <cstddef>

namespace jplt {

class Budget;

/// While it lives, count_work() polls the budget, on this thread and in the parallel loops that it starts.
class Deadline {
 public:
  /// Null lifts an outer deadline.
  explicit Deadline(const Budget* budget);
  ~Deadline();
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;

  /// That of this thread's innermost deadline, or null.
  static const Budget* budget();

 private:
  const Budget* outer_;
};

void count_long_work(std::size_t steps);
/// Notes so many field operations, and may throw LimitReached. A small step costs one comparison.
inline void count_work(std::size_t steps) {
  if (steps > 256) [[unlikely]]
    count_long_work(steps);
}

}  // namespace jplt
