#include "simulator/enumeration/trait_check.hpp"

#include <fmt/format.h>

#include "models/algebra/linear.hpp"
#include "models/base/errors.hpp"
#include "models/random_coins.hpp"
#include "simulator/outcomes/law.hpp"

namespace jplt {
namespace {

class ClaimCheck {
 public:
  ClaimCheck(const Protocol& protocol, QueryClaims claims, const Model& model, const Shape& shape,
             const Budget& budget, std::shared_ptr<Ledger> ledger)
      : protocol_(protocol),
        claims_(claims),
        model_(model),
        shape_(shape),
        context_(budget, 2e5, std::move(ledger)),
        enumerator_(context_),
        coins_(1, budget) {}

  bool run(TellingDemands demands) {
    constexpr std::uint64_t runs_to_spend = 10000;
    for (std::uint64_t i = 0; i < demands.round() && enumerator_.runs < runs_to_spend; ++i) {
      const auto demand = demands.next(coins_);
      if (!demand) return false;
      // Random paths test containment, however many the outcomes are.
      const auto outcomes = [&] { return enumerator_.probe({}, coins_, [&] { draw(*demand); }); };
      if (!is_within(runs_to_spend / 2.0, outcomes)) {
        if (i >= 8) break;
        continue;
      }
      check(*demand);
      const Matrix change = random_full_rank(shape_.field(), shape_.L, shape_.L, coins_);
      if (claims_.shows_code_only && model_.contains(change * demand->V))
        check({demand->W, change * demand->V, shape_.K});
    }
    return enumerator_.runs > 0;
  }

 private:
  Query draw(const Demand& demand) {
    const auto masks = protocol_.masks_in({shape_}, enumerator_);
    const auto is_rejected = [&] {
      const bool rejected = enumerator_.take_rejection();
      if (rejected) enumerator_.reject();
      return rejected;
    };
    if (!masks || is_rejected()) return Query::abort();
    Query query = watched_query(protocol_, demand, *masks, enumerator_);
    if (claims_.contains_demand && !is_rejected())
      require_contained(protocol_, demand, protocol_.is_watched() ? Masks{} : *masks, query);
    return query;
  }

  /// Given its code, a query's entries must have the same law for all demands.
  void check(const Demand& demand) {
    std::map<Key, std::pair<Key, Matrix>> codes;  // by the key of the entries
    const auto name = [&](const Query& query) {
      Key entries;
      Key code;
      write_key(query, View::matrix, entries);
      write_key(query, View::code, code);
      if (claims_.shows_code_only) codes.try_emplace(entries, code, query.G);
      return entries;
    };
    const Law law = law_of(
        enumerator_, {}, [&] { return draw(demand); }, name, Query::abort());
    if (!claims_.shows_code_only) return;
    std::map<Key, Probability> of_code;
    for (const auto& [entries, chance] : law) of_code[codes[entries].first] += chance;
    std::map<Key, Law> given_code;
    for (const auto& [entries, chance] : law)
      given_code[codes[entries].first][entries] = chance / of_code[codes[entries].first];
    for (const auto& [code, entries] : given_code) {
      const auto& [earlier, source] = seen_.try_emplace(code, entries, demand.str()).first->second;
      if (earlier == entries) continue;
      throw InputError(
          fmt::format("{} declares the view 'code' at {}, but its entries say more: on {} and on {} it sends "
                      "the code of {} in "
                      "different bases. Send it in a random basis, or leave the view out",
                      protocol_.traits().name, shape_.str(), source, demand.str(),
                      codes[entries.begin()->first].second.str()));
    }
  }

  const Protocol& protocol_;
  QueryClaims claims_;
  const Model& model_;
  Shape shape_;
  EnumerationContext context_;
  EnumeratingCoins enumerator_;
  RandomCoins coins_;
  std::map<Key, std::pair<Law, std::string>> seen_;
};

}  // namespace

void require_contained(const Protocol& protocol, const Demand& demand, const Masks& masks,
                       const Query& query) {
  if (query.aborted) return;
  const std::vector<Matrix> blocks = query.blocks();
  std::string missing = query.recovers(demand) || spans(query.G, demand.U) ? "" : "U";
  for (std::size_t b = 0; b < masks.size() && missing.empty(); ++b) {
    if (b >= blocks.size() || !spans(blocks[b], masks[b]))
      missing = fmt::format("the mask {} in block {}", masks[b].str(), b + 1);
  }
  if (missing.empty()) return;
  throw InputError(fmt::format("{} declares contains_demand, but on {} it sends {}, which does not hold {}",
                               protocol.traits().name, demand.str(), query.G.str(), missing));
}

bool check_claims(const Protocol& protocol, QueryClaims claims, const Model& model, const Shape& shape,
                  const DrawV& draw_v, EnumerationContext& context) {
  const auto check = [&](const Shape& cell, const DrawV& draw) {
    const bool shares = cell == shape || !protocol.is_watched();
    return ClaimCheck(protocol, claims, model, cell, context.budget,
                      shares ? context.ledger : std::make_shared<Ledger>())
        .run({model, cell, draw});
  };
  if (check(shape, draw_v)) return true;
  return std::ranges::any_of(smaller_cells(protocol, shape), [&](const Shape& small) {
    return check(small, [&](Coins& coins) { return model.draw(small, coins); });
  });
}

}  // namespace jplt
