#include "simulator/servers/coalition_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "models/codes/padded.hpp"
#include "models/random_coins.hpp"
#include "simulator/enumeration/spot_check.hpp"
#include "simulator/outcomes/law.hpp"
#include "simulator/servers/demand_list.hpp"
#include "simulator/servers/recovery.hpp"
#include "simulator/servers/view_namer.hpp"
#include "simulator/symmetry/monomial_map.hpp"

namespace jplt {
namespace {

class ServersCheck {
 public:
  ServersCheck(const Reduction& reduction, const Setting& setting, View view, const Budget& budget)
      : reduction_(reduction),
        protocol_(*reduction.protocol),
        setting_(setting),
        view_(view),
        context_(budget, 2e5),
        enumerator_(context_),
        coins_(1, budget),
        recovery_(budget) {}

  /// Whether the cell was small enough to test.
  bool run(const Model& model) {
    constexpr double most_compared = 8000;
    constexpr std::uint64_t most_runs = 30000;
    const Shape& shape = setting_.shape;
    TellingDemands demands(model, shape, [&](Coins& coins) { return model.draw(shape, coins); });
    for (std::uint64_t i = 0; i < demands.round() && (i < 2 || enumerator_.runs < most_runs); ++i) {
      std::optional<Demand> demand;
      const bool is_small = is_within(most_compared, [&] {
        demand = demands.next(coins_);
        if (!demand) return HUGE_VAL;
        const Positions others = complement(demand->W, shape.K);
        Positions known;
        for (const Element j : coins_.distinct(others.size(), setting_.parties.known))
          known.push_back(others[j]);
        std::sort(known.begin(), known.end());
        demand = demand_in(setting_, demand->W, demand->V, known);
        double outcomes = 0;
        for (int probe = 0; probe < 16; ++probe) {
          outcomes = std::max(
              outcomes, enumerator_.probe({}, coins_, [&] { protocol_.query(*demand, {}, enumerator_); }));
        }
        return outcomes;
      });
      if (!is_small) return false;
      check(*demand);
    }
    return true;
  }

 private:
  using Name = std::function<void(const Queries*, Key&)>;

  /// Whether a run recovers its demand is part of its name, since the verdict on that is reduced too.
  Law law_on(const Demand& demand, const ResidualSymmetry& residual, const Name& name) {
    return law_of(
        enumerator_, residual, [&] { return protocol_.query(demand, {}, enumerator_); },
        [&](const Query& query) {
          const auto queries = settled(query, demand);
          Key key{queries && !recovery_.failure(*queries, demand) ? 1U : 0U};
          name(queries.get(), key);
          return key;
        },
        Query::abort());
  }

  [[noreturn]] void refuse(const std::string& claim, const Demand& demand, const std::string& other) const {
    throw InputError(
        fmt::format("{} does not have the symmetry '{}' at {}: its queries on {} do not have the law "
                    "of their counterparts {}",
                    protocol_.traits().name, claim, setting_.str(), demand.str(), other));
  }

  void compare(const char* claim, const Demand& demand, const MonomialMap& map, const Matrix& basis) {
    const Support W = positions_of(image(map.target, set_of(demand.W)));
    const Demand other = demand_in(setting_, W, basis * take_columns(map(demand.U), W),
                                   positions_of(image(map.target, set_of(demand.known))));
    const Law moved = law_on(demand, {}, [&](const Queries* queries, Key& key) {
      if (queries == nullptr || queries->parts > 1) return write_key(queries, view_, key);
      Queries image = *queries;
      for (ServerQuery& one : image.each) one.query.G = map(one.query.G);
      write_key(&image, view_, key);
    });
    if (moved != law_on(other, {}, [&](const Queries* queries, Key& key) { write_key(queries, view_, key); }))
      refuse(claim, demand, "on " + other.str());
  }

  /// The orbit of a run must be as likely with the roles as without.
  void compare_roles(const Demand& demand) {
    const std::size_t K = setting_.shape.K;
    const std::size_t further = K - setting_.shape.D - demand.known.size();
    Canonizer canonize(demand.field(), reduction_.group, context_.budget);
    const Name name = [&](const Queries* queries, Key& key) {
      if (queries == nullptr || queries->parts > 1) return write_key(queries, view_, key);
      ServerView seen(demand.U, !reduction_.group.basis);
      seen.add(padded::space(demand.field(), MessageSet(K, demand.known), K), false);
      for (const ServerQuery& one : queries->each) {
        seen.add(one.query, view_);
        key.push_back(seen.blocks.size());
      }
      for (const std::uint64_t word : canonize(seen, set_of(demand.W)).key) key.push_back(word);
    };
    if (law_on(demand, {}, name) != law_on(demand, {reduction_.spent, further}, name))
      refuse(reduction_.group.str(), demand, "with the coins cut down by their roles");
  }

  void check(const Demand& demand) {
    const auto [K, D, L, q] = setting_.shape;
    const Field& field = demand.field();
    const Symmetries& claims = reduction_.assumed;
    const Matrix same = Matrix::identity(field, L, L);
    if (claims.basis)
      compare("basis", demand, MonomialMap::relabelling(run_of(0, K)), random_full_rank(field, L, L, coins_));
    if (claims.scaling) compare("scaling", demand, MonomialMap::scaling(coins_.nonzero(field, K)), same);
    if (claims.relabelling) compare("relabelling", demand, MonomialMap::relabelling(coins_.shuffle(K)), same);
    if ((reduction_.spent.scaling || reduction_.spent.relabelling) && !protocol_.looks_ahead_in(setting_))
      compare_roles(demand);
  }

  const Reduction& reduction_;
  const Protocol& protocol_;
  Setting setting_;
  View view_;
  EnumerationContext context_;
  EnumeratingCoins enumerator_;
  RandomCoins coins_;
  Recovery recovery_;
};

}  // namespace

bool spot_check_servers(const Reduction& reduction, const Model& model, const Setting& setting, View view,
                        const Budget& budget) {
  if (ServersCheck(reduction, setting, view, budget).run(model)) return true;
  const Parties& parties = setting.parties;
  return std::ranges::any_of(smaller_cells(*reduction.protocol, setting.shape), [&](const Shape& shape) {
    const Setting small{shape, {parties.servers, parties.colluding, std::min<std::size_t>(parties.known, 1)}};
    return shape.D + small.parties.known <= shape.K && reduction.protocol->objection_to(small).empty() &&
           ServersCheck(reduction, small, view, budget).run(model);
  });
}

}  // namespace jplt
