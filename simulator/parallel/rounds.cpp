#include "simulator/parallel/rounds.hpp"

#include "simulator/parallel/threads.hpp"

namespace jplt {

void run_in_rounds(std::uint64_t jobs, const Team& team, const Budget& budget,
                   const std::function<std::uint64_t(std::size_t, std::uint64_t)>& work,
                   const std::function<void()>& end_round) {
  constexpr std::uint64_t jobs_of_member = 128;
  const std::uint64_t members = team.size();
  const std::uint64_t round = members == 1 ? jobs : jobs_of_member * members;
  const double since = budget.elapsed();
  std::atomic<std::uint64_t> runs = 0;
  std::atomic<std::uint64_t> done = 0;
  for (std::uint64_t first = 0; first < jobs; first += round) {
    const std::uint64_t end = std::min(jobs, first + round);
    parallel_for((end - first + members - 1) / members, [&](std::size_t worker, std::uint64_t i) {
      const std::uint64_t number = first + i * members + team.rank();
      if (number >= end) return;
      const std::uint64_t made = work(worker, number);
      budget.report(since, static_cast<double>(done += members) / static_cast<double>(jobs),
                    static_cast<double>(runs += made * members));
    });
    end_round();
  }
}

}  // namespace jplt
