#include "simulator/symmetry/extension_index.hpp"

#include <barrier>
#include <thread>

#include "simulator/outcomes/law.hpp"
#include "simulator/symmetry/class_cache.hpp"
#include "tests/unit/support.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {
namespace {

using Listed = EnumerationContext::Listed;

/// The chance of each class of extensions of h, with the old columns marked.
Law law_of_extensions(EnumerationContext& context, const Matrix& h, std::size_t count, Listed listed) {
  const auto extensions = context.extensions(h, count, listed);
  Canonizer canonize(h.field(), MdsCatalogue::group);
  const std::size_t size = extensions->size(count);
  Law law;
  for (std::size_t k = 0; k < size; ++k) {
    const Matrix longer = beside(h, extensions->outcome(h.field(), k, count));
    law[canonize(ServerView(longer, false), set_of(run_of(0, h.columns()))).key] +=
        listed == Listed::sets ? Fraction(1, size) : context.weights[extensions->weights[k]];
  }
  if (listed != Listed::sets) REQUIRE(law.size() == size);
  return law;
}

/// Members of a team that are threads of this process.
class ThreadTeam final : public Team {
 public:
  static constexpr std::size_t members = 3;
  struct Post {
    std::array<std::vector<std::string>, members> sent;
    std::barrier<> all{members};
  };

  ThreadTeam(Post& post, std::size_t rank) : post_(post), rank_(rank) {}
  [[nodiscard]] std::size_t rank() const override { return rank_; }
  [[nodiscard]] std::size_t size() const override { return members; }

  static void run(const std::function<void(Team&)>& work) {
    Post post;
    std::vector<std::jthread> threads;
    threads.reserve(members);
    for (std::size_t rank = 0; rank < members; ++rank) {
      threads.emplace_back([&, rank] {
        ThreadTeam team(post, rank);
        work(team);
      });
    }
  }

 protected:
  std::vector<std::string> deliver(std::vector<std::string> letters) override {
    post_.sent.at(rank_) = std::move(letters);
    post_.all.arrive_and_wait();
    std::vector<std::string> received;
    received.reserve(members);
    for (const auto& from : post_.sent) received.push_back(from[rank_]);
    post_.all.arrive_and_wait();
    return received;
  }

 private:
  Post& post_;
  std::size_t rank_;
};

std::string outcome_of(Verdict verdict) {
  verdict.seconds = 0;
  return pack_verdict(verdict);
}

}  // namespace

TEST_CASE("the index gives each class of extensions the chance that the plain list gives it", "[symmetry]") {
  RandomCoins coins(14);
  std::size_t classes = 0;
  for (const Shape& shape : {Shape{7, 3, 1, 8},
                             {8, 4, 2, 11},
                             {7, 5, 2, 11},
                             {8, 5, 2, 9},
                             {8, 6, 3, 13},
                             {7, 6, 2, 9},
                             {8, 6, 2, 8},
                             {7, 6, 1, 8},
                             {9, 7, 3, 9},
                             {9, 5, 2, 7}}) {
    const auto [K, D, L, q] = shape;
    EnumerationContext context(Budget::unlimited());
    context.expect_every_code(shape);
    for (int i = 0; i < 3; ++i) {
      const Matrix h = Model::named("I").draw({D, D, D - L, q}, coins).value();
      CAPTURE(shape.str(), h);
      const Law law = law_of_extensions(context, h, K - D, Listed::isometries);
      REQUIRE(context.extensions(h, K - D, Listed::isometries)->indexed.has_value() == (K <= q + 1));
      REQUIRE(law == law_of_extensions(context, h, K - D, Listed::sets));
      classes += law.size();
    }
  }
  CHECK(classes > 100);
}

TEST_CASE("tall MDS codes that start from duals have the classes that plain growth finds", "[symmetry]") {
  for (const auto& [n, k, q] : {std::array<std::size_t, 3>{8, 4, 9}, {7, 4, 11}, {7, 5, 8}, {9, 4, 8}}) {
    const Field& f = Field::of(q);
    Canonizer canonize(f, MdsCatalogue::group);
    const auto sizes_of = [&](const std::vector<MatrixClass>& classes) {
      std::map<Key, Count> sizes;
      for (const MatrixClass& found : classes)
        sizes[canonize(ServerView(found.member, false)).key] += found.size;
      return sizes;
    };
    const Growth growth{MdsCatalogue::group, 0,
                        [](const Matrix& h) { return extending_points(h, Budget::unlimited()); }};
    const auto plain = sizes_of(grow(Matrix::identity(f, k, k), n - k, growth, Budget::unlimited()));
    CHECK_FALSE(plain.empty());
    CHECK(plain ==
          sizes_of(*mds_classes(Model::named("I"), f, n, k, MdsCatalogue::group, Budget::unlimited())));
  }
}

TEST_CASE("a verdict does not depend on the cache, the threads or the team", "[symmetry][threads]") {
  for (const Shape& shape : {Shape{8, 5, 2, 11}, {8, 6, 2, 11}, {8, 7, 4, 11}}) {
    const Cell cell{builtin_protocol("mds"), shape};
    class_cache::clear();
    const Verdict cold = verify(cell, {.threads = 1});
    REQUIRE(cold.leak);
    REQUIRE(class_cache::bytes() > 0);
    CHECK(outcome_of(verify(cell, {.threads = 3})) == outcome_of(cold));
    class_cache::clear();
    verify({cell.protocol, {7, 4, 1, 11}});
    std::array<std::string, ThreadTeam::members> shared;
    ThreadTeam::run([&](Team& team) {
      shared.at(team.rank()) = outcome_of(verify(cell, {.threads = 1, .team = &team}));
    });
    for (const std::string& outcome : shared) CHECK(outcome == outcome_of(cold));
  }
}

TEST_CASE("the members of a team each grow a share of the classes", "[symmetry][threads]") {
  const Field& f = Field::of(13);
  const auto parents = mds_classes(Model::named("I"), f, 6, 3, MdsCatalogue::group, Budget::unlimited());
  std::array<std::atomic<std::size_t>, ThreadTeam::members> grown{};
  std::array<std::size_t, ThreadTeam::members> found{};
  ThreadTeam::run([&](Team& team) {
    const auto candidates = [&](const Matrix& h) {
      ++grown.at(team.rank());
      return extending_points(h, Budget::unlimited());
    };
    found.at(team.rank()) =
        grow_once(*parents, {MdsCatalogue::group, 0, candidates}, Budget::unlimited(), {&team}).size();
  });
  CHECK(grown[0] + grown[1] + grown[2] == parents->size());
  CHECK(grown[0] <= grown[2] + 1);
  const auto alone = mds_classes(Model::named("I"), f, 7, 3, MdsCatalogue::group, Budget::unlimited());
  for (const std::size_t classes : found) CHECK(classes == alone->size());
}

TEST_CASE("the cache keeps to its share of the memory, and forgets the least recently used", "[symmetry]") {
  class_cache::clear();
  const Budget budget({.bytes = std::uint64_t{4} * 2800});
  int made = 0;
  const auto ask = [&](std::uint64_t name, std::size_t bytes) {
    return *remembered<int>(
        {name}, budget, Team::alone(), [&] { return ++made; }, [&](int) { return bytes; });
  };
  CHECK(std::array{ask(1, 1000), ask(2, 1000), ask(1, 1000), ask(3, 1000), ask(1, 1000), ask(2, 1000)} ==
        std::array{1, 2, 1, 3, 1, 4});
  CHECK(std::array{ask(4, 5000), ask(4, 5000), ask(2, 1000)} == std::array{5, 6, 4});
  CHECK(class_cache::bytes() <= 2800);
  class_cache::clear();
}

}  // namespace jplt::test
