#include "verifier/input/ranges.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {

TEST_CASE("ranges and sizes", "[files]") {
  using Values = std::vector<std::uint64_t>;
  CHECK(parse_range("9, 3..5,10..30:10,4", "-K", 100) == Values{3, 4, 5, 9, 10, 20, 30});
  CHECK(shapes_in({{2, 3}, {3}, {}, {5, 6}}).size() == 3);
  CHECK(parse_size("1.5GiB", "size") == 3U << 29);
  CHECK(error_of([] { parse_range("1..99999999999", "-K", 100000); }) ==
        "-K: '99999999999' is above the limit of 100000");
  CHECK(error_of([] { parse_range("7..3", "-K", 100); }) == "-K: the range '7..3' runs backward");
  CHECK(mentions(error_of([] { shapes_in({{5}, {2}, {3}, {5}}); }), "L = 3 is more than D = 2"));
  CHECK(mentions(error_of([] { shapes_in({{100000}, {}, {}, {5}}); }), "more cells than the limit"));
  for (const char* bad : {"", "3..", "..3", "3,,4", "x", "-1", "0", "2.5", "3..9:0", "1/2", "3...5"})
    CHECK_THROWS_AS(parse_range(bad, "-K", 100), InputError);
}

}  // namespace jplt::test
