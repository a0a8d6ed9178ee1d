#include "verifier/privacy/channel.hpp"

#include <cmath>
#include <set>

#include "models/algebra/counting.hpp"
#include "tests/unit/naive.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

/// In the form of naive_joint(), with a number for each query's name.
Joint joint_of_channel(const Channel& channel, const Shape& shape) {
  const auto order = all_subsets(shape.K, shape.D);
  REQUIRE(channel.supports.size() == order.size());
  Joint joint;
  for (std::size_t w = 0; w < order.size(); ++w) {
    const auto place =
        static_cast<std::size_t>(std::ranges::find(order, set_of(channel.supports[w])) - order.begin());
    Probability sum;
    for (std::size_t j = 0; j < channel.queries.size(); ++j) {
      const Seen seen = channel.queries[j] == "abort" ? Seen{} : Seen{Rows{{static_cast<Element>(j)}}};
      joint.try_emplace(seen, order.size()).first->second.at(place) = channel.rows[w][j] / order.size();
      sum += channel.rows[w][j];
    }
    REQUIRE(sum == 1);
  }
  return joint;
}

void require_verdict_from_channel(const Cell& cell, const Channel& channel) {
  const Verdict found = verify(cell, {.threads = 1, .public_coins_from = HUGE_VAL});
  const Verdict again = naive_verdict(joint_of_channel(channel, cell.shape), cell.shape);
  CHECK(again.queries == found.queries);
  CHECK(again.abort_probability == found.abort_probability);
  CHECK(again.guess_probability == found.guess_probability);
  CHECK(again.max_ratio == found.max_ratio);
  CHECK(std::abs(again.leak_bits.value() - found.leak_bits.value()) < 1e-9);
}

}  // namespace

TEST_CASE("the channel is the naive one, and gives the figures of the verdict", "[engines]") {
  std::set<Finding> findings;
  for (const ProtocolPtr& protocol : builtin_protocols()) {
    for (const Shape& shape : {Shape{3, 2, 1, 3}, Shape{3, 2, 2, 2}}) {
      const Cell cell{protocol, shape};
      if (!protocol->objection_to({shape}).empty()) continue;
      const Verdict verdict = verify(cell, {.engine = Engine::reduced, .threads = 1});
      if (verdict.status == Status::empty) continue;
      INFO(protocol->traits().name << ' ' << shape.str());
      const Channel channel = channel_of(cell, {}, verdict);
      if (verdict.status == Status::infeasible) {
        CHECK(channel.queries == std::vector<std::string>{"abort"});
        continue;
      }
      require_verdict_from_channel(cell, channel);
      const auto columns_of = [](const Joint& joint) {
        std::multiset<std::vector<Probability>> columns;
        for (const auto& entry : joint) columns.insert(entry.second);
        return columns;
      };
      CHECK(columns_of(joint_of_channel(channel, shape)) ==
            columns_of(naive_joint(*protocol, Model::named(verdict.model), shape, verdict.view, false)));
      findings.insert(verdict.joint_privacy);
    }
  }
  CHECK(findings == std::set{Finding::holds, Finding::fails});
}

TEST_CASE("a channel shares a code among its bases if one is also sent literally", "[engines]") {
  const auto protocol = make_protocol({.name = "both"}, [](const Demand& demand, Coins& coins) {
    if (coins.pick(4) == 0) return Query::abort();
    return Query(Matrix(demand.field(), Rows{{1, 1}}), demand.W[0] == 0 ? Basis::literal : Basis::random);
  });
  const Cell cell{protocol, {2, 1, 1, 3}};
  const Channel channel = channel_of(cell);
  CHECK(channel.queries == std::vector<std::string>{"[[1,1]]", "[[2,2]]", "abort"});
  CHECK(channel.rows[0] == std::vector<Probability>{Fraction(3, 4), 0, Fraction(1, 4)});
  CHECK(channel.rows[1] == std::vector<Probability>{Fraction(3, 8), Fraction(3, 8), Fraction(1, 4)});
  require_verdict_from_channel(cell, channel);
  CHECK(channel_of({protocol, cell.shape, "", View::code}).queries ==
        std::vector<std::string>{"[[1,1]]", "abort"});
}

}  // namespace jplt::test
