#include "simulator/symmetry/growth.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <sstream>

#include "simulator/parallel/threads.hpp"
#include "simulator/symmetry/canonical.hpp"

namespace jplt {
namespace {

/// About the least that the children of one class take.
constexpr double seconds_per_parent = 1e-4;

/// The classes one column longer. Each is shown by the first member met, whatever the threads and ranks do.
class Generation {
 public:
  using Birth = std::pair<std::uint64_t, std::size_t>;

  void add(KeyView key, Birth birth, const Matrix& member, const Count& size) {
    const std::scoped_lock lock(mutex_);
    const std::uint32_t i = keys_.intern(key);
    if (i == found_.size()) found_.emplace_back(birth, MatrixClass{member, 0});
    if (birth < found_[i].first) std::tie(found_[i].first, found_[i].second.member) = std::tie(birth, member);
    found_[i].second.size += size;
  }

  /// Adds what the other members of the team have found.
  void pool(Team& team, const std::vector<MatrixClass>& parents, const Budget& budget) {
    std::ostringstream own;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      const auto& [birth, found] = found_[i];
      own << birth.first << ' ' << birth.second << ' ' << found.size.str() << ' ' << keys_[i].size() << ' ';
      for (const std::uint64_t word : keys_[i]) own << word << ' ';
      for (const Element entry : found.member.column(found.member.columns() - 1)) own << entry << ' ';
    }
    std::vector<std::string> letters = team.share(own.str());
    letters[team.rank()].clear();
    for (std::string& letter : letters) {
      std::istringstream text(std::move(letter));
      Birth birth;
      std::string size;
      for (std::size_t words = 0; text >> birth.first >> birth.second >> size >> words;) {
        budget.poll();
        const Matrix& parent = parents.at(birth.first).member;
        Key key(words);
        for (std::uint64_t& word : key) text >> word;
        Elements column(parent.rows());
        for (Element& entry : column) text >> entry;
        add(key, birth, beside(parent, transpose(row_matrix(parent.field(), column))),
            Fraction::parse(size).value());
      }
    }
  }

  std::vector<MatrixClass> take(const Budget& budget) {
    budget.reserve(static_cast<double>(found_.size() * sizeof(MatrixClass)));
    std::vector<std::pair<Birth, std::size_t>> order;
    for (std::size_t i = 0; i < found_.size(); ++i) order.emplace_back(found_[i].first, i);
    std::ranges::sort(order);
    std::vector<MatrixClass> classes;
    classes.reserve(order.size());
    for (const auto& entry : order) classes.push_back(std::move(found_[entry.second].second));
    return classes;
  }

 private:
  std::mutex mutex_;
  KeyIndex keys_;
  std::deque<std::pair<Birth, MatrixClass>> found_;
};

void add_children(const MatrixClass& parent, std::uint64_t number, const Growth& growth, Generation& next,
                  const Budget& budget) {
  constexpr std::size_t batch = 2048;
  const Field& field = parent.member.field();
  const Columns columns = growth.candidates(parent.member);
  const auto child = [&](std::size_t k) { return beside(parent.member, columns.matrix(field, k)); };
  parallel_for((columns.count + batch - 1) / batch, [&](std::size_t /*worker*/, std::uint64_t part) {
    Canonizer canonize(field, growth.group, budget);
    KeyIndex keys;
    std::vector<std::pair<std::size_t, std::array<std::uint64_t, 2>>> seen;  // first column; single, multiple
    for (std::size_t k = part * batch; k < std::min(columns.count, (part + 1) * batch); ++k) {
      if (k % 16 == 0) budget.poll();
      const Matrix longer = child(k);
      if (!growth.keeps(longer)) continue;
      const std::uint32_t i =
          keys.intern(canonize(ServerView(longer, !growth.group.basis), growth.marked).key);
      if (i == seen.size()) seen.push_back({k, {}});
      ++seen[i].second[growth.group.scaling && !has_zero_column(columns.matrix(field, k)) ? 1 : 0];
    }
    for (std::uint32_t i = 0; i < keys.size(); ++i) {
      const auto& [k, ways] = seen[i];
      next.add(keys[i], {number, k}, child(k),
               parent.size * (Count(ways[1]) * (field.order() - 1) + ways[0]));
    }
  });
}

}  // namespace

std::vector<MatrixClass> grow_once(const std::vector<MatrixClass>& classes, const Growth& growth,
                                   const Budget& budget, const Sharing& sharing) {
  if (sharing.on_estimate) sharing.on_estimate(static_cast<double>(classes.size()) * seconds_per_parent);
  Team& team = *sharing.team;
  Generation next;
  const double since = budget.elapsed();
  parallel_for((classes.size() + team.size() - 1) / team.size(),
               [&](std::size_t /*worker*/, std::uint64_t turn) {
                 const std::uint64_t i = turn * team.size() + team.rank();
                 if (i >= classes.size()) return;
                 add_children(classes[i], i, growth, next, budget);
                 const auto done = static_cast<double>(i + 1);
                 budget.report(since, done / static_cast<double>(classes.size()), done);
               });
  if (team.size() > 1) next.pool(team, classes, budget);
  return next.take(budget);
}

std::vector<MatrixClass> grow(const Matrix& seed, std::size_t steps, const Growth& growth,
                              const Budget& budget, const Sharing& sharing) {
  std::vector<MatrixClass> classes{{seed, 1}};
  for (std::size_t step = 0; step < steps; ++step) classes = grow_once(classes, growth, budget, sharing);
  return classes;
}

}  // namespace jplt
