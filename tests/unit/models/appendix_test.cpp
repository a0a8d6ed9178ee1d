// The worked examples of arXiv:2106.05220, from tapes of the paper's own choices.
#include <algorithm>
#include <iterator>
#include <sstream>

#include "reports/readers/config.hpp"
#include "simulator/execution/live.hpp"
#include "simulator/execution/round_trip.hpp"
#include "tests/unit/support.hpp"
#include "verifier/privacy/posterior.hpp"

namespace jplt::test {
namespace {

/// Runs the three steps with the tape of a shipped example, and returns the notes with G.
std::map<std::string, Rows> replay_example(const std::string& file, const std::string& protocol,
                                           const Rows& V) {
  Tape tape;
  for (const ConfigLine& setting :
       read_config_lines(Lines::of_file(JPLT_TESTS_DIR "/../docs/examples/" + file))) {
    std::istringstream values(setting.value);
    if (setting.name == "tape") tape.assign(std::istream_iterator<std::uint64_t>(values), {});
  }
  const Field& f = Field::of(11);
  const Demand demand({1, 3, 4, 6, 7}, Matrix(f, V), 10);
  TapeCoins coins(tape);
  Recorder recorder(coins);
  const Query sent = as_sent(draw_query(*builtin_protocol(protocol), demand, recorder), recorder);
  CHECK(coins.unread() == 0);
  CHECK(recorder.tape == tape);
  RandomCoins messages(9);
  const Matrix X = random_matrix(f, 10, 5, messages);
  CHECK(sent.decoder.value() * (sent.G * X) == demand.U * X);
  CHECK(RoundTrip(demand, {{sent}}).run(X).Z == demand.U * X);
  std::map<std::string, Rows> notes{{"G", sent.G.to_rows()}};
  for (const auto& [name, matrix] : recorder.notes) notes[name] = matrix.to_rows();
  return notes;
}

}  // namespace

TEST_CASE("Appendix A", "[models]") {
  auto notes = replay_example("appendix-a.conf", "grs", {{1, 3, 2, 1, 6}, {3, 10, 7, 4, 8}});
  CHECK(notes["Lambda"] == Rows{{3, 10, 8, 8, 7}, {9, 4, 6, 10, 2}, {5, 6, 10, 7, 10}});
  CHECK(notes["H"] == Rows{{3, 3, 5, 10, 8, 1, 8, 7, 1, 4},
                           {7, 9, 5, 4, 6, 10, 10, 2, 2, 10},
                           {9, 5, 5, 6, 10, 1, 7, 10, 4, 3}});
  CHECK(notes["c"] == Rows{{8, 1, 8, 9, 6, 1, 0}, {0, 8, 1, 8, 9, 6, 1}});
  CHECK(notes["G"] == Rows{{9, 10, 2, 7, 3, 1, 5, 4, 9, 9},
                           {10, 8, 2, 5, 5, 10, 9, 9, 7, 6},
                           {5, 2, 2, 2, 1, 1, 3, 1, 3, 4},
                           {8, 6, 2, 3, 9, 10, 1, 5, 6, 10},
                           {4, 7, 2, 10, 4, 1, 4, 3, 1, 3},
                           {2, 10, 2, 4, 3, 10, 5, 4, 2, 2},
                           {1, 8, 2, 6, 5, 1, 9, 9, 4, 5}});
}

TEST_CASE("Appendix B", "[models]") {
  auto notes = replay_example("appendix-b.conf", "augmented", {{3, 1, 6, 2, 6}, {10, 4, 8, 7, 9}});
  CHECK(notes["M"] == Rows{{2, 1, 4, 7, 9, 1, 10, 5, 4, 3},
                           {6, 5, 3, 5, 3, 6, 10, 6, 10, 6},
                           {7, 3, 5, 2, 1, 3, 10, 5, 3, 1},
                           {10, 4, 1, 3, 4, 7, 10, 6, 2, 2},
                           {8, 9, 9, 10, 5, 9, 10, 5, 5, 4}});
  CHECK(notes["G"] == Rows{{7, 10, 7, 7, 9, 1, 10, 0, 10, 10},
                           {4, 2, 0, 9, 7, 6, 6, 0, 8, 7},
                           {7, 2, 6, 7, 10, 2, 9, 4, 8, 4},
                           {8, 10, 10, 3, 7, 2, 5, 6, 4, 7},
                           {1, 1, 3, 2, 0, 2, 8, 5, 3, 3},
                           {7, 2, 9, 6, 9, 5, 5, 8, 6, 9},
                           {7, 10, 8, 7, 3, 2, 5, 10, 6, 3}});
  for (const auto& [model, possible] : {std::pair("I", 73), {"dense", 246}, {"II", 252}}) {
    const auto reports = examine_supports(Query(Matrix(Field::of(11), notes["G"])), Model::named(model),
                                          {10, 5, 2, 11}, Budget::unlimited());
    CHECK(std::ranges::count(reports, 2U, &SupportReport::subcode_dimension) == 252);
    CHECK(std::ranges::count(reports, true, &SupportReport::possible) == possible);
  }
}

}  // namespace jplt::test
