#include "simulator/symmetry/punctures.hpp"

#include "models/base/errors.hpp"
#include "simulator/parallel/threads.hpp"
#include "simulator/symmetry/class_cache.hpp"

namespace jplt {
namespace {

/// A record of `bytes` for each of `count` codes, end to end. The threads and the team divide them.
std::vector<std::uint8_t> describe_codes(
    const Field& field, std::size_t count, std::size_t bytes, const Budget& budget, Team& team,
    const std::function<void(Canonizer&, std::size_t, std::uint8_t*)>& describe) {
  constexpr std::size_t batch = 16;
  const auto start = [&](std::size_t member) { return count * member / team.size(); };
  const std::size_t first = start(team.rank());
  const std::size_t end = start(team.rank() + 1);
  budget.reserve(static_cast<double>(count * bytes));
  std::vector<std::uint8_t> records(count * bytes);
  const double since = budget.elapsed();
  parallel_for((end - first + batch - 1) / batch, [&](std::size_t /*worker*/, std::uint64_t part) {
    Canonizer canonize(field, MdsCatalogue::group, budget);
    const std::size_t last = std::min(end, first + (part + 1) * batch);
    for (std::size_t i = first + part * batch; i < last; ++i) describe(canonize, i, &records[i * bytes]);
    const auto done = static_cast<double>(last - first);
    budget.report(since, done / static_cast<double>(end - first), done);
  });
  if (team.size() == 1) return records;
  const auto letters = team.share({records.data() + first * bytes, records.data() + end * bytes});
  for (std::size_t member = 0; member < team.size(); ++member)
    std::ranges::copy(letters[member], records.data() + start(member) * bytes);
  return records;
}

}  // namespace

std::shared_ptr<const MdsCatalogue> MdsCatalogue::of(const Field& field, std::size_t n, std::size_t k,
                                                     const Budget& budget, const Sharing& sharing) {
  // The weight includes the list of classes, which a catalogue keeps alive.
  return remembered<MdsCatalogue>(
      {field.order(), n, k}, budget, *sharing.team,
      [&] { return MdsCatalogue(field, n, k, budget, sharing); },
      [](const MdsCatalogue& made) { return made.size() * (sizeof(MatrixClass) + 256); });
}

MdsCatalogue::MdsCatalogue(const Field& field, std::size_t n, std::size_t k, const Budget& budget,
                           const Sharing& sharing)
    : classes_(mds_classes(Model::named("I"), field, n, k, group, budget, sharing)) {
  if (classes_->empty()) return;
  // A record holds the key, the order of the group, and the order of the columns.
  Key words(Canonizer(field, group, budget)(ServerView(member(0), false)).key.size() + 1);
  const std::size_t word_bytes = words.size() * sizeof(words[0]);
  const auto describe = [&](Canonizer& canonize, std::size_t code, std::uint8_t* record) {
    const Orbit& orbit = canonize(ServerView(member(code), false));
    Key found = orbit.key;
    found.push_back(1);
    for (const std::size_t factor : orbit.group_factors) found.back() *= factor;
    if (found.size() != words.size())
      throw InternalError("two MDS codes of one shape have keys of two lengths");
    std::memcpy(record, found.data(), word_bytes);
    for (std::size_t i = 0; i < n; ++i) record[word_bytes + i] = static_cast<std::uint8_t>(orbit.order[i]);
  };
  const auto records = describe_codes(field, size(), word_bytes + n, budget, *sharing.team, describe);
  for (std::uint32_t code = 0; code < size(); ++code) {
    const std::uint8_t* record = &records[code * (word_bytes + n)];
    std::memcpy(words.data(), record, word_bytes);
    numbers_.emplace(Key(words.begin(), words.end() - 1), code);
    symmetries_.push_back(words.back());
    orders_.insert(orders_.end(), record + word_bytes, record + word_bytes + n);
  }
}

std::uint32_t MdsCatalogue::locate(const Orbit& orbit, std::uint8_t* targets) const {
  const auto found = numbers_.find(orbit.key);
  if (found == numbers_.end()) throw InternalError("an MDS code is missing from the list of classes");
  const std::size_t n = orbit.order.size();
  for (std::size_t i = 0; i < n; ++i) targets[orbit.order[i]] = orders_[found->second * n + i];
  return found->second;
}

std::shared_ptr<const Punctures> Punctures::of(const Field& field, std::size_t n, std::size_t k,
                                               const Budget& budget, const Sharing& sharing) {
  return remembered<Punctures>(
      {field.order(), n, k}, budget, *sharing.team, [&] { return Punctures(field, n, k, budget, sharing); },
      [](const Punctures& made) { return made.records_.size(); });
}

Punctures::Punctures(const Field& field, std::size_t n, std::size_t k, const Budget& budget,
                     const Sharing& sharing)
    : length_(n) {
  const auto shorter = MdsCatalogue::of(field, n - 1, k, budget, sharing);
  const auto longer = mds_classes(Model::named("I"), field, n, k, MdsCatalogue::group, budget, sharing);
  const std::size_t link_bytes = sizeof(Link::code) + n;
  const auto describe = [&](Canonizer& canonize, std::size_t code, std::uint8_t* record) {
    for (std::size_t j = 0; j < n; ++j, record += link_bytes) {
      const Matrix rest = take_columns((*longer)[code].member, complement({j}, n));
      std::uint8_t* targets = record + sizeof(Link::code);
      const std::uint32_t found = shorter->locate(canonize(ServerView(rest, false)), targets);
      std::memcpy(record, &found, sizeof(found));
      std::copy_backward(targets + j, targets + n - 1, targets + n);
    }
  };
  records_ = describe_codes(field, longer->size(), n * link_bytes, budget, *sharing.team, describe);
}

}  // namespace jplt
