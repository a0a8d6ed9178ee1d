#include <map>

#include "simulator/keys/key.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("an index numbers keys as a map does, when they have one length and when they no longer do",
          "[models]") {
  RandomCoins coins(10);
  KeyIndex index;
  for (const std::size_t length : {2U, 0U, 1U}) {
    index.clear();
    std::map<Key, std::uint32_t> numbers;
    for (int i = 0; i < 2000; ++i) {
      Key key(i < 1000 ? length : coins.pick(4));
      for (std::uint64_t& word : key) word = coins.pick(20);
      index.prefetch(std::array{hash_of(key)});
      REQUIRE(index.intern(key) ==
              numbers.try_emplace(key, static_cast<std::uint32_t>(numbers.size())).first->second);
    }
    REQUIRE(index.size() == numbers.size());
    for (const auto& [key, number] : numbers) REQUIRE(std::ranges::equal(index[number], key));
  }
}

}  // namespace jplt::test
