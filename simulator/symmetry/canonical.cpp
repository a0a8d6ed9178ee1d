#include "simulator/symmetry/canonical.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "simulator/keys/key_layout.hpp"

namespace jplt {
namespace {

ColumnSet only(std::size_t j) { return ColumnSet{1} << j; }

}  // namespace

ColumnSet image(const Positions& permutation, ColumnSet set) {
  ColumnSet moved = 0;
  for (; set != 0; set &= set - 1) moved |= only(permutation[lowest_of(set)]);
  return moved;
}

ColumnSet Orbit::to_places(ColumnSet columns) const {
  ColumnSet places = 0;
  for (std::size_t i = 0; i < order.size(); ++i) places |= (columns >> order[i] & 1) << i;
  return places;
}

ColumnSet Orbit::to_columns(ColumnSet places) const { return image(order, places); }

std::vector<ColumnSet> Orbit::images(ColumnSet places, const Budget& budget) const {
  std::vector<ColumnSet> found{places};
  if (generators.empty()) return found;
  absl::flat_hash_set<ColumnSet> seen{places};
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (i % 4096 == 4095) budget.reserve(16 * static_cast<double>(found.size()));
    if (i % 4096 == 4095) budget.poll();
    for (const Positions& generator : generators) {
      const ColumnSet moved = image(generator, found[i]);
      if (seen.insert(moved).second) found.push_back(moved);
    }
  }
  std::ranges::sort(found);
  return found;
}

std::vector<ColumnSet> Orbit::mixed_places() const {
  std::vector<ColumnSet> orbits;
  ColumnSet met = 0;
  for (std::size_t i = 0; i < order.size() && !generators.empty(); ++i) {
    if ((met & only(i)) != 0) continue;
    ColumnSet mixed = only(i);
    for (ColumnSet before = 0; before != mixed;) {
      before = mixed;
      for (const Positions& generator : generators) mixed |= image(generator, mixed);
    }
    if (mixed != only(i)) orbits.push_back(mixed);
    met |= mixed;
  }
  return orbits;
}

// The largest orbits come from groups that permute each set of mixed places in every way. Those need no
// walk, since an image is then any set with as many places in each.
std::array<std::uint64_t, 2> Orbit::least_image(ColumnSet places, const Budget& budget) const {
  std::array<std::uint64_t, 2> found{places, 1};
  Positions factors_if_full;
  for (const ColumnSet mixed : mixed_places()) {
    const Positions members = positions_of(mixed);
    const auto inside = static_cast<std::size_t>(std::popcount(places & mixed));
    found[0] = (found[0] & ~mixed) | image(members, set_of(run_of(0, inside)));
    for (std::size_t i = 0; i < inside; ++i)
      found[1] = static_cast<std::uint64_t>(Wide{found[1]} * (members.size() - i) / (i + 1));
    for (std::size_t factor = 2; factor <= members.size(); ++factor) factors_if_full.push_back(factor);
  }
  if (std::ranges::is_permutation(factors_if_full, group_factors)) return found;
  const auto all = images(places, budget);
  return {all.front(), all.size()};
}

Count orbit_size(const Symmetries& group, std::uint64_t q, std::size_t columns, std::size_t scaling_rank,
                 const Positions& group_factors) {
  Count size = Count(q - 1).pow(scaling_rank) * (group.relabelling ? falling(columns, columns) : 1);
  for (const std::size_t factor : group_factors) size /= factor;
  return size;
}

Count Canonizer::size(const Orbit& orbit) const {
  return orbit_size(group_, field_.order(), orbit.order.size(), orbit.scaling_rank, orbit.group_factors);
}

const Orbit& Canonizer::operator()(const ServerView& server_view, ColumnSet marked) {
  width_ = server_view.rows.columns();
  marked_ = marked;
  path_.resize(width_ + 1);
  NormalForm& root = path_[0] = NormalForm(server_view, group_.scaling, group_.relabelling);
  height_ = root.rows() + 1;
  leaf_.entries.resize(width_ * height_);
  leaf_.order.resize(width_);
  reads_.resize(width_ * height_);
  automorphisms_.clear();
  if (group_.relabelling) {
    colour_columns(root);
    descend(0, set_of(run_of(0, width_)), true);
  } else {
    for (std::size_t j = 0; j < width_; ++j) {
      record(root, j, j);
      root.place(j);
    }
    scaling_rank_ = root.scaling_rank();
    std::swap(best_.entries, leaf_.entries);
    std::swap(best_.order, leaf_.order);
  }
  orbit_.order = best_.order;
  orbit_.scaling_rank = scaling_rank_;
  describe_group();

  Matrix entries(field_, height_ - 1, width_);
  for (std::size_t j = 0; j < width_; ++j) {
    for (std::size_t i = 0; i + 1 < height_; ++i) entries.set(i, j, best_.entries[j * height_ + i]);
  }
  orbit_.key.clear();
  write_header(server_view, orbit_.key);
  root.write_ranks(orbit_.key);
  key_layout::write_entries(entries, orbit_.key);
  if (marked != 0) orbit_.key.push_back(orbit_.to_places(marked));
  return orbit_;
}

void Canonizer::record(const NormalForm& form, std::size_t depth, std::size_t column) {
  leaf_.order[depth] = column;
  form.read(column, &leaf_.entries[depth * height_]);
  leaf_.entries[depth * height_ + height_ - 1] = marked_ >> column & 1;
}

// Columns of an MDS code read alike until a basis and one more are placed. If they have one colour, a [12, 6]
// code leaves 4 million orders of those; but the colours of pairs tell the columns apart once one or two are
// placed.
void Canonizer::colour_columns(const NormalForm& root) {
  constexpr std::size_t tall = 5;
  const std::vector<Matrix> codes = root.codes();
  for (std::size_t j = 0; j < width_; ++j) colours_[j] = marked_ >> j & 1;
  for (const Matrix& code : codes) ratios_.stir(code, colours_);
  pair_colours_.clear();
  const auto colours = std::span(colours_).first(width_);
  const auto is_common = [&](std::uint64_t colour) { return std::ranges::count(colours, colour) > 2; };
  for (const Matrix& code : codes) {
    if (code.rows() < tall || std::ranges::none_of(colours, is_common)) continue;
    pair_colours_.resize(width_);
    ratios_.stir_pairs(code, pair_colours_);
  }
}

// The node's trace sums up the looks of the open columns.
void Canonizer::hash_open_columns(std::size_t depth, ColumnSet open) {
  const NormalForm& form = path_[depth];
  const std::size_t paired = pair_colours_.empty() || form.is_settled() ? 0 : depth;
  std::optional<std::uint64_t> hash_of_pivots;
  leaf_.trace[depth] = 0;
  for (; open != 0; open &= open - 1) {
    const std::size_t j = lowest_of(open);
    const auto hash = [&] {
      form.read(j, &reads_[j * height_]);
      return hash_of({&reads_[j * height_], height_ - 1});
    };
    const bool pivots = shortcuts_ && height_ > 1 && form.is_all_pivots(j);
    if (pivots && !hash_of_pivots) hash_of_pivots = hash();
    open_hashes_[j] = mix(colours_[j], pivots ? *hash_of_pivots : hash());
    for (std::size_t i = 0; i < paired; ++i)
      open_hashes_[j] = mix(open_hashes_[j], pair_colours_[leaf_.order[i]][j]);
    leaf_.trace[depth] += open_hashes_[j];
  }
}

// The smallest group of open columns that look alike.
ColumnSet Canonizer::next_candidates(ColumnSet open) const {
  std::uint64_t least = UINT64_MAX;
  for (ColumnSet rest = open; rest != 0; rest &= rest - 1)
    least = std::min(least, open_hashes_[lowest_of(rest)]);
  ColumnSet best = 0;
  for (ColumnSet rest = open; rest != 0; rest &= rest - 1)
    best |= ColumnSet{open_hashes_[lowest_of(rest)] == least} << lowest_of(rest);
  if ((best & (best - 1)) == 0) return best;
  std::pair<std::size_t, std::uint64_t> best_standing{SIZE_MAX, 0};
  while (open != 0) {
    const std::uint64_t look = open_hashes_[lowest_of(open)];
    ColumnSet alike = 0;
    std::size_t size = 0;
    for (ColumnSet rest = open; rest != 0; rest &= rest - 1) {
      const ColumnSet same = open_hashes_[lowest_of(rest)] == look ? 1 : 0;
      alike |= same << lowest_of(rest);
      size += same;
    }
    if (std::pair(size, look) < best_standing)
      std::tie(best, best_standing) = std::pair(alike, std::pair(size, look));
    open &= ~alike;
  }
  return best;
}

// In a settled form the looks stay as they are. If they all differ, the search would take the columns in the
// order of their looks.
std::optional<std::size_t> Canonizer::run_to_leaf(std::size_t depth, ColumnSet open, bool better) {
  if (!shortcuts_ || !path_[depth].is_settled()) return std::nullopt;
  for (ColumnSet rest = open; rest != 0; rest &= rest - 1) {
    const std::uint64_t look = open_hashes_[lowest_of(rest)];
    std::size_t place = depth;
    std::size_t alike = 0;
    for (ColumnSet others = open; others != 0; others &= others - 1) {
      place += open_hashes_[lowest_of(others)] < look ? 1U : 0U;
      alike += open_hashes_[lowest_of(others)] == look ? 1U : 0U;
    }
    if (alike > 1) return std::nullopt;
    leaf_.order[place] = lowest_of(rest);
  }
  std::size_t nonzero = 0;
  for (std::size_t i = depth; i < width_; ++i) {
    if (i > depth) leaf_.trace[i] = leaf_.trace[i - 1] - open_hashes_[leaf_.order[i - 1]];
    if (!better && leaf_.trace[i] > best_.trace[i]) return depth;
    better = better || leaf_.trace[i] < best_.trace[i];
    const std::size_t j = leaf_.order[i];
    Element any = 0;
    for (std::size_t row = 0; row + 1 < height_; ++row)
      any |= leaf_.entries[i * height_ + row] = reads_[j * height_ + row];
    leaf_.entries[i * height_ + height_ - 1] = marked_ >> j & 1;
    nonzero += any != 0 ? 1 : 0;
  }
  return std::min(depth, reach_leaf(better, path_[depth].scaling_rank(nonzero)));
}

std::size_t Canonizer::descend(std::size_t depth, ColumnSet open, bool better) {
  if (open == 0) return reach_leaf(better, path_[width_].scaling_rank());
  if (++nodes_ % 512 == 0) budget_.poll();
  hash_open_columns(depth, open);
  if (const auto resume = run_to_leaf(depth, open, better)) return *resume;
  const ColumnSet candidates = next_candidates(open);
  if (!better && leaf_.trace[depth] > best_.trace[depth]) return depth;
  better = better || leaf_.trace[depth] < best_.trace[depth];
  ColumnSet tried = 0;
  while ((candidates & ~tried) != 0) {
    const std::size_t j = lowest_of(candidates & ~tried);
    record(path_[depth], depth, j);
    path_[depth + 1] = path_[depth];
    path_[depth + 1].place(j);
    const std::size_t resume = descend(depth + 1, open & ~only(j), std::exchange(better, false));
    if (resume < depth) return resume;
    tried = closure(tried | only(j), ~open);
  }
  return depth;
}

std::size_t Canonizer::reach_leaf(bool better, std::size_t scaling_rank) {
  if (better || leaf_.entries < best_.entries) {
    best_ = leaf_;
    scaling_rank_ = scaling_rank;
  } else if (leaf_.entries == best_.entries) {
    auto& [map, moved] = automorphisms_.emplace_back(Positions(width_), 0);
    for (std::size_t i = 0; i < width_; ++i) {
      map[best_.order[i]] = leaf_.order[i];
      if (best_.order[i] != leaf_.order[i]) moved |= only(best_.order[i]);
    }
    // All that lies below the fork is an image of what was searched there before.
    return static_cast<std::size_t>(std::ranges::mismatch(leaf_.order, best_.order).in1 -
                                    leaf_.order.begin());
  }
  return width_;
}

ColumnSet Canonizer::closure(ColumnSet columns, ColumnSet fixed) const {
  for (ColumnSet before = 0; before != columns;) {
    before = columns;
    for (const auto& [map, moved] : automorphisms_) {
      if ((moved & fixed) == 0) columns |= image(map, columns);
    }
  }
  return columns;
}

// The automorphisms found hold generators for each stabiliser along the best path.
void Canonizer::describe_group() {
  orbit_.generators.clear();
  orbit_.group_factors.clear();
  if (automorphisms_.empty()) return;
  ColumnSet fixed = 0;
  Positions place(width_);
  for (std::size_t i = 0; i < width_; ++i) {
    const std::size_t j = best_.order[i];
    const auto factor = static_cast<std::size_t>(std::popcount(closure(only(j), fixed)));
    if (factor > 1) orbit_.group_factors.push_back(factor);
    fixed |= only(j);
    place[j] = i;
  }
  for (const auto& automorphism : automorphisms_) {
    Positions& generator = orbit_.generators.emplace_back(width_);
    for (std::size_t i = 0; i < width_; ++i) generator[i] = place[automorphism.first[best_.order[i]]];
  }
}

}  // namespace jplt
