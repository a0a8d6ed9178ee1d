#include "simulator/enumeration/query_classifier.hpp"

#include <map>

#include <algorithm>
#include "models/algebra/linear.hpp"
#include "simulator/keys/key_layout.hpp"

namespace jplt {

std::map<ColumnSet, Probability> posterior_in(const QueryClass& found, const Orbit& orbit,
                                              const Budget& budget) {
  Probability mass;
  for (const Share& share : found.shares) mass += share.mass;
  std::map<ColumnSet, Probability> posterior;
  for (const Share& share : found.shares) {
    const Probability each = share.mass / share.copies / mass;
    budget.reserve(64 * static_cast<double>(share.copies));
    for (const ColumnSet places : orbit.images(share.support, budget))
      posterior[orbit.to_columns(places)] = each;
  }
  return posterior;
}

RowOrbits::Found QueryClassifier::locate(const Query& query) {
  ServerView seen(shape_.field(), shape_.K);
  seen.add(query, view_spec_.view);
  return row_orbits_ ? (*row_orbits_)(seen, canonize_) : RowOrbits::Found{canonize_(seen), 1};
}

void QueryClassifier::classify_orbit(const Query& query, ColumnSet support, Key& key) {
  const auto [found, forms] = locate(query);
  const std::size_t start = key.size();
  key.insert(key.end(), found.key.begin(), found.key.end());
  key_layout::OrbitTag{found.scaling_rank, found.group_factors, found.mixed_places(), forms}.write(key,
                                                                                                   start);
  for (const std::uint64_t word : found.least_image(found.to_places(support), budget_)) key.push_back(word);
}

// A code's key is followed by the ranks of its blocks, from which its number of bases follows.
void QueryClassifier::classify_mixed(const Query& query, Key& key) const {
  const std::size_t start = key.size();
  write_key(query, View::code, key);
  std::vector<key_layout::BlockRank> ranks;
  for (const Matrix& block : query.blocks()) ranks.push_back({block.rows(), rank(block)});
  key_layout::write_ranks(ranks, key);
  if (!is_seen_literally(query, View::matrix)) return;
  const std::size_t tag = key.size();
  write_key(query, View::matrix, key);
  key_layout::close_tag(key, start, tag);
}

bool QueryClassifier::matches(const Query& query, KeyView key) {
  Key seen;
  classify(query, 0, seen);
  return std::ranges::equal(KeyView(seen).first(seen.size() - 2), key);
}

QueryClass QueryClassifier::class_of(TableRow row) const {
  QueryClass found{std::move(row.query), row.queries, false, std::move(row.shares)};
  found.aborted = key_layout::is_abort(found.key);
  if (row.queries > 1) {
    for (Share& share : found.shares) share.mass *= row.queries;
  }
  if (!key_layout::tag_of(found.key).empty() && !view_spec_.mixed) {
    auto tag = key_layout::OrbitTag::of(found.key);
    found.queries *=
        orbit_size(view_spec_.group, shape_.q, shape_.K, tag.scaling_rank, tag.group_factors) * tag.forms;
    found.message_orbits = std::move(tag.mixed_places);
  }
  return found;
}

void QueryClassifier::harvest(JointTable& table, std::size_t shard,
                              const std::function<void(const QueryClass&)>& take) const {
  std::map<Key, std::vector<TableRow>> by_code;
  table.harvest(shard, !view_spec_.mixed, [&](TableRow row) {
    if (!view_spec_.mixed) return take(class_of(std::move(row)));
    const Key code = key_layout::without_tag(row.query);
    by_code[code].push_back(std::move(row));
  });
  for (auto& [code, rows] : by_code) unmix(std::move(rows), take);
}

// A random basis spreads a code's mass evenly over its matrices. Those that are also sent literally get
// their part on top of their own mass, and the others make one class.
void QueryClassifier::unmix(std::vector<TableRow> rows,
                            const std::function<void(const QueryClass&)>& take) const {
  const auto random =
      std::ranges::find_if(rows, [](const TableRow& row) { return key_layout::tag_of(row.query).empty(); });
  QueryClass rest;
  Count bases = 1;
  if (random != rows.end()) {
    rest = class_of(std::move(*random));
    rows.erase(random);
    for (const auto& block : key_layout::ranks_of(rest.key))
      bases *= full_rank_count(shape_.q, block.rank, block.rows);
  }
  for (TableRow& row : rows) {
    rest.exceptions.emplace_back(key_layout::tag_of(row.query).begin(), key_layout::tag_of(row.query).end());
    const std::uint64_t origin = row.shares.front().origin;
    for (const Share& share : rest.shares)
      row.shares.push_back({share.support, 1, share.mass / bases, UINT64_MAX});
    row.shares = merged(std::move(row.shares));
    for (Share& share : row.shares) share.origin = share.origin == UINT64_MAX ? origin : share.origin;
    take(class_of(std::move(row)));
  }
  rest.queries = bases - rows.size();
  if (rest.shares.empty() || rest.queries.is_zero()) return;
  for (Share& share : rest.shares) share.mass *= rest.queries / bases;
  take(rest);
}

}  // namespace jplt
