#include "reports/readers/matrix_reader.hpp"
#include "tests/unit/support.hpp"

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

}  // namespace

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

}  // namespace jplt::test
