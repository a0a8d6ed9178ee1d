#include "verifier/privacy/channel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "models/algebra/counting.hpp"
#include "models/algebra/linear.hpp"
#include "simulator/enumeration/coefficients.hpp"
#include "simulator/outcomes/law.hpp"
#include "simulator/outcomes/whole_draw.hpp"
#include "verifier/privacy/verdict.hpp"

namespace jplt {
namespace {

struct ChannelColumn {
  std::vector<Matrix> blocks;  ///< none for the abort
  bool literal = false;
  std::vector<Probability> chances;  ///< for each support
};

/// Every support, V and outcome of the coins, added up by what the server sees.
std::map<Key, ChannelColumn> walk_channel(const Cell& cell, const Verdict& verdict,
                                          const std::vector<Support>& supports, const Budget& budget) {
  constexpr std::uint64_t batch = 256;
  const Shape& shape = cell.shape;
  const Coefficients matrices(Model::named(verdict.model), shape, {.basis = verdict.symmetries.basis},
                              budget);
  const double demands_in_all = static_cast<double>(supports.size()) * static_cast<double>(matrices.size());
  budget.expect(demands_in_all, 1e7, "runs");
  const Count all_matrices = matrices.census(budget);
  const WholeDraw protocol(*cell.protocol);
  EnumerationContext context(budget);
  EnumeratingCoins coins(context);
  std::map<Key, ChannelColumn> columns;
  const auto key_for = [&](const Query& query) {
    Key key;
    write_key(query, verdict.view, key);
    if (const auto [place, fresh] = columns.try_emplace(key); fresh) {
      place->second = {query.blocks(), !query.aborted && is_seen_literally(query, verdict.view),
                       std::vector<Probability>(supports.size())};
    }
    return key;
  };
  double done = 0;
  for (std::size_t w = 0; w < supports.size(); ++w) {
    for (std::uint64_t first = 0; first < matrices.size(); first += batch) {
      std::vector<Demand> demands;
      std::vector<Probability> priors;
      for (std::uint64_t v = first; v < std::min(first + batch, matrices.size()); ++v, ++done) {
        const auto V = matrices[v];
        if (!V) continue;
        demands.emplace_back(supports[w], *V, shape.K);
        priors.push_back(matrices.sizes()[matrices.size_index(v)] / all_matrices);
      }
      if (!demands.empty() && protocol.looks_ahead_at(shape)) protocol.foresee(demands);
      for (std::size_t i = 0; i < demands.size(); ++i) {
        const auto run = [&] { return protocol.query(demands[i], {}, coins); };
        for (const auto& [key, chance] : law_of(coins, {}, run, key_for, Query::abort()))
          columns.at(key).chances[w] += chance * priors[i];
      }
      budget.report(0, done / demands_in_all, static_cast<double>(coins.runs));
    }
  }
  return columns;
}

/// The names of all tuples of matrices with the rows and the row spaces of these blocks, which are reduced.
std::vector<std::string> names_of_bases(const std::vector<Matrix>& blocks, const Budget& budget) {
  std::vector<std::string> names{""};
  for (const Matrix& block : blocks) {
    const Matrix code = row_space(block);
    const Listing mixes = Listing::matrices(block.field(), block.rows(), code.rows());
    std::vector<std::string> longer;
    for (std::uint64_t i = 0; i < mixes.size(); ++i) {
      budget.poll();
      if (rank(mixes[i]) < code.rows()) continue;
      const std::string basis = (code.rows() == 0 ? block : mixes[i] * code).str();
      for (const std::string& name : names)
        longer.push_back(name.empty() ? basis : fmt::format("{} {}", name, basis));
    }
    names = std::move(longer);
  }
  return names;
}

std::string name_of_blocks(const std::vector<Matrix>& blocks) {
  std::string name;
  for (const Matrix& block : blocks) name += (name.empty() ? "" : " ") + block.str();
  return blocks.empty() ? "abort" : name;
}

/// If some runs send literal matrices and some a random basis, one matrix can come about in both ways. Each
/// code is then shared out among its bases.
std::map<std::string, std::vector<Probability>> named_columns(std::map<Key, ChannelColumn> columns,
                                                              const Budget& budget) {
  const bool any_literal =
      std::ranges::any_of(columns, [](const auto& entry) { return entry.second.literal; });
  std::map<std::string, std::vector<Probability>> named;
  for (; !columns.empty(); columns.erase(columns.begin())) {
    ChannelColumn& column = columns.begin()->second;
    if (!column.literal) std::ranges::for_each(column.blocks, [](Matrix& block) { reduce(block); });
    const bool shared_out = any_literal && !column.literal && !column.blocks.empty();
    const auto names =
        shared_out ? names_of_bases(column.blocks, budget) : std::vector{name_of_blocks(column.blocks)};
    for (const std::string& name : names) {
      auto& sums = named.try_emplace(name, column.chances.size()).first->second;
      for (std::size_t w = 0; w < sums.size(); ++w) sums[w] += column.chances[w] / names.size();
    }
  }
  return named;
}

/// The number of its columns.
Count require_small_channel(const Cell& cell, const Verdict& verdict) {
  if (verdict.status == Status::empty)
    throw InputError("the model has no V in this cell, so there is no channel");
  if (!verdict.queries)
    throw LimitReached(verdict.limit.value_or(LimitReached::Kind::time),
                       "the cell is undecided: " + verdict.reason);
  const Count supports = setting_of(cell).supports();
  Count columns = *verdict.queries + (verdict.abort_probability > Probability(0) ? 1 : 0);
  if (columns > most_channel_columns || supports * columns > most_channel_entries) {
    throw InputError(
        fmt::format("the channel has {} rows and {} columns, or {} entries; the limits are {} columns and {} "
                    "entries. Try a smaller K or q",
                    supports.str(), columns.str(), (supports * columns).str(), most_channel_columns,
                    most_channel_entries));
  }
  return columns;
}

Verdict verdict_with_queries(const Cell& cell, Options options) {
  if (options.engine == Engine::sample) options.engine = Engine::automatic;
  options.public_coins_from = HUGE_VAL;
  options.team = nullptr;
  return verify(cell, options);
}

}  // namespace

Channel channel_of(const Cell& cell, const Options& options) {
  return channel_of(cell, options, verdict_with_queries(cell, options));
}

Channel channel_of(const Cell& cell, const Options& options, Verdict verdict) {
  if (!verdict.queries && !verdict.limit) verdict = verdict_with_queries(cell, options);
  const Count expected = require_small_channel(cell, verdict);
  const Budget budget(options.limits);
  Channel channel;
  Support W = run_of(0, cell.shape.D);
  do {
    channel.supports.push_back(W);
  } while (next_subset(W, cell.shape.K));
  channel.rows.resize(channel.supports.size());
  for (auto& [name, chances] : named_columns(walk_channel(cell, verdict, channel.supports, budget), budget)) {
    channel.queries.push_back(name);
    for (std::size_t w = 0; w < chances.size(); ++w) channel.rows[w].push_back(std::move(chances[w]));
  }
  if (expected != channel.queries.size()) {
    throw InputError(
        fmt::format("running every demand gave {} columns, where the verdict counts {}; the protocol must "
                    "draw all its randomness from the coins, and have the symmetries that it declares",
                    channel.queries.size(), expected.str()));
  }
  return channel;
}

}  // namespace jplt
