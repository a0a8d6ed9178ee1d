#include "simulator/enumeration/query_classifier.hpp"

#include <map>

#include <algorithm>
#include "models/algebra/linear.hpp"

namespace jplt {
namespace {

void close_tag(Key& key, std::size_t start, std::size_t tag) {
  key[start] |= std::uint64_t{key.size() - tag} << Header::tag_shift;
}

KeyView tag_of(KeyView key) { return key.last(Header::tag_size(key)); }

}  // namespace

const Orbit& QueryClassifier::orbit(const Query& query) {
  return canonize_(ServerView(shape_.field(), shape_.K).add(query, view_spec_.view));
}

// The tag describes the orbit: the scaling rank, the group's order, and the orbits of single places. Both
// of the last are the same for every member, whatever generators the search happened to find.
void QueryClassifier::classify_orbit(const Query& query, ColumnSet support, Key& key) {
  const Orbit& found = orbit(query);
  const std::size_t start = key.size();
  key.insert(key.end(), found.key.begin(), found.key.end());
  const std::size_t tag = key.size();
  key.push_back(found.scaling_rank << 8 | found.group_factors.size());
  key.insert(key.end(), found.group_factors.begin(), found.group_factors.end());
  for (const ColumnSet mixed : found.mixed_places()) key.push_back(mixed);
  close_tag(key, start, tag);
  for (const std::uint64_t word : found.least_image(found.to_places(support), budget_)) key.push_back(word);
}

// A code's key is followed by the ranks of its blocks, from which its number of bases follows.
void QueryClassifier::classify_mixed(const Query& query, Key& key) const {
  const std::size_t start = key.size();
  write_key(query, View::code, key);
  for (const Matrix& block : query.blocks()) key.push_back(block.rows() << 32 | rank(block));
  key.push_back(query.blocks().size());
  if (query.aborted || query.basis == Basis::random) return;
  const std::size_t tag = key.size();
  write_key(query, View::matrix, key);
  close_tag(key, start, tag);
}

bool QueryClassifier::matches(const Query& query, KeyView key) {
  Key seen;
  classify(query, 0, seen);
  return std::ranges::equal(KeyView(seen).first(seen.size() - 2), key);
}

QueryClass QueryClassifier::class_of(TableRow row) const {
  QueryClass found{std::move(row.query), row.queries, 0, false, std::move(row.shares)};
  found.rows = Header::rows(found.key);
  found.aborted = Header::aborted(found.key);
  if (row.queries > 1) {
    for (Share& share : found.shares) share.mass *= row.queries;
  }
  if (const KeyView tag = tag_of(found.key); !tag.empty() && !view_spec_.mixed) {
    const KeyView factors = tag.subspan(1, tag[0] & 0xff);
    found.queries *=
        orbit_size(view_spec_.group, shape_.q, shape_.K, tag[0] >> 8, {factors.begin(), factors.end()});
    found.message_orbits.assign(factors.end(), tag.end());
  }
  return found;
}

void QueryClassifier::harvest(JointTable& table, std::size_t shard,
                              const std::function<void(const QueryClass&)>& take) const {
  std::map<Key, std::vector<TableRow>> by_code;
  table.harvest(shard, !view_spec_.mixed, [&](TableRow row) {
    if (!view_spec_.mixed) return take(class_of(std::move(row)));
    Key code(row.query.begin(), row.query.end() - static_cast<std::ptrdiff_t>(Header::tag_size(row.query)));
    code[0] &= (std::uint64_t{1} << Header::tag_shift) - 1;
    by_code[code].push_back(std::move(row));
  });
  for (auto& [code, rows] : by_code) unmix(std::move(rows), take);
}

// A random basis spreads a code's mass evenly over its matrices. Those that are also sent literally get
// their part on top of their own mass, and the others make one class.
void QueryClassifier::unmix(std::vector<TableRow> rows,
                            const std::function<void(const QueryClass&)>& take) const {
  const auto random =
      std::ranges::find_if(rows, [](const TableRow& row) { return tag_of(row.query).empty(); });
  QueryClass rest;
  Count bases = 1;
  if (random != rows.end()) {
    rest = class_of(std::move(*random));
    rows.erase(random);
    for (const std::uint64_t block : KeyView(rest.key).last(rest.key.back() + 1).first(rest.key.back())) {
      bases *= full_rank_count(shape_.q, block & 0xffffffff, block >> 32);
    }
  }
  for (TableRow& row : rows) {
    rest.exceptions.emplace_back(tag_of(row.query).begin(), tag_of(row.query).end());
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
