#include "simulator/symmetry/class_cache.hpp"

#include <algorithm>
#include <map>
#include <mutex>

namespace jplt::class_cache {
namespace {

constexpr std::uint64_t most_bytes = 1 << 30;
constexpr std::size_t bytes_of_entry = 256;

struct Store {
  struct Entry {
    std::shared_ptr<const void> list;
    std::size_t bytes = 0;
    std::uint64_t used = 0;
  };
  std::mutex mutex;
  std::map<Name, Entry> entries;
  std::size_t bytes = 0;
  std::uint64_t clock = 0;
};

Store& store() {
  static Store one;
  return one;
}

}  // namespace

std::shared_ptr<const void> find(const Name& name, Team& team) {
  std::shared_ptr<const void> list;
  {
    const std::scoped_lock lock(store().mutex);
    if (const auto known = store().entries.find(name); known != store().entries.end()) {
      known->second.used = ++store().clock;
      list = known->second.list;
    }
  }
  if (team.size() > 1 && std::ranges::count(team.share(list ? "" : "missing"), "missing") != 0)
    return nullptr;
  return list;
}

void keep(const Name& name, std::shared_ptr<const void> list, std::size_t bytes, const Budget& budget) {
  const std::uint64_t room = std::min(most_bytes, budget.limits().bytes / 4);
  bytes += bytes_of_entry;
  Store& all = store();
  const std::scoped_lock lock(all.mutex);
  if (bytes <= room &&
      all.entries.try_emplace(name, Store::Entry{std::move(list), bytes, ++all.clock}).second)
    all.bytes += bytes;
  while (all.bytes > room) {
    const auto oldest =
        std::ranges::min_element(all.entries, {}, [](const auto& entry) { return entry.second.used; });
    all.bytes -= oldest->second.bytes;
    all.entries.erase(oldest);
  }
}

std::size_t bytes() {
  const std::scoped_lock lock(store().mutex);
  return store().bytes;
}

void clear() {
  const std::scoped_lock lock(store().mutex);
  store().entries.clear();
  store().bytes = 0;
}

}  // namespace jplt::class_cache
