#include "simulator/enumeration/shard_router.hpp"

#include <utility>
#include "simulator/keys/key_layout.hpp"
#include "simulator/parallel/threads.hpp"

namespace jplt {
namespace {

/// A tally travels as this many words and then its query.
constexpr std::size_t head_words = 5;

void append_words(std::string& letter, KeyView words) {
  letter.append(reinterpret_cast<const char*>(words.data()), words.size_bytes());
}

}  // namespace

ShardRouter::ShardRouter(JointTable& table, ProbabilityPool& weights, Team& team, Pass pass)
    : table_(table),
      weights_(weights),
      team_(team),
      pass_(pass),
      outboxes_(team.size()),
      foreign_weights_(team.size()) {}

void ShardRouter::send(std::vector<Tally>& tallies) {
  const std::size_t members = outboxes_.size();
  if (members > 1 || pass_.count > 1) {
    const std::size_t self = team_.rank();
    std::unique_lock lock(mutex_, std::defer_lock);
    if (members > 1) lock.lock();
    std::erase_if(tallies, [&](const Tally& tally) {
      const std::uint64_t route = key_layout::route_of(tally.view) / JointTable::shard_count;
      if (route / members % pass_.count != pass_.index) return true;
      if (route % members == self) return false;
      const std::array<std::uint64_t, head_words> head{tally.view.size(), tally.secret,
                                                       std::uint64_t{tally.copies} << 32 | tally.weight,
                                                       tally.count, tally.origin};
      append_words(outboxes_[route % members], head);
      append_words(outboxes_[route % members], tally.view);
      return true;
    });
  }
  table_.add(tallies);
}

void ShardRouter::deliver() {
  if (team_.size() == 1) return;
  std::string fractions;
  for (; weights_told_ < weights_.size(); ++weights_told_)
    fractions += weights_[static_cast<ProbabilityId>(weights_told_)].str() + ' ';
  const auto told = team_.share(fractions);
  const auto letters = team_.exchange(std::exchange(outboxes_, std::vector<std::string>(team_.size())));
  parallel_for(letters.size(), [&](std::size_t /*worker*/, std::uint64_t sender) {
    for (std::string_view rest = told[sender]; !rest.empty(); rest.remove_prefix(rest.find(' ') + 1)) {
      foreign_weights_[sender].push_back(
          weights_.intern(Fraction::parse(rest.substr(0, rest.find(' '))).value()));
    }
    receive(letters[sender], sender);
  });
}

void ShardRouter::receive(const std::string& letter, std::size_t sender) {
  if (letter.empty()) return;
  Key words(letter.size() / sizeof(std::uint64_t));
  std::memcpy(words.data(), letter.data(), letter.size());
  std::vector<Tally> tallies;
  for (KeyView rest = words; !rest.empty(); rest = rest.subspan(head_words + rest[0])) {
    tallies.push_back({rest.subspan(head_words, rest[0]), rest[1], static_cast<std::uint32_t>(rest[2] >> 32),
                       foreign_weights_[sender][static_cast<ProbabilityId>(rest[2])], rest[3], rest[4]});
    if (tallies.size() == 1 << 15) table_.add(std::exchange(tallies, {}));
  }
  table_.add(tallies);
}

}  // namespace jplt
