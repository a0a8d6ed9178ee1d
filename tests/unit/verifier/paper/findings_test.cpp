// The findings page, from small tables that are made up to trip each of its statements.
#include "verifier/paper/findings.hpp"

#include <fmt/format.h>

#include "reports/text.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

GridResult made_up(const std::string& command, const std::string& name, const std::string& header,
                   const std::vector<std::string>& rows) {
  GridResult result{command, "grids/" + name + ".conf", name + ".csv", {}};
  for (const std::string& column : split(header, ',')) result.table.columns.push_back({column});
  for (const std::string& row : rows) {
    TextRow& cells = result.table.rows.emplace_back(split(row, ','));
    std::ranges::replace(cells, std::string("_"), std::string());
  }
  return result;
}

GridResult made_up_runs(const std::string& name, const std::vector<std::string>& rows) {
  return made_up("verify", name,
                 "protocol,model,view,K,D,L,q,status,joint_privacy,recoverability,converse,abort_probability,"
                 "leak_bits,rate",
                 rows);
}

std::string page_of(const std::vector<GridResult>& results) {
  return write_findings(results).at("findings.md");
}

std::string line_with(const std::string& page, const std::string& words) {
  const std::size_t at = page.find(words);
  REQUIRE(at != std::string::npos);
  const std::size_t start = page.rfind('\n', at) + 1;
  return page.substr(start, page.find('\n', at) - start);
}

}  // namespace

TEST_CASE("a claim counts trivial and undecided cells apart, and can fail", "[judging]") {
  std::vector<GridResult> results{
      made_up_runs("a", {"augmented,II,code,3,2,1,3,decided,holds,holds,tight,0,0,1/2",
                         "augmented,II,code,3,3,1,3,decided,holds,holds,tight,0,0,1",
                         "augmented,II,code,3,2,2,3,decided,holds,holds,tight,0,0,2/3",
                         "augmented,II,code,4,2,1,5,undecided,_,_,_,_,_,_",
                         "augmented,I,code,3,2,1,5,decided,fails,holds,tight,0,0.5,1/2"})};
  CHECK(mentions(line_with(page_of(results), "| Lemma 6"),
                 "| stands; 1 undecided | 1 of 1 | 2 of 2 | 3 | [a](a.csv) |"));
  results.push_back(made_up_runs("b c", {"augmented,II,code,4,2,1,5,decided,fails,holds,tight,0,0.5,1/3"}));
  CHECK(mentions(line_with(page_of(results), "| Lemma 6"),
                 "| **fails**, first at (4,2,1,5) | 1 of 2 | 2 of 2 | 4 | [a](a.csv), [b c](b%20c.csv) |"));
}

TEST_CASE("what was not checked is said to be so", "[judging]") {
  const std::string page =
      page_of({made_up_runs("a", {"mds,I,code,3,3,1,3,decided,holds,holds,tight,0,0,1"})});
  CHECK(mentions(line_with(page, "| Lemmas 1 and 4"), "| not checked |"));
  CHECK(mentions(line_with(page, "| Lemma 5"), "| not checked |"));
  CHECK(
      mentions(line_with(page, "| Lemma 3: it recovers"), "| checked in trivial cells only | – | 1 of 1 |"));
  CHECK_FALSE(mentions(page, "| stands"));
}

TEST_CASE("Theorem 1 counts each (K,D,L) once", "[judging]") {
  const std::string page =
      page_of({made_up("optimize", "a", "model,K,D,L,q,download,attains_capacity,status",
                       {"I,4,3,1,2,4,no,decided", "I,4,3,1,3,2,yes,decided", "I,4,3,1,4,2,yes,decided",
                        "I,4,3,1,5,_,_,undecided", "I,4,4,1,2,1,yes,decided", "I,4,4,1,3,1,yes,decided",
                        "I,5,4,2,2,_,_,empty", "I,5,4,2,3,5,no,decided"})});
  CHECK(mentions(line_with(page, "| Theorem 1"),
                 "contradicts nothing, first at (5,4,2,3) | 1 of 2 | 1 of 1 |"));
  CHECK(mentions(page, "| (4,3,1) | 2 | 4 | 2 | 2 | ? |\n| (5,4,2) | 3 | – | 5 |  |  |\n"));
}

TEST_CASE("the converse stands in a cell only if there is a V, and every dimension was decided",
          "[judging]") {
  const std::string page = page_of({made_up(
      "converse", "a", "model,K,D,L,q,dimension,serving,proof",
      {"I,5,4,2,2,3,0,holds", "I,5,4,2,4,2,0,holds", "I,5,4,2,4,3,162,holds", "I,5,3,1,4,3,162,holds",
       "I,6,5,2,5,2,0,holds", "I,6,5,2,5,3,_,undecided", "II,4,3,1,2,1,1,fails", "II,4,3,1,2,2,35,holds"})});
  CHECK(mentions(line_with(page, "| Lemma 2"), "| stands; 1 undecided | 2 of 2 | – | 5 |"));
  CHECK(mentions(line_with(page, "| Proposition 1"), "| stands; 1 undecided | 1 of 1 |"));
  CHECK(mentions(line_with(page, "| Lemma 5"), "| **fails**, first at (4,3,1,2) | 0 of 1 |"));
}

TEST_CASE("a field too small for mds is no objection to the paper, and each mark has its own meaning",
          "[judging]") {
  const std::string page = page_of({made_up_runs(
      "a",
      {"mds,I,code,7,6,3,7,decided,holds,holds,tight,0,0,3/4",
       "mds,I,code,7,6,3,9,decided,fails,fails,tight,2/147,0.25,3/4",
       "mds,I,code,7,6,3,11,decided,holds,holds,tight,0,0,3/4", "mds,I,code,7,6,3,13,undecided,_,_,_,_,_,_",
       "mds,I,code,12,6,3,9,infeasible,_,_,_,1,_,_", "mds,I,code,12,6,3,11,decided,fails,_,_,_,_,_",
       "mds,I,code,12,6,3,13,decided,fails,fails,tight,1/2,0.5,1/3",
       "mds,I,code,12,6,3,16,decided,fails,fails,tight,1/2,0.125,1/3"})});
  CHECK(mentions(line_with(page, "| Lemma 3: the Specialized MDS"), "| stands; 1 undecided | 2 of 2 |"));
  CHECK_FALSE(mentions(page, "The main finding"));
  CHECK(mentions(page, "| (7,6,3) | 4 | 0.25† | 0 | ? |  |\n| (12,6,3) | 9 | – | leaks | 0.5† | 0.125† |\n"));
  CHECK(mentions(page, "(7,6,3) does at q = 9, and not at q = 7"));
}

TEST_CASE("a field is called the least only if all below it were decided", "[judging]") {
  const std::string page = page_of({made_up_runs(
      "a", {"mds,I,code,5,3,1,2,infeasible,_,_,_,1,_,_", "mds,I,code,5,3,1,3,infeasible,_,_,_,1,_,_",
            "mds,I,code,5,3,1,5,decided,holds,holds,tight,0,0,1/3"})});
  CHECK(mentions(page, "| (5,3,1) | 2 | none up to 3 | none up to 3 | 2, 3 |"));
  CHECK(mentions(page, "| [a](a.csv) | mds | I | 5 | 3 | 1 | 2, 3, 5 | 3 | 0 | 0 |"));
}

TEST_CASE("both PLC-based schemes are reported, and neither as a claim of the paper", "[judging]") {
  const std::string page =
      page_of({made_up_runs("a", {"plc,II,code,3,2,2,3,decided,fails,holds,slack,0,0.1,1/2",
                                  "plc-one-mask,II,code,3,2,2,3,decided,holds,holds,slack,0,0,1/3"})});
  CHECK(mentions(line_with(page, "| plc | one for each"), "| 1 of 1 | – | 0 of 1 | (3,2,2,3) |"));
  CHECK(mentions(line_with(page, "| plc-one-mask | one for all"), "| 0 of 1 | – | 1 of 1 | none |"));
  CHECK_FALSE(mentions(page, "**fails**"));
}

TEST_CASE("a large grid is described as it is, and its map has every K", "[judging]") {
  std::vector<std::string> rows;
  for (const Shape& s : all_shapes(12, {2, 3, 4, 5, 7, 8, 9, 13, 17})) {
    const bool first = rows.empty();
    rows.push_back(
        fmt::format("mds,I,code,{},{},{},{},{}", s.K, s.D, s.L, s.q,
                    first ? "decided,fails,fails,tight,1/2,0.5,1" : "decided,holds,holds,tight,0,0,1"));
  }
  const Pages pages = write_findings({made_up_runs("a", rows)});
  CHECK(mentions(pages.at("findings.md"),
                 "| [a](a.csv) | mds | I | 1..12 | all | all | 2..9, 13, 17 | 1980 | 1296 | 0 |"));
  CHECK(mentions(pages.at("verdict-map.svg"), "K=5 D=2 L=1 q="));
  CHECK(mentions(pages.at("verdict-map.svg"), "K=12 D=11 L=10 q="));
}

}  // namespace jplt::test
