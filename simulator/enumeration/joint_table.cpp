#include "simulator/enumeration/joint_table.hpp"

#include <algorithm>

#include "simulator/keys/key_layout.hpp"

namespace jplt {
namespace {

std::uint64_t pair_of(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; }
std::uint32_t high_of(std::uint64_t pair) { return static_cast<std::uint32_t>(pair >> 32); }
std::uint32_t low_of(std::uint64_t pair) { return static_cast<std::uint32_t>(pair); }

}  // namespace

void JointTable::add(std::span<const Tally> tallies) {
  std::array<std::vector<const Tally*>, shard_count> routed;
  for (const Tally& tally : tallies)
    routed[key_layout::route_of(tally.query) % shard_count].push_back(&tally);
  for (std::size_t i = 0; i < shard_count; ++i) {
    if (routed[i].empty()) continue;
    budget_.poll();  // the shards fill evenly, and so all double their storage within one call
    Shard& shard = shards_[i];
    const std::scoped_lock lock(shard.mutex);
    std::vector<KeyView> queries(routed[i].size());
    std::ranges::transform(routed[i], queries.begin(), &Tally::query);
    shard.queries.prefetch(queries);
    for (const Tally* tally : routed[i]) {
      const std::uint32_t slot =
          shard.slots.intern(std::array{tally->support, pair_of(tally->copies, tally->weight)});
      shard.log.push_back({pair_of(shard.queries.intern(tally->query), slot), tally->count, tally->origin});
    }
    if (shard.log.size() > 2 * shard.folded + 1024) fold(shard);
  }
}

// A log that is sorted now and then takes less memory than a hash table, and is written in order.
void JointTable::fold(Shard& shard) {
  auto& log = shard.log;
  const auto by_place = [](const Entry& a, const Entry& b) { return a.place < b.place; };
  const auto fresh = log.begin() + static_cast<std::ptrdiff_t>(shard.folded);
  std::sort(fresh, log.end(), by_place);
  std::inplace_merge(log.begin(), fresh, log.end(), by_place);
  std::size_t kept = 0;
  for (const Entry& entry : log) {
    // Counts whose sum would wrap stay apart, and are added as big numbers at the harvest.
    if (kept > 0 && log[kept - 1].place == entry.place && entry.count <= ~log[kept - 1].count) {
      log[kept - 1].count += entry.count;
      log[kept - 1].origin = std::min(log[kept - 1].origin, entry.origin);
    } else {
      log[kept++] = entry;
    }
  }
  log.resize(kept);
  shard.folded = kept;
}

std::vector<Share> JointTable::shares_of(const Shard& shard, std::span<const Entry> entries) const {
  std::vector<Share> shares;
  for (const Entry& entry : entries) {
    const KeyView slot = shard.slots[low_of(entry.place)];
    const Fraction weight = weights_[low_of(slot[1])];
    shares.push_back(
        {slot[0], high_of(slot[1]), entry.count == 1 ? weight : weight * entry.count, entry.origin});
  }
  return merged(std::move(shares));
}

std::vector<Share> merged(std::vector<Share> shares) {
  std::ranges::sort(shares, {}, &Share::support);
  std::vector<Share> distinct;
  for (Share& share : shares) {
    if (distinct.empty() || distinct.back().support != share.support) {
      distinct.push_back(std::move(share));
    } else {
      distinct.back().mass += share.mass;
      distinct.back().origin = std::min(distinct.back().origin, share.origin);
    }
  }
  return distinct;
}

void JointTable::harvest(std::size_t index, bool merge, const std::function<void(TableRow)>& take) {
  Shard& shard = shards_[index];
  fold(shard);
  struct Alike {
    std::span<const Entry> least;
    std::uint64_t queries = 0;
  };
  const auto query_of = [&](std::span<const Entry> entries) {
    return shard.queries[high_of(entries[0].place)];
  };
  KeyIndex profiles;
  std::vector<Alike> groups;
  Key profile;
  for (std::span<const Entry> rest = shard.log; !rest.empty();) {
    std::size_t length = 1;
    while (length < rest.size() && high_of(rest[length].place) == high_of(rest[0].place)) ++length;
    const auto entries = rest.first(length);
    rest = rest.subspan(length);
    const KeyView query = query_of(entries);
    profile.clear();
    key_layout::write_kind(query, profile);
    for (const Entry& entry : entries) profile.insert(profile.end(), {low_of(entry.place), entry.count});
    const std::size_t group = merge ? profiles.intern(profile) : groups.size();
    if (group == groups.size()) groups.push_back({entries});
    if (std::ranges::lexicographical_compare(query, query_of(groups[group].least)))
      groups[group].least = entries;
    ++groups[group].queries;
  }
  for (const Alike& group : groups) {
    const KeyView query = query_of(group.least);
    take({Key(query.begin(), query.end()), group.queries, shares_of(shard, group.least)});
  }
  shard.queries = shard.slots = {};
  shard.log = std::vector<Entry>();
  shard.folded = 0;
}

}  // namespace jplt
