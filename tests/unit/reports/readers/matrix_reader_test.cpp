#include "reports/readers/matrix_reader.hpp"
#include "tests/unit/support.hpp"

namespace jplt::test {
namespace {

NumberRows numbers_in(const std::string& text) { return read_number_rows(Lines::of_text(text, "V.csv")); }

/// Each block in brackets, after the factors.
std::string matrix_in(const std::string& text) {
  const NumberRows matrix = numbers_in(text);
  std::vector<std::string> blocks(matrix.blocks);
  for (const auto& row : matrix.rows) {
    std::string& block = blocks.at(row.block);
    for (std::size_t j = 0; j < row.entries.size(); ++j)
      block += (j > 0 ? " " : block.empty() ? "" : "; ") + row.entries[j];
  }
  std::string flat;
  for (const std::string& factor : matrix.factors) flat += factor + " * ";
  for (const std::string& block : blocks) flat += '[' + block + ']';
  return flat;
}

void check_all(const std::string& expected, std::initializer_list<const char*> texts) {
  for (const char* text : texts) {
    CAPTURE(text);
    std::string found;
    CHECK(error_of([&] { found = matrix_in(text); }).empty());
    CHECK(found == expected);
  }
}

std::string notes_on(const std::string& text) {
  std::string all;
  for (const std::string& note : numbers_in(text).notes) all += note + '\n';
  return all;
}

}  // namespace

TEST_CASE("a matrix reads the same however it was saved", "[files]") {
  check_all("[1 2; 3 4]",
            {"1,2\n3,4\n", "1;2\r\n3;4", "1\t2\r3\t4\r", " 1   2\n 3 \t4\n\n",
             "\xef\xbb\xbf\"1\" , \"2\"\n3, 4\n", "[[1,2],[3,4]]", "[[1 2]\n [3 4]]", "[1 2]\n[3 4]\n",
             "[1 2; 3 4]", "V = array([[1, 2],\n [3, 4]])", "My matrix, of 2026\n\n1,2\n3,4\n",
             "a,b\n1,2\n3,4", "sep=;\n1;2;\n3;4;\n", "Weights [kg]\n1 2\n3 4\n", "Weights 2026\n1,2\n3,4\n",
             "1|2\n3|4\n", "| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | 4 |\n", "# made today\n1,2\n3,4\n"});
  CHECK(matrix_in("0,5;-1,25\n") == "[0.5 -1.25]");
  CHECK(matrix_in("1\n2\n") == "[1; 2]");
}

TEST_CASE("a matrix can be pasted from where it was made", "[files]") {
  const char* expected = "[5 0 -2; 0 7 10]";
  SECTION("Python") {
    check_all(expected,
              {"array([[ 5,  0, -2],\n       [ 0,  7, 10]], dtype=int8)",
               "Out[12]: \narray([[5, 0, -2],\n       [0, 7, 10]])",
               "In [3]: f([[1],\n   ...: [2]])\nOut[3]: [[5, 0, -2], [0, 7, 10]]",
               "Out[3]: [[5, 0, -2], [0, 7, 10]]",
               "In [4]: G\nOut[4]: \nmatrix([[5, 0, -2],\n [0, 7, 10]])",
               ">>> G\n[[5, 0, -2], [0, 7, 10]]\n>>>",
               "G = np.array([[5, 0, -2],  # first\n [0, 7, 10]], dtype=np.int64)",
               "[[np.int64(5), np.int32(0), np.int64(-2)], [np.uint8(0), np.int64(7), np.int64(10)]]",
               "GF([[ 5, 0, -2],\n    [0, 7, 10]], order=11)",
               "Matrix([\n[5, 0, -2],\n[0, 7, 10]])",
               "((5, 0, -2), (0, 7, 10))",
               "[(5, 0, -2), (0, 7, 10)]",
               "tensor([[5, 0, -2],\n [0, 7, 10]])",
               "[array([5, 0, -2]), array([0, 7, 10])]",
               "[[ 5  0\n  -2]\n [ 0  7\n  10]]",
               ",0,1,2\n0,5,0,-2\n1,0,7,10\n",
               ",a,b,c\n0,5,0,-2\n1,0,7,10\n",
               "   0  1   2\n0  5  0  -2\n1  0  7  10\n",
               "     a  b   c\nPC1  5  0  -2\nPC2  0  7  10\n",
               "Out[7]:\n   a  b   c\n0  5  0  -2\n1  0  7  10\n"});
  }
  SECTION("R") {
    check_all(expected,
              {"     [,1] [,2] [,3]\n[1,]    5    0   -2\n[2,]    0    7   10\n",
               "> G\n     [,1] [,2]\n[1,]    5    0\n[2,]    0    7\n     [,3]\n[1,]   -2\n[2,]   10\n",
               "     a b  c\n[1,] 5 0 -2\n[2,] 0 7 10\n", "  V1 V2 V3\n1  5  0 -2\n2  0  7 10\n",
               "\"V1\" \"V2\" \"V3\"\n\"1\" 5 0 -2\n\"2\" 0 7 10\n",
               "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",5,0,-2\n\"2\",0,7,10\n",
               "\"\";\"a\";\"b\";\"c\"\n\"r\";5;0;-2\n\"s\";0;7;10\n",
               "\"a\"\t\"b\"\t\"c\"\n\"1\"\t5\t0\t-2\n\"2\"\t0\t7\t10\n"});
  }
  SECTION("computer algebra") {
    check_all(
        expected,
        {"sage: matrix([[5,0,-2],[0,7,10]])\n[ 5  0 -2]\n[ 0  7 10]", "sage: matrix([[5,0,-2],\n [0,7,10]])",
         "sage: G\n[ 5  0 -2]\n[ 0  7 10]", "[ 5  0|-2]\n[-----+--]\n[ 0  7|10]",
         "matrix(GF(11), 2, 3, [5,0,-2, 0,7,10])", "Matrix(GF(11), [[5,0,-2],[0,7,10]])",
         "matrix(ZZ, 2, [5,0,-2,0,7,10])", "G := Matrix(GF(11), 2, 3, [5,0,-2, 0,7,10]);",
         "[3, 2, 2] Linear Code over GF(11)\nGenerator matrix:\n[ 5  0 -2]\n[ 0  7 10]\n",
         "gap> Display(G);\n  5  . -2\n  .  7 10\n", "[ [   5,   0,  -2 ],\n  [   0,   7,  10 ] ]",
         "{{5, 0, -2}, {0, 7, 10}}", "Out[2]= {{5, 0, -2}, {0, 7, 10}}",
         "Out[2]//MatrixForm=\n5\t0\t-2\n0\t7\t10\n", "%1 = \n[5 0 -2]\n[0 7 10]\n"});
  }
  SECTION("MATLAB, Octave and Julia") {
    check_all(expected,
              {"G =\n\n     5     0    -2\n     0     7    10\n\n", "G = [5, 0, -2; 0, 7, 10];",
               "G = [5 0 -2\n     0 7 10];", "G = [5 0 ...\n -2; 0 7 10]",
               ">> G\n\nG =\n\n  Columns 1 through 2\n\n  5  0\n  0  7\n\n  Column 3\n\n  -2\n  10\n\n>> ",
               "G =\n\n Columns 1 and 2:\n\n  5  0\n  0  7\n\n Column 3:\n\n  -2\n  10\n",
               "G =\n\n  2\u00d73 int8 matrix\n\n   5   0  -2\n   0   7  10\n",
               "2\u00d73 Matrix{Int64}:\n 5  0  -2\n 0  7  10\n"});
  }
  SECTION("LaTeX") {
    check_all(
        expected,
        {"\\begin{bmatrix} 5 & 0 & -2 \\\\ 0 & 7 & 10 \\end{bmatrix}",
         "\\[ \\mathbf{G} = \\begin{pmatrix}\n5 & 0 & \u22122\\\\\n0 & 7 & 10\\\\\n\\end{pmatrix}. \\]",
         "$G = \\left[\\begin{array}{rr|r}\n5 & 0 & -2 \\\\ \\hline\n0 & 7 & 10\n\\end{array}\\right]$",
         "\\begin{align}\n\\mathrm{{G}} =\n\\begin{matrix}5&0&-2\\\\[2pt]0&7&10\\end{matrix},\\end{align}",
         "5 & 0 & -2 \\\\\n0 & 7 & 10\n"});
  }
}

TEST_CASE("a matrix can be pasted as it was typed, or with its decoration", "[files]") {
  check_all(
      "[5 0 -2; 0 7 10]",
      {"V,,\n,,\n5,0,-2\n0,7,10\n", "GF11([[5,0,-2],[0,7,10]])",
       ">>> G = np.array([[5, 0, -2],\n...       [0, 7, 10]])",
       "sage: matrix([[5, 0, -2],\n....:   [0, 7, 10]])", "G := Matrix(GF(11), 3, [5,0,-2, 0,7,10]);",
       "G := KMatrixSpace(GF(11), 2, 3) ! [5,0,-2,\n 0,7,10];", "MatrixSpace(GF(11), 2, 3)([5,0,-2, 0,7,10])",
       "G := [[5,0,-2],[0,7,10]] * Z(11)^0;;", "[[5,0,-2],[0,7,10]] * One(GF(11))",
       "ZmodnZ matrix:\n[ [ 5, 0, -2 ],\n [ 0, 7, 10 ] ]\nmodulo 65537",
       "{{5, 0, -2}, {0, 7, 10}} // MatrixForm",
       "\\begin{bmatrix}5&\\color{blue}{0}&\\textcolor{red}{-2}\\\\0&7&10\\end{bmatrix}"});
  check_all("[1.5 2.5e-3]", {"{{1.5`, 2.5`20.*^-3}}", "\\begin{matrix}1.5&2.5 \\cdot 10^{-3}\\end{matrix}"});
  for (const char* frame :
       {"     left  right\npc\nPC1  1  2\nPC2  3  4\n",
        "\\begin{tabular}{lrr}\n\\toprule\n & left & right \\\\\n\\midrule\n0 & 1 & 2 \\\\\n"
        "1 & 3 & 4 \\\\\n\\bottomrule\n\\end{tabular}\n"}) {
    check_all("[1 2; 3 4]", {frame});
    CHECK(numbers_in(frame).header == TextRow{"left", "right"});
  }
}

TEST_CASE("a vector that was wrapped is one row", "[files]") {
  check_all("[1 2 3 4]",
            {"array([1, 2,\n       3, 4])", "GF([1, 2, 3,\n    4], order=5)", "[1] 1 2\n[3] 3 4\n"});
  NumberRows printed = numbers_in("[1 2\n 3 4]");
  CHECK(!join_wrapped_row(printed, 2));
  REQUIRE(join_wrapped_row(printed, 4));
  CHECK(printed.rows.size() == 1);
  CHECK(printed.rows[0].entries == TextRow{"1", "2", "3", "4"});
  for (const char* text : {"[1 2; 3 4]", "[[1,2],\n[3,4]]", "[1 2]\n[3 4]", "1 2\n3 4", "[1\n2\n3\n4]",
                           "matrix(2, 2, [1,2,3,4])"}) {
    CAPTURE(text);
    NumberRows rows = numbers_in(text);
    CHECK(!join_wrapped_row(rows, 4));
  }
}

TEST_CASE("fractions, signs and factors are part of a matrix", "[files]") {
  check_all("[1/2 -1/3; 1 -1]", {"1/2,-1/3\n1,-1\n", "1/2 \u22121/3\n1 \u22121\n", "[[1/2, -1/3], [1, -1]]",
                                 "[[Fraction(1, 2), Fraction(-1, 3)], [1, -1]]",
                                 "\\begin{bmatrix}\\frac{1}{2} & -\\frac13 \\\\ 1 & -1\\end{bmatrix}"});
  check_all("1/2 * [1 1; 1 -1]",
            {"1/2 * [[1,1],[1,-1]]", "np.array([[1,1],[1,-1]]) / 2", "V = (1/2)*[1 1; 1 -1]",
             "V = \\frac{1}{2}\n\\begin{bmatrix}1&1\\\\1&-1\\end{bmatrix}"});
  check_all("-1 * [1 2]", {"-[[1,2]]", "V = -np.array([[1, 2]])", "\u2212[1 2]"});
  CHECK(matrix_in("V =\n\n   1.0e+03 *\n\n    1.5000    0.0020\n") == "1.0e3 * [1.5000 0.0020]");
}

TEST_CASE("a query has blocks, which may have no rows", "[files]") {
  check_all("[1 2][3 4]", {"1,2\n\n3,4\n", "[[[1,2]],[[3,4]]]", "[1 2]\n\n[3 4]"});
  check_all("[][1 2][]", {"[]\n\n1,2\n\n[]\n", "[](0x2)\n\n1,2\n\n[](0x2)\n", "[[],[[1,2]],[]]"});
  check_all("[]", {"[]", "[](0x2)", "array([], shape=(0, 2), dtype=int64)"});
  for (const char* text : {"[](0x12)", "[] (0x12)", "array([], shape=(0, 12), dtype=int64)"})
    CHECK(numbers_in(text).stated_width == 12);
}

TEST_CASE("the field that a matrix names is found", "[files]") {
  for (const char* text :
       {"matrix(GF(8), [[1,2]])", "GF([[1, 2]], order=2^3)", "matrix(GF(2**3, 'a'), [[1,2]])",
        "[2, 1] Linear Code over GF(2^3)\n[1 2]", "# over GF(8)\n1,2\n", "GF8([[1,2]])", "[[1,0]] * Z(8)^0",
        "\\begin{bmatrix}1&2\\end{bmatrix} \\in \\mathbb{F}_{8}^{1 \\times 2}"}) {
    CAPTURE(text);
    CHECK(numbers_in(text).fields.at(0).order == 8);
  }
  CHECK(numbers_in("F_2,F_3\n1,2\n").fields.empty());
}

TEST_CASE("what is passed over in a matrix leaves a note", "[files]") {
  CHECK(notes_on("1,2\n3,4\n").empty());
  CHECK(notes_on("My weights\n1,2,3\n") == "V.csv, row 1: 'My weights' is taken for a title\n");
  CHECK(notes_on("a,b\n1,2\n") == "V.csv, row 1: 'a,b' is taken for a header\n");
  CHECK(mentions(notes_on("0,1,2\n4,5,7\n"),
                 "row 1: it is read as entries; if it is a header of column numbers"));
  CHECK(mentions(notes_on("0,1,2\n0.5,1.0,7.25\n"), "row 1: '0,1,2' is taken for a header"));
  CHECK(mentions(notes_on("0,5,5\n1,6,7\n2,8,9\n"), "if it is an index of row numbers"));
  CHECK(mentions(notes_on("1,2,\n3,4,\n"), "empty columns at its right"));
  CHECK(mentions(notes_on("1.250;7\n980;8\n"), "thousands separator"));
}

TEST_CASE("what is wrong or ambiguous in a matrix is named, with its place", "[files]") {
  const auto error = [](const std::string& text) { return error_of([&] { matrix_in(text); }); };
  CHECK(error("1,2\n3,x\n") == "V.csv, row 2, column 2: expected a number, found 'x'");
  CHECK(error("l,2\n3,4\n") == "V.csv, row 1, column 1: expected a number, found 'l'");
  CHECK(error("1,,2\n") == "V.csv, row 1, column 2: the entry is missing");
  CHECK(mentions(error("\"1,234\",2\n"),
                 "row 1, column 1: '1,234' may have a decimal mark or a thousands separator"));
  CHECK(mentions(error("1,\"2\n3,4\n"), "row 1, column 2: a quote is opened and never closed"));
  CHECK(mentions(error("[[1,2],[3,4]"), "never closed"));
  CHECK(error("\n") == "V.csv: it holds no matrix");
  CHECK(mentions(error("## [1,] 1 2\n"), "a line that starts with # or % is a comment"));
  CHECK(mentions(error("02-Jan,03-Jan\n1,1\n"), "row 1, column 1: '02-Jan' is a date"));
  CHECK(mentions(error("V <- rbind(c(1,2), c(3,4))"), "R's c(...) is not read"));
  for (const char* text : {"a a^2\n1 1\n",
                           "x,x\n1,1\n",
                           "-a,b\n1,1\n",
                           "sqrt(2),sqrt(3)\n1,1\n",
                           "\u00bd,\u00bc\n1,1\n",
                           "NA,NA\n1,1\n",
                           "inf,nan\n1,1\n",
                           "50%,25%\n1,1\n",
                           "1+2i 3\n1 1\n",
                           "[[1, ..., 2]]",
                           "[[1,2],[3,4]].T",
                           "[1 2; 3 4]'",
                           "transpose([[1,2],[3,4]])",
                           "1/sqrt(2) * [[1,1]]",
                           "A @ [[1,2]]",
                           "V^T = [[1,2]]",
                           "pi/2,pi/4\n1,1\n",
                           "[[1,2]] + 1",
                           "[[1,2]] * Z(7)",
                           "[[1,2]] * Z(7)^2",
                           "[[1,2]] // Transpose",
                           "MatrixSpace(GF(5), 2, 2)([1,2,3])",
                           "Infinity,a\n1,1\n",
                           "[1 - 2]",
                           "matrix(c(1,2,3,4), nrow=2)",
                           "[[Z(5)^0, Z(5)]]",
                           "\\begin{bmatrix}1&2\\end{bmatrix}^T",
                           "matrix(GF(5), 2, 2, [1,2,3])",
                           "2\n[[1,2]]",
                           "%%MatrixMarket matrix array real general\n1 1\n5\n"}) {
    CAPTURE(text);
    CHECK(mentions(error(text), "V.csv, row 1"));
  }
  CHECK(mentions(error(std::string(100000, '[')), "nested"));
}

}  // namespace jplt::test
