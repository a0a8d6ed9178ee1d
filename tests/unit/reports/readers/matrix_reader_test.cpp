#include <filesystem>
#include <fstream>

#include "reports/chart.hpp"
#include "reports/escape.hpp"
#include "reports/readers/matrix_reader.hpp"
#include "reports/readers/records.hpp"
#include "simulator/external/subprocess.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/unit/support.hpp"
#include "verifier/input/fixed_point.hpp"
#include "verifier/input/ranges.hpp"
#include "verifier/results/resume.hpp"
#include "verifier/results/verdict_table.hpp"

namespace jplt::test {
namespace {

std::string matrix_in(const std::string& text) {
  std::string flat;
  for (const auto& row : read_number_rows(Lines::of_text(text, "V.csv")).rows) {
    flat += row.after_gap ? "||" : "|";
    for (const std::string& entry : row.entries) flat += entry + ' ';
  }
  return flat;
}

std::string bytes_of(const std::filesystem::path& file) {
  std::ostringstream text;
  text << std::ifstream(file, std::ios::binary).rdbuf();
  return text.str();
}

}  // namespace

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

TEST_CASE("a matrix reads the same however it was saved", "[files]") {
  for (const char* text :
       {"1,2\n3,4\n", "1;2\r\n3;4", "1\t2\r3\t4\r", " 1   2\n 3 \t4\n\n", "\xef\xbb\xbf\"1\" , \"2\"\n3, 4\n",
        "[[1,2],[3,4]]", "[[1 2]\n [3 4]]", "[1 2]\n[3 4]\n", "[1 2; 3 4]", "V = array([[1, 2],\n [3, 4]])",
        "My matrix, of 2026\n\n1,2\n3,4\n", "a,b\n1,2\n3,4", "sep=;\n1;2;\n3;4;\n",
        "Weights [kg]\n1 2\n3 4\n", "Weights 2026\n1,2\n3,4\n"}) {
    CAPTURE(text);
    CHECK(matrix_in(text) == "|1 2 |3 4 ");
  }
  CHECK(matrix_in("1,2\n\n3,4\n") == "|1 2 ||3 4 ");
  CHECK(matrix_in("[[[1,2]],[[3,4]]]") == "|1 2 ||3 4 ");
  CHECK(matrix_in("0,5;-1,25\n") == "|0.5 -1.25 ");
  CHECK(matrix_in("1\n2\n") == "|1 |2 ");
}

TEST_CASE("what is wrong or ambiguous in a matrix is named, with its place", "[files]") {
  const auto error = [](const char* text) { return error_of([&] { matrix_in(text); }); };
  CHECK(error("1,2\n3,x\n") == "V.csv, row 2, column 2: expected a number, found 'x'");
  CHECK(error("l,2\n3,4\n") == "V.csv, row 1, column 1: expected a number, found 'l'");
  CHECK(error("1,,2\n") == "V.csv, row 1, column 2: the entry is missing");
  CHECK(mentions(error("\"1,234\",2\n"),
                 "row 1, column 1: '1,234' may have a decimal mark or a thousands separator"));
  CHECK(mentions(error("1,\"2\n3,4\n"), "row 1, column 2: a quote is opened and never closed"));
  CHECK(mentions(error("[[1,2],[3,4]"), "never closed"));
  CHECK(error("\n") == "V.csv: it holds no matrix");
}

TEST_CASE("text stays text in every format", "[files]") {
  const std::string awkward = "=1+1, \"a\" | <b>&_x_ 50% $\\ {}";
  const Table table{{{"name"}, {"value", Kind::fraction}}, {{awkward, "-1/4"}}};
  Records records(Lines::of_text(render(table, Format::csv), "t.csv"));
  Record record;
  REQUIRE((records.next(record) && records.next(record)));
  CHECK(record.fields[0] == "'" + awkward);
  CHECK(unguarded(record.fields[0]) == awkward);
  CHECK(mentions(render(table, Format::md), R"(| =1+1, "a" \| &lt;b\>&amp;\_x\_ 50% \$\\ {} | -1/4 |)"));
  CHECK(mentions(render(table, Format::latex),
                 R"(\textbar{} \textless{}b\textgreater{}\&\_x\_ 50\% \$\textbackslash{} \{\} & -1/4 \\)"));
  CHECK(mentions(render(table, Format::json, Numbers::decimal), R"("value":-0.25)"));
  CHECK(xml_text("<a\x01\xff>") == "&lt;a \xef\xbf\xbd&gt;");
  CHECK_FALSE(mentions(bar_chart(awkward, awkward, awkward, {{awkward, 1, awkward}}, 0.5, awkward), "<b>"));
}

TEST_CASE("decimals pass through the field exactly", "[files]") {
  RandomCoins coins(13);
  const Field& f = decimal_field();
  for (int i = 0; i < 500; ++i) {
    std::array<std::string, 2> texts;
    for (std::string& text : texts)
      text = (coins.pick(2) == 0 ? "-" : "") + std::to_string(coins.pick(100000)) + "." +
             std::to_string(coins.pick(1000)) + "e-" + std::to_string(coins.pick(30));
    const Decimal a = parse_decimal(texts[0]).value();
    const Decimal b = parse_decimal(texts[1]).value();
    const int decimals = decimals_of(a) + decimals_of(b);
    REQUIRE(fits_decimal_field(magnitude_of(a) * magnitude_of(b), decimals));
    REQUIRE(Fraction::parse(decode_decimal(f.mul(encode_decimal(a), encode_decimal(b)), decimals)) ==
            *Fraction::parse(texts[0]) * *Fraction::parse(texts[1]));
  }
  CHECK_FALSE(fits_decimal_field(1.2e16, 2));
  CHECK(decode_decimal(encode_decimal(*parse_decimal("1e3")), 0) == "1000");
}

TEST_CASE("a command is split as a shell would, and nothing is expanded", "[files]") {
  CHECK(split_command(R"(a 'b c' "d \" e" f\ g '' $HOME ; *)") ==
        std::vector<std::string>{"a", "b c", "d \" e", "f g", "", "$HOME", ";", "*"});
  CHECK_THROWS_AS(split_command("a 'b"), InputError);
}

TEST_CASE("a verdict survives packing, and a resume file may be cut anywhere", "[files]") {
  const Verdict verdict = verify({builtin_protocol("mds"), {7, 6, 3, 9}});
  CHECK(pack_verdict(unpack_verdict(pack_verdict(verdict))) == pack_verdict(verdict));
  const std::string text = bytes_of(data_file("formats/resume-1.jsonl"));
  for (std::size_t size = 0; size <= text.size(); size += 1 + size / 40) {
    const ResumeRecords records(text.substr(0, size));
    REQUIRE(records.whole_bytes == text.substr(0, size).rfind('\n') + 1);
    REQUIRE(records.damaged_lines.empty());
  }
}

TEST_CASE("the cases that fuzzing kept are still handled", "[files]") {
  for (const auto& [name, target] : fuzz_targets()) {
    std::size_t cases = 0;
    for (const auto& file : std::filesystem::directory_iterator(JPLT_TESTS_DIR "/fuzz/cases/" + name)) {
      CAPTURE(file.path());
      CHECK_NOTHROW(run_target(target, bytes_of(file.path())));
      ++cases;
    }
    CHECK(cases > 0);
  }
}

}  // namespace jplt::test
