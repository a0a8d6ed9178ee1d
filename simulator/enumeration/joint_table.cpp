#include "simulator/enumeration/joint_table.hpp"

#include <algorithm>
#include <boost/container/vector.hpp>
#include <numeric>

#include "simulator/keys/key_layout.hpp"

namespace jplt {
namespace {

std::uint64_t pair_of(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32 | low; }
std::uint32_t high_of(std::uint64_t pair) { return static_cast<std::uint32_t>(pair >> 32); }
std::uint32_t low_of(std::uint64_t pair) { return static_cast<std::uint32_t>(pair); }

/// A stable counting sort of `from` into `to`, by numbers below `bound`. Returns where each number ends.
template <class From, class To, class NumberOf>
std::vector<std::size_t> sort_by_number(const From& from, To* to, std::size_t bound, NumberOf number_of) {
  std::vector<std::size_t> next(bound);
  for (const auto& item : from) ++next[number_of(item)];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), std::size_t{0});
  for (const auto& item : from) to[next[number_of(item)]++] = item;
  return next;
}

}  // namespace

void JointTable::add(std::span<const Tally> tallies) {
  std::vector<std::uint64_t> routes(tallies.size());
  std::ranges::transform(tallies, routes.begin(),
                         [](const Tally& tally) { return key_layout::route_of(tally.view); });
  std::vector<std::size_t> all(tallies.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<std::size_t> order(tallies.size());
  const auto ends =
      sort_by_number(all, order.data(), shard_count, [&](std::size_t i) { return routes[i] % shard_count; });
  // The low bits of a route have chosen the shard, the rank and the pass. The high bits are still a hash.
  std::vector<std::uint64_t> hashes(tallies.size());
  std::ranges::transform(order, hashes.begin(), [&](std::size_t i) {
    return key_layout::tag_of(tallies[i].view).empty() ? routes[i] >> 32 : hash_of(tallies[i].view);
  });
  // A shard that another thread holds is left for the second round, so that threads do not queue up.
  std::array<bool, shard_count> done{};
  for (const bool waits : {false, true}) {
    for (std::size_t i = 0, start = 0; i < shard_count; start = ends[i++]) {
      if (done[i] || start == ends[i]) continue;
      const auto lock =
          waits ? std::unique_lock(shards_[i].mutex) : std::unique_lock(shards_[i].mutex, std::try_to_lock);
      done[i] = lock.owns_lock();
      if (done[i])
        add_to(shards_[i], tallies, std::span(order).subspan(start, ends[i] - start), &hashes[start]);
    }
  }
}

void JointTable::add_to(Shard& shard, std::span<const Tally> tallies, std::span<const std::size_t> chosen,
                        const std::uint64_t* hashes) {
  budget_.poll();  // the shards fill evenly, and so all double their storage within one call
  shard.queries.prefetch({hashes, chosen.size()});
  const Tally* last = nullptr;
  std::uint32_t slot = 0;
  for (const std::size_t i : chosen) {
    const Tally& tally = tallies[i];
    if (last == nullptr || last->secret != tally.secret || last->copies != tally.copies ||
        last->weight != tally.weight)
      slot = shard.slots.intern(std::array{tally.secret, pair_of(tally.copies, tally.weight)});
    last = &tally;
    const std::uint32_t query = shard.queries.intern(tally.view, *hashes++);
    Entry& entry = shard.log.emplace_back();
    entry.place = pair_of(query, slot);
    entry.count = tally.count;
    entry.origin = tally.origin;
  }
  if (shard.log.size() > 2 * shard.folded + 1024) fold(shard);
}

// A log that is sorted now and then takes less memory than a hash table, and is written in order.
void JointTable::fold(Shard& shard) {
  auto& log = shard.log;
  if (log.size() == shard.folded) return;
  boost::container::vector<Entry> by_slot(log.size(), boost::container::default_init);
  sort_by_number(log, by_slot.data(), shard.slots.size(),
                 [](const Entry& entry) { return low_of(entry.place); });
  sort_by_number(by_slot, log.data(), shard.queries.size(),
                 [](const Entry& entry) { return high_of(entry.place); });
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
  std::ranges::sort(shares, {}, &Share::secret);
  std::vector<Share> distinct;
  for (Share& share : shares) {
    if (distinct.empty() || distinct.back().secret != share.secret) {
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
