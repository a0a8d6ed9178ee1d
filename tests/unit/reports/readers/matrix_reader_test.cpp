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

void check_refused(const std::string& words, std::initializer_list<std::string> texts) {
  for (const std::string& text : texts) {
    const std::string error = error_of([&] { matrix_in(text); });
    CAPTURE(text, error);
    CHECK(error.starts_with("V.csv, row "));
    CHECK(mentions(error, words));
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
        "# [2,1,2]_8 code\n1,2", "G_gf8 = [1 2]", "# field size: 8\n1,2", "# jplt verify -K 2 -q 8\n1,2",
        "\\begin{bmatrix}1&2\\end{bmatrix} \\in \\mathbb{F}_{8}^{1 \\times 2}"}) {
    CAPTURE(text);
    CHECK(numbers_in(text).remarks.fields.at(0).order == 8);
  }
  CHECK(numbers_in("# ternary Golay code\n1,2\n").remarks.fields.at(0).order == 3);
  CHECK(numbers_in("G_mod8 = [1 2]").remarks.fields.at(0).is_ring);
  for (const char* text : {"# binary weights\n1,0", "# a non-binary code\n1,2", "# a binary field\n1,2"})
    CHECK(numbers_in(text).remarks.fields.empty());
  CHECK(numbers_in("F_2,F_3\n1,2\n").remarks.fields.empty());
}

TEST_CASE("what is passed over in a matrix leaves a note", "[files]") {
  CHECK(notes_on("1,2\n3,4\n").empty());
  CHECK(notes_on("My weights\n1,2,3\n") == "V.csv, row 1: 'My weights' is taken for a title\n");
  CHECK(notes_on("a,b\n1,2\n") == "V.csv, row 1: 'a,b' is taken for a header\n");
  CHECK(
      mentions(notes_on("0,1\n4,5\n"), "row 1: it is read as entries; if it is a header of column numbers"));
  CHECK(mentions(notes_on("0,1,2\n0.5,1.0,7.25\n"), "row 1: '0,1,2' is taken for a header"));
  CHECK(mentions(notes_on("0,5,5\n1,6,7\n2,8,9\n"), "if it is an index of row numbers"));
  CHECK(mentions(notes_on("0,1,2\n4,5,7\n"), "row 1: it is read as entries; if it is a header"));
  for (const char* text : {"2 2\n1 5\n4 1\n", "2 3  1 5 2 4 1 3\n"})
    CHECK(mentions(notes_on(text), "if it is the size of the matrix"));
  for (const char* text : {",a,Total\nr1,1,1\nr2,4,4\n", ",a,b\nr1,1,5\nr2,4,1\nSum,5,6\n"})
    CHECK(mentions(notes_on(text), "if it holds totals"));
  CHECK(mentions(notes_on("1,2,\n3,4,\n"), "empty columns at its right"));
  CHECK(mentions(notes_on("1.250,7\n980,8\n"), "thousands separator"));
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

TEST_CASE("text that is known to be harmless is passed over", "[files]") {
  const char* octave =
      "# Created by Octave 8.4.0, Thu Dec 24 18:54:59 2026 UTC <a@b>\n"
      "# name: G\n# type: matrix\n# rows: 2\n# columns: 3";
  for (const std::string lead :
       {octave, "# saved 2026-12-24 18:54:59 by Kim's script, run 3, seed=42", "# K=3 D=2 L=1 q=11",
        "# x1 x2 x3", "% 9 9 9", "Table 2. Generator matrix of the [3,2] code",
        "Generator matrix (2 x 3) over GF(11)", "Gr\u00f6\u00dfe und Gewicht",
        "Vector space of degree 3 and dimension 2 over Finite Field of size 11\nBasis matrix:",
        "julia> A'\n2\u00d73 Matrix{Int64}:", "G_1 =", "\"1\" \"2\" \"3\""})
    check_all("[5 0 2; 3 7 1]", {(lead + "\n5 0 2\n3 7 1\n").c_str()});
  check_all("[5 0 2; 3 7 1]",
            {"[5 0 2]\n[     ]\n[3 7 1]", "\n[5 0 2]\n\n[3 7 1]\n\n", "? G\n%2 = \n[5 0 2]\n\n[3 7 1]\n\n? ",
             "%1 = [5, 0, 2; 3, 7, 1]", "[[5 0 2]; [3 7 1]]", "[5,0,2],[3,7,1]", "q = 11; G = [5 0 2; 3 7 1]",
             "G = [5 0 2; % row 1\n 3 7 1]; % row 2",
             "tensor([[5,0,2],[3,7,1]], device='cuda:0', dtype=torch.int32)", "\"1\" 5 0 2\n\"2\" 3 7 1",
             "5,0,2\r\r\n3,7,1\r\r\n", "# first row\n5,0,2\n# second row\n3,7,1",
             "\\mathbf{G}_{1} &= \\begin{pmatrix}5&0&2\\\\3&7&1\\end{pmatrix} \\pmod{11}"});
}

TEST_CASE("ordinary comments and prompts do not stop a matrix", "[files]") {
  for (const std::string lead :
       {"# query for K=3, q=11", "# generated 2026-01-02T10:11:12Z by make_query.py",
        "# 2026-01-02 10:11:12.345+01:00", "# Generated on 02/01/2026 at 10:11", "# arXiv:2106.05220",
        "# Author: J. O'Neil <jo@example.edu>", "# -*- coding: utf-8 -*-", "# numpy 1.26.4",
        "# see https://example.org/codes?id=3", "# file: runs/3/G.csv", "# (3,2) code", "# 2 rows, 3 columns",
        "# shape: (2, 3)", "################", "#### Query", "# each column is a message", "# trial 3 of 10",
        "# jplt simulate --protocol grs -K 3 -D 2 -L 1 -q 11", "# input/output"})
    check_all("[5 0 2; 3 7 1]", {(lead + "\n5,0,2\n3,7,1\n").c_str()});
  check_all(
      "[5 0 2; 3 7 1]",
      {"sage: G\n[5 0 2]\n[3 7 1]\nsage: ", "julia> G\n2\u00d73 Matrix{Int64}:\n 5 0 2\n 3 7 1\n\njulia> \n",
       "octave:3> G\nG =\n\n 5 0 2\n 3 7 1\n\noctave:4> ", "\\\\ query\nG = [5,0,2;3,7,1]",
       "2-element Vector{Vector{Int64}}:\n [5, 0, 2]\n [3, 7, 1]"});
}

TEST_CASE("what only looks like an ordinary comment is refused", "[files]") {
  const auto check_comments = [](const char* words, std::initializer_list<const char*> comments) {
    for (const std::string comment : comments) check_refused(words, {"# " + comment + "\n5,0,2\n3,7,1\n"});
  };
  check_comments("may change the numbers",
                 {"p = 2003", "denominator 2048", "rows 10:11", "page 1 of 2", "G/d", "in 1.000.000"});
  check_comments("has '/'", {"G/np.pi"});
  check_comments("not the size", {"shape (3, 2)", "3 rows and 2 columns", "3-element Vector"});
  check_comments("not all there", {"runs/G_transposed.csv", "G_gf7_T", "identity part omitted", "truncated",
                                   "nonzero positions", "each column is a row"});
  check_comments("stand for other values", {"add one to each entry", "per mille", "opposite signs"});
  check_refused("expected a number", {"1\n########\n2\n", "#### 2\n3 4\n"});
  check_refused("expected column 1, found '[,4]'", {"     [,4] [,5]\n[1,]    5    0\n[2,]    3    7\n"});
}

TEST_CASE("text that could change a matrix is refused, as a comment and as a title", "[files]") {
  const auto check_leads = [](const char* words, std::initializer_list<const char*> leads) {
    for (const std::string lead : leads)
      check_refused(words, {"# " + lead + "\n5,0,2\n3,7,1\n", "[[5,0,2],[3,7,1]]  # " + lead,
                            lead + ":\n[5 0 2; 3 7 1]", lead + " =\n5 0 2\n3 7 1\n"});
  };
  check_leads("transposed",
              {"Transposed generator", "G.T", "stored by columns", "upper triangle", "type: range"});
  check_leads("scaled", {"weights in percent", "values times ten", "Common scale factor", "divided by two"});
  check_leads("Conway", {"Primitive polynomial", "irreducible_poly", "the AES field", "logs of the entries"});
  check_leads("may change the numbers",
              {"p = 7", "values x10", "all entries + 1", "G'", "-G", "G^{-1}", "inv(G)", "over F7",
               "over Z/7Z", "G\u1d40", "over \U0001d53d\u2087", "in 1/8ths"});
  check_leads("not the size that this line states", {"Generator matrix 3x2", "Generator matrix, 2 by 4"});
  check_refused("transposed", {"transposed matrix\n1 2\n3 4\n", "# transposed matrix\n1 2\n3 4\n"});
  check_refused("may change the numbers",
                {"c = 2; G = [1 2]", "G = \\alpha\n\\begin{pmatrix}1&2\\end{pmatrix}", "[[1,2]] mod 7 + 1"});
}

TEST_CASE("what tools read in different ways is refused by name", "[files]") {
  check_refused("block comment",
                {"#{\n9 9\n#}\n1 2", "1 2\n#=\n9 9\n=#", "/*\n[9 9]\n*/\n[1 2]", "(* old\n{9, 9} *)\n{1, 2}",
                 "\\begin{matrix}1&2\\\\\n\\begin{comment}\n9&9\n\\end{comment}\n\\end{matrix}"});
  check_refused("Octave's type", {"# name: A\n# type: diagonal matrix\n# rows: 2\n# columns: 2\n1\n2\n",
                                  "# name: A\n# type: int8 matrix\n# ndims: 2\n 1 2\n 3\n 4\n"});
  check_refused("second", {"# name: A\n# type: scalar\n1\n\n# name: B\n# type: scalar\n2\n",
                           "# A\n1 2\n# B\n3 4\n", "[[1,2]]\n[[3,4]]", "[1 2; 3 4]\n[5 6; 7 8]"});
  check_refused("side by side",
                {"[[1,2] [3,4]]", "[[1 2] [3 4]]", "[[1 2], [3 4]]", "[1 2] [3 4]", "[[1],[2];[3],[4]]"});
  check_refused("Julia", {"[1; 2;; 3; 4]"});
  check_refused("different shapes", {"Matrix([1,2,3])", "Matrix(GF(7), 3, [1,2,3,4,5,6])"});
  check_refused("may be a header",
                {"| 1 | 2 |\n|---|---|\n| 3 | 4 |", "\\begin{array}{ccc}1&2&3\\\\ \\hline 5&0&2\\end{array}",
                 "\\begin{tabular}{rr}\n0 & 1 \\\\\n\\midrule\n5 & 7 \\\\\n\\end{tabular}"});
  check_refused("row 1", {"?,2\n3,4\n", "? 2\n3 4\n", ">5,2\n3,4\n"});
  check_refused("sparse", {"i,j,x\n1,1,5\n2,2,7\n"});
  check_refused("thousands separator", {"1,000\n2,500\n", "1.250;7\n980;8\n", "52,000;7\n980;8\n"});
  check_refused("would change", {"array([[1.5, 2]], dtype=int)", "array([[1, 256]], dtype=uint8)",
                                 "array([[-1]], dtype=uint8)"});
  check_refused("not understood", {"2 - [1 2]", "A = [1 2]\nB = [3 4]", "array([[1,2]], dtype=bool)",
                                   "Matrix([[1,2],[3,4]], shape=symmetric)"});
  check_refused("expected a number", {"2 \\ [1 2]", "[uint8(300) 1]", "[1 $.1]"});
}

TEST_CASE("a size that the text leaves open is left to the command", "[files]") {
  for (const char* text : {"[1, 2,\n 3, 4]", "id,a,b\n1,5,0\n2,3,7\n", "  left right\n9 5 0\n4 3 7\n",
                           "left right\n1 5 0\n2 3 7\n", "alpha 1\nbeta 2\n", "1. 5 0\n2. 3 7\n"}) {
    CAPTURE(text);
    CHECK(!numbers_in(text).doubt_about_width.empty());
  }
  CHECK(numbers_in("Generator matrix\n1 0 2\n0 1 3\n").doubt_about_width.empty());
  CHECK(numbers_in("0,1,2\n4,5,7\n").doubt_about_height.empty());
  CHECK(mentions(numbers_in("0,1\n0.5,0.5\n").doubt_about_height,
                 "row 1: it may be no row; if it is a header of column numbers"));
  CHECK(mentions(numbers_in("[1 2]\n\n[3 4]").doubt_about_blocks, "PARI"));
}

}  // namespace jplt::test
