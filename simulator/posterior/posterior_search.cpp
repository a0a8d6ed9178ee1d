#include "simulator/posterior/posterior_search.hpp"

#include <algorithm>

#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/base/errors.hpp"
#include "models/codes/draws.hpp"
#include "simulator/enumeration/coefficients.hpp"
#include "simulator/enumeration/trait_check.hpp"
#include "simulator/outcomes/law.hpp"
#include "simulator/posterior/masks_within.hpp"
#include "simulator/posterior/packed_law.hpp"

namespace jplt {
namespace {

/// The views that give the server these matrices, each with the chance that it does.
std::vector<std::pair<ServerView, Probability>> sources_of(const SentQuery& query, View view,
                                                           const ServerView& prefix) {
  std::vector<std::pair<ServerView, Probability>> sources;
  for (const bool literal : {false, true}) {
    if (literal && view == View::code) break;
    ServerView server_view = prefix;
    ServerView alone(prefix.rows.field(), prefix.rows.columns());
    for (const Matrix& block : query.blocks) {
      server_view.add(block, literal);
      alone.add(block, literal);
    }
    sources.emplace_back(server_view, literal || view == View::code ? 1 : 1 / basis_count(alone));
  }
  return sources;
}

}  // namespace

Matrix SentQuery::stacked() const {
  Matrix all = blocks.at(0);
  for (std::size_t b = 1; b < blocks.size(); ++b) all = stack(all, blocks[b]);
  return all;
}

class PosteriorSearch::Search {
 public:
  Search(const Protocol& protocol, const Model& model, const Shape& shape, View view, const Budget& budget)
      : model_(model),
        shape_(shape),
        view_(view),
        context_(budget),
        enumerator_(context_),
        grounds_(protocol, shape, {.basis = true, .scaling = true, .relabelling = true}, context_),
        supports_(all_subsets(shape.K, shape.D)) {
    const Survey paths = survey(protocol, shape, context_);
    const bool proved = paths.complete && paths.holds_demand;
    narrow_ = proved || protocol.traits().contains_demand;
    if (protocol.is_watched() && !(proved && paths.holds_masks)) grounds_.fold_masks();
    const QueryClaims claims{protocol.traits().view == View::code && !proved, narrow_ && !proved};
    if (claims.shows_code_only || claims.contains_demand)
      checked_ = check_claims(protocol, claims, model, shape, draw_v(), context_);
    if (!paths.complete) grounds_.probe(model);
    prepare();
  }

  std::vector<std::vector<Probability>> posteriors(const std::vector<SentQuery>& queries) {
    while (true) {
      auto found = attempt(queries);
      if (grounds_.reduction() == reduction_) return found;
      prepare();
    }
  }

  [[nodiscard]] bool prefers_batches() const { return !narrow_; }
  [[nodiscard]] std::uint64_t runs() const { return enumerator_.runs; }
  [[nodiscard]] Reliance reliance() const {
    const auto unversioned = (*context_.ledger)[Cause::unversioned];
    return {group_, group_ & reduction_.assumed, checked_, unversioned ? unversioned->file : ""};
  }

 private:
  [[nodiscard]] DrawV draw_v() const {
    return [this](Coins& coins) { return model_.draw(shape_, coins); };
  }

  void prepare() {
    do {
      reduction_ = grounds_.reduction();
      try {
        if (reduction_.assumed != Symmetries{} &&
            !spot_check(reduction_, model_, shape_, view_, draw_v(), context_))
          checked_ = false;
      } catch (const InputError&) {
        if (grounds_.reduction() == reduction_) throw;
      }
    } while (grounds_.reduction() != reduction_);
    const Protocol& protocol = *reduction_.protocol;
    group_ = reduction_.group;
    by_subspace_ = group_.basis && model_.symmetries.basis;
    has_masks_ = mask_use(protocol, shape_, reduction_.spent, context_) != MaskUse::none;
    // Only where the masks lie in the query can it narrow them down, orbit by orbit.
    if (has_masks_ && !(narrow_ && group_.scaling && group_.relabelling)) group_ = {.basis = group_.basis};
    if (!narrow_) group_ = group_ & model_.symmetries;
    mask_classes_ = mask_classes(protocol, shape_, group_, context_);
    canonize_.emplace(shape_.field(), group_, context_.budget);
    laws_.clear();
    meets_every_orbit_ =
        by_orbit() && group_.basis && group_.scaling && group_.relabelling &&
        model_.kind == Model::Kind::mds &&
        4 * draws::mds_classes(shape_.q, shape_.D, shape_.L) < static_cast<double>(supports_.size());
    if (meets_every_orbit_) context_.expect_every_code(shape_);
    joint_.reset();
  }

  std::vector<std::vector<Probability>> attempt(const std::vector<SentQuery>& queries) {
    std::vector<std::vector<Probability>> found;
    const std::size_t batch = narrow_ ? 1 : queries.size();
    for (std::size_t first = 0; first < queries.size(); first += batch) {
      const auto some = std::span(queries).subspan(first, batch);
      for (auto& likelihood : by_orbit() && !narrow_ ? looked_up(some) : likelihoods(some)) {
        Probability total;
        for (const Probability& chance : likelihood) total += chance;
        if (total.is_zero()) likelihood.clear();
        for (Probability& chance : likelihood) chance /= total;
        found.push_back(std::move(likelihood));
      }
    }
    return found;
  }

  [[nodiscard]] bool by_orbit() const { return !has_masks_ && (group_.scaling || group_.relabelling); }
  [[nodiscard]] ResidualSymmetry residual() const {
    return by_orbit() ? ResidualSymmetry::of_query(group_ & reduction_.spent, shape_) : ResidualSymmetry{};
  }

  /// The probability of each orbit of pairs of a query and a support, from one demand of each orbit.
  Law joint_law() {
    const Coefficients matrices(model_, shape_, group_, context_.budget);
    const std::size_t supports = group_.relabelling ? 1 : supports_.size();
    Law joint;
    for (std::uint64_t i = 0; i < matrices.size() * supports; ++i) {
      context_.budget.poll();
      const std::uint64_t v = i / supports;
      const Demand demand(positions_of(supports_[i % supports]), matrices[v].value(), shape_.K);
      const auto run = [&] { return watched_query(*reduction_.protocol, demand, {}, enumerator_); };
      const auto name = [&](const Query& query) {
        return (*canonize_)(ServerView(shape_.field(), shape_.K).add(query, view_), set_of(demand.W)).key;
      };
      for (const auto& [key, chance] : law_of(enumerator_, residual(), run, name, Query::abort()))
        joint[key] += chance * matrices.sizes()[matrices.size_index(v)];
    }
    return joint;
  }

  /// As likelihoods(), where the query does not narrow the demands down.
  std::vector<std::vector<Probability>> looked_up(std::span<const SentQuery> queries) {
    if (!joint_) joint_ = joint_law();
    std::vector sums(queries.size(), std::vector<Probability>(supports_.size()));
    for (std::size_t i = 0; i < queries.size(); ++i) {
      for (const auto& [server_view, share] : sources_of(queries[i], view_, {shape_.field(), shape_.K})) {
        for (std::size_t w = 0; w < supports_.size(); ++w) {
          const Orbit& orbit = (*canonize_)(server_view, supports_[w]);
          if (const auto at = joint_->find(orbit.key); at != joint_->end())
            sums[i][w] += at->second * share / canonize_->size(orbit);
        }
      }
    }
    return sums;
  }

  /// P(query given W), times a factor that is the same for all W.
  std::vector<std::vector<Probability>> likelihoods(std::span<const SentQuery> queries) {
    const auto masks = masks_within(mask_classes_, narrow_ && has_masks_ ? &queries[0].blocks : nullptr,
                                    group_, context_.budget);
    std::vector sums(queries.size(), std::vector<Probability>(supports_.size()));
    const double since = context_.budget.elapsed();
    for (std::size_t w = 0; w < supports_.size() && !masks.empty(); ++w) {
      const Support W = positions_of(supports_[w]);
      const Matrix room =
          narrow_ ? shorten(queries[0].stacked(), W) : Matrix::identity(shape_.field(), shape_.D, shape_.D);
      for_each_v(room, static_cast<double>(masks.size()), [&](const Matrix& V) {
        const Demand demand(W, V, shape_.K);
        for (const auto& [drawn, probability] : masks) {
          const auto found = chances(demand, drawn, queries);
          for (std::size_t i = 0; i < found.size(); ++i) {
            if (!found[i].is_zero()) sums[i][w] += found[i] * probability;
          }
        }
      });
      // Where the orbits are few, the first supports do the work of all, and their pace says nothing.
      if (meets_every_orbit_) continue;
      context_.budget.report(since, static_cast<double>(w + 1) / static_cast<double>(supports_.size()),
                             static_cast<double>(runs()));
    }
    return sums;
  }

  /// Each V of the model that lies in the room; one for each row space, if the basis cannot matter.
  void for_each_v(const Matrix& room, double cost, const std::function<void(const Matrix&)>& visit) const {
    const Field& f = shape_.field();
    if (room.rows() < shape_.L) return;
    const bool signs = model_.kind == Model::Kind::signs;
    const Matrix words = signs ? sign_vectors(room, context_.budget) : room;
    if (words.rows() == 0) return;
    const Listing list =
        signs          ? Listing::matrices(Field::of(2147483647), 1, shape_.L, numbers_below(words.rows()))
        : by_subspace_ ? Listing::subspaces(f, shape_.L, room.rows())
                       : Listing::matrices(f, shape_.L, room.rows());
    context_.budget.expect(static_cast<double>(list.size()) * cost, 1e6, "runs for each support");
    for (std::uint64_t i = 0; i < list.size(); ++i) {
      if (i % 16 == 0) context_.budget.poll();
      const Elements chosen = list[i].row(0);
      const Matrix V =
          signs ? transpose(take_columns(transpose(words), {chosen.begin(), chosen.end()})) : list[i] * room;
      if (model_.contains(V)) visit(V);
    }
  }

  static Elements numbers_below(std::size_t n) {
    const Positions numbers = run_of(0, n);
    return {numbers.begin(), numbers.end()};
  }

  /// P(query given the demand and the masks), for each query.
  std::vector<Probability> chances(const Demand& demand, const Masks& masks,
                                   std::span<const SentQuery> queries) {
    const bool by_orbit = this->by_orbit();
    const ServerView prefix =
        by_orbit ? ServerView(demand.U, !group_.basis) : ServerView(shape_.field(), shape_.K);
    const ColumnSet W = set_of(demand.W);
    const auto name = [&](const ServerView& server_view) {
      return by_orbit ? (*canonize_)(server_view, W).key : key_of(server_view);
    };
    const auto walk = [&] {
      const auto run = [&] { return watched_query(*reduction_.protocol, demand, masks, enumerator_); };
      return PackedLaw(enumerator_, residual(), run,
                       [&](const Query& query) { return name(ServerView(prefix).add(query, view_)); });
    };
    // Demands of one orbit share a law over the orbits of (demand, query). Given the demand, the queries
    // in such an orbit are equally likely.
    std::optional<PackedLaw> plain;
    PackedLaw* law = nullptr;
    Count demands = 1;
    if (by_orbit) {
      const Orbit orbit = (*canonize_)(prefix, W);
      demands = canonize_->size(orbit);
      if (!laws_.contains(orbit.key)) laws_.emplace(orbit.key, walk());
      law = &laws_.at(orbit.key);
    } else {
      law = &plain.emplace(walk());
    }
    std::vector<Probability> found(queries.size());
    for (std::size_t i = 0; i < queries.size(); ++i) {
      for (const auto& [server_view, share] : sources_of(queries[i], view_, prefix)) {
        const Probability chance = (*law)[name(server_view)];
        if (chance.is_zero()) continue;
        found[i] += chance * share * (by_orbit ? demands / canonize_->size((*canonize_)(server_view, W)) : 1);
      }
    }
    return found;
  }

  const Model& model_;
  Shape shape_;
  View view_;
  EnumerationContext context_;
  EnumeratingCoins enumerator_;
  Grounds grounds_;
  Reduction reduction_;
  Symmetries group_;
  std::optional<Canonizer> canonize_;
  std::vector<ColumnSet> supports_;
  bool narrow_ = false, by_subspace_ = false, has_masks_ = false, checked_ = true;
  bool meets_every_orbit_ = false;  // of V, in the search for one query
  std::optional<Law> joint_;
  std::vector<MaskClass> mask_classes_;
  std::map<Key, PackedLaw> laws_;
};

PosteriorSearch::PosteriorSearch(const Protocol& protocol, const Model& model, const Setting& setting,
                                 View view, const Budget& budget)
    : search_(std::make_unique<Search>(protocol, model, setting.shape, view, budget)) {}
PosteriorSearch::~PosteriorSearch() = default;

std::vector<std::vector<Probability>> PosteriorSearch::posteriors(const std::vector<SentQuery>& queries) {
  return search_->posteriors(queries);
}
bool PosteriorSearch::prefers_batches() const { return search_->prefers_batches(); }
std::uint64_t PosteriorSearch::runs() const { return search_->runs(); }
PosteriorSearch::Reliance PosteriorSearch::reliance() const { return search_->reliance(); }

}  // namespace jplt
