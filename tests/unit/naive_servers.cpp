#include "tests/unit/naive_servers.hpp"

#include <algorithm>
#include <set>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "models/algebra/listing.hpp"
#include "models/queries.hpp"
#include "simulator/outcomes/enumerating_coins.hpp"
#include "tests/unit/naive.hpp"

namespace jplt::test {
namespace {

struct NaiveRun {
  std::size_t support, pair;
  Probability chance;
  std::vector<Query> each;  ///< none for an abort
};

std::vector<Query> naive_queries(const Protocol& protocol, const Demand& demand, Coins& coins) {
  const auto masks = protocol.masks_in(demand.setting(), coins);
  const Query query = masks ? protocol.query(demand, *masks, coins) : Query::abort();
  if (query.aborted) return {};
  const Queries queries = query.several ? *query.several : Queries{{query}};
  Positions order;
  for (std::size_t k = 0; k < demand.U.columns(); ++k) {
    for (const std::size_t p :
         queries.relabel == Relabel::shuffle ? coins.shuffle(queries.parts) : run_of(0, queries.parts))
      order.push_back(k * queries.parts + p);
  }
  std::vector<Query> each;
  for (const ServerQuery& one : queries.each) {
    each.push_back(one.query);
    each.back().G =
        one.query.G.rows() > 0 ? take_columns(one.query.G, order) : Matrix(demand.field(), 0, order.size());
  }
  return each;
}

bool naive_recovers(const std::vector<Query>& each, const Demand& demand) {
  if (each.empty()) return false;
  const std::size_t width = each[0].G.columns();
  const std::size_t P = width / demand.U.columns();
  Matrix held(demand.field(), 0, width);
  for (const Query& query : each) held = stack(held, query.G);
  Matrix wanted(demand.field(), demand.U.rows() * P, width);
  for (std::size_t j = 0; j < width; ++j) {
    if (std::ranges::count(demand.known, j / P) != 0)
      held = stack(held, take_rows(Matrix::identity(demand.field(), width, width), j, 1));
    for (std::size_t l = 0; l < demand.U.rows(); ++l) wanted.set(l * P + j % P, j, demand.U(l, j / P));
  }
  return rank(stack(held, wanted)) == rank(held);
}

std::vector<NaiveRun> naive_runs(const Cell& cell, const Model& model, Verdict& v) {
  const auto [K, D, L, q] = cell.shape;
  EnumerationContext context(Budget::unlimited());
  EnumeratingCoins coins(context);
  const Listing matrices = Listing::matrices(cell.shape.field(), L, D);
  const auto supports = all_subsets(K, D);
  std::vector<NaiveRun> runs;
  std::size_t pair = 0;
  std::uint64_t demands = 0;
  v.recoverability = Finding::holds;
  for (std::size_t w = 0; w < supports.size(); ++w) {
    for (const ColumnSet known : all_subsets(K, cell.parties.known)) {
      if ((known & supports[w]) != 0) continue;
      for (std::uint64_t i = 0; i < matrices.size(); ++i) {
        if (!model.contains(matrices[i])) continue;
        Demand demand(positions_of(supports[w]), matrices[i], K);
        demand.known = positions_of(known);
        demand.servers = cell.parties.servers;
        demand.colluding = cell.parties.colluding;
        const std::size_t first = runs.size();
        Probability kept;
        coins.walk(
            {}, [&] { return naive_queries(*cell.protocol, demand, coins); },
            [&](const std::vector<Query>& each, ProbabilityId weight) {
              runs.push_back({w, pair, context.weights[weight], each});
              kept += context.weights[weight];
            });
        if (kept.is_zero()) runs.push_back({w, pair, kept = 1, {}});
        for (std::size_t r = first; r < runs.size(); ++r) {
          runs[r].chance /= kept;
          if (!naive_recovers(runs[r].each, demand)) v.recoverability = Finding::fails;
        }
        ++demands;
      }
      ++pair;
    }
  }
  for (NaiveRun& run : runs) run.chance /= demands;
  return runs;
}

/// What one server may see of its query, all equally likely. A row of one huge number ends it.
std::vector<Seen> naive_views(const Query& query, View view, bool is_mixed) {
  std::vector<Seen> views{{}};
  for (Matrix block : query.blocks()) {
    std::vector<Matrix> forms;
    const Listing bases = Listing::matrices(block.field(), block.rows(), block.rows());
    for (std::uint64_t i = 0; is_mixed && query.basis == Basis::random && i < bases.size(); ++i) {
      if (rank(bases[i]) == block.rows()) forms.push_back(bases[i] * block);
    }
    if (!is_seen_literally(query, view)) reduce_scalar(block);
    if (forms.empty()) forms = {block};
    std::vector<Seen> longer;
    for (const Seen& seen : views) {
      for (const Matrix& form : forms) longer.emplace_back(seen).push_back(form.to_rows());
    }
    views = longer;
  }
  for (Seen& seen : views) seen.push_back({{UINT64_MAX}});
  return views;
}

void add_worst(Verdict& worst, const Verdict& one, const Positions& coalition) {
  if (one.joint_privacy == Finding::fails &&
      (worst.coalition.empty() || one.guess_probability > worst.guess_probability))
    worst.coalition = coalition;
  for (const auto most : {&Verdict::queries, &Verdict::abort_probability, &Verdict::guess_probability,
                          &Verdict::max_posterior, &Verdict::leak_probability})
    worst.*most = std::max(worst.*most, one.*most);
  worst.min_posterior = std::min(worst.min_posterior.value_or(1), *one.min_posterior);
  worst.leak_bits = std::max(worst.leak_bits, one.leak_bits);
  if (!worst.max_ratio || !one.max_ratio->finite ||
      (worst.max_ratio->finite && worst.max_ratio->finite < one.max_ratio->finite))
    worst.max_ratio = one.max_ratio;
  worst.joint_privacy = std::max(worst.joint_privacy, one.joint_privacy);
  worst.individual_privacy = std::max(worst.individual_privacy, one.individual_privacy);
}

}  // namespace

Verdict naive_servers_verdict(const Cell& cell) {
  const auto [K, D, L, q] = cell.shape;
  const auto [N, T, M] = cell.parties;
  const View view = cell.view.value_or(View::matrix);
  Verdict v;
  const std::vector<NaiveRun> runs = naive_runs(cell, Model::named(cell.model), v);
  std::vector<std::set<bool>> kinds(N);
  Fraction download;
  for (const NaiveRun& run : runs) {
    for (std::size_t n = 0; n < run.each.size(); ++n) {
      const Matrix& G = run.each[n].G;
      if (G.rows() > 0) kinds[n].insert(is_seen_literally(run.each[n], view));
      download += run.chance * G.rows() * K / G.columns();
    }
  }
  v.side_privacy = M > 0 ? Finding::holds : Finding::unknown;
  for (const ColumnSet coalition : all_subsets(N, T)) {
    Joint joint;
    Joint of_pairs;
    for (const NaiveRun& run : runs) {
      std::vector<Seen> views{{}};
      for (const std::size_t n : run.each.empty() ? Positions{} : positions_of(coalition)) {
        std::vector<Seen> longer;
        for (const Seen& own : naive_views(run.each[n], view, kinds[n].size() > 1)) {
          for (const Seen& seen : views) {
            Seen& both = longer.emplace_back(seen);
            both.insert(both.end(), own.begin(), own.end());
          }
        }
        views = longer;
      }
      for (const Seen& seen : views) {
        joint.try_emplace(seen, runs.back().support + 1).first->second[run.support] +=
            run.chance / views.size();
        of_pairs.try_emplace(seen, runs.back().pair + 1).first->second[run.pair] += run.chance / views.size();
      }
    }
    add_worst(v, naive_verdict(joint, cell.shape), positions_of(coalition));
    for (const auto& [seen, masses] : of_pairs) {
      if (M > 0 && std::ranges::count(masses, masses[0]) != std::ssize(masses))
        v.side_privacy = Finding::fails;
    }
  }
  if (v.abort_probability != Fraction(1)) v.download = download / (1 - *v.abort_probability);
  return v;
}

}  // namespace jplt::test
