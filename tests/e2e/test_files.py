"""Tables and matrices as other tools write them: each is read rightly, or the user is told."""

import json
import random
import shlex
from fractions import Fraction

from support import Case, rows_of

PLAIN = ["72", "41", "-5"]


class Files(Case):
    def run_on(self, table, support="u,v", matrix="[[10,1]]", more="", status=0):
        self.write("X.csv", table.encode())
        self.write("V.txt", matrix.encode())
        done = self.jplt(f"simulate --protocol augmented --data X.csv --support {shlex.quote(support)} "
                         f"--coefficients V.txt --format csv {more}", status)
        return [cell for row in rows_of(done.stdout) for cell in row.values()], done.stderr

    def gives(self, expected, phrase, *arguments, **options):
        with self.subTest(arguments=arguments):
            z, said = self.run_on(*arguments, **options)
            self.assertEqual(z, expected)
            self.assertIn(phrase, said)

    def fails(self, phrase, *arguments, **options):
        with self.subTest(arguments=arguments):
            self.assertIn(phrase, self.run_on(*arguments, status=2, **options)[1])


class Tables(Files):
    def test_delimiters_and_padding(self):
        for table in ["u|v\n7|2\n4|1\n0|-5\n", "u|v\n7,0|2\n4,0|1\n0,0|-5\n", "u,v,,,,\n7,2,,,,\n4,1,,,,\n0,-5,,,,\n",
                      "| u | v |\n|--:|---|\n| 7 | 2 |\n| 4 | 1 |\n| 0 | -5 |\n",
                      "```csv\nu,v\n7,2\n4,1\n0,-5\n```\n", "u,v,tags\n7,2,x|y\n4,1,x|y\n0,-5,y|z\n"]:
            self.gives(PLAIN, "", table)

    def test_titles_and_comments_leave_notes(self):
        rows = "7,2\n4,1\n0,-5\n"
        self.gives(PLAIN, "row 1: 'Field trip' is taken for a title", "Field trip\nu,v\n" + rows)
        self.gives(PLAIN, "row 2: '# by Kim, in May' is taken for a comment", "#\n# by Kim, in May\nu,v\n" + rows)
        for title in ["From: lab, bench\n\n", "% lab, bench\n"]:
            self.gives(PLAIN, "is taken for a title", title + "u,v\n" + rows)
        self.gives(PLAIN, "row 5: a comment", "u,v\n" + rows + "# the end\n")
        self.gives(PLAIN, "row 2: '# u,v' is taken for the header", "# made, somehow\n# u,v\n" + rows)
        for header in ["# u v\n", "# u, v\n"]:
            self.gives(PLAIN, "taken for the header", header + rows.replace(",", " "))
        self.gives(PLAIN, "", "# of legs,v\n" + rows, "# of legs,v")
        self.gives(PLAIN, "", "#,u,v\n#1,7,2\n#2,4,1\n#3,0,-5\n")

    def test_a_code_for_missing_values_is_refused(self):
        self.fails("stand for other values", "# _FillValue: -9999\nu,v\n7,-9999\n4,1\n")

    def test_names_of_rows_shift_no_column(self):
        for table in [",u,v\n0,7,2\n1,4,1\n5,0,-5\n", '"u" "v"\n"8" 7 2\n"9" 4 1\n"12" 0 -5\n',
                      "   u  v\n0  7  2\n1  4  1\n2  0 -5\n", '"","u","v"\n"1",7,2\n"2",4,1\n"3",0,-5\n']:
            self.gives(PLAIN, "column 1 is taken for the names of the rows", table)
            self.fails("column 1 of X.csv holds the names of the rows", table, "1,2")
        self.gives(["7"], "", '"u"\n"1" 7\n', "u", "[[1]]")
        self.fails("row 2: expected 2 fields", "u,v\n7,5,2\n4,5,1\n")

    def test_a_header_of_numbers(self):
        self.gives(PLAIN, "taken for the header", "land,1990,1995\nA,7,2\nB,4,1\nC,0,-5\n", "1990,1995")
        self.gives(PLAIN, "0 is taken for a name", "0,1\n7.0,2.0\n4.0,1.0\n0.0,-5.0\n", "0,1")
        self.gives(PLAIN, "taken for the header", ",0,1\n8,7,2\n1,4,1\n2,0,-5\n", "0,1")
        self.gives(["1", *PLAIN], "if it is a header", "0,1\n7,2\n4,1\n0,-5\n", "1,2")
        self.gives(["1", "5.5", "10"], "taken for a sample", "0,1\n0.5,0.5\n1,0\n", "1,2")
        self.gives(["21895", "22015"], "taken for a sample", "A,1990,1995\nB,2001,2005\n", "2,3")
        self.fails("give --header yes", "id,400,450\nA,7,2\n", "400,450")
        self.gives(["72"], "", "id,400,450\nA,7,2\n", "400,450", more="--header yes")

    def test_the_support_is_not_half_names_and_half_numbers(self):
        self.gives(PLAIN, "all are taken for numbers of columns", "0,1,2\n7.0,9.0,2\n4.0,9.0,1\n0.0,9.0,-5\n", "1,3")
        self.fails("column 1 of X.csv holds the names of the rows", ",0,1\n0,7,2\n1,4,1\n", "1,2")
        self.gives(["72"], "'# run 1' is taken for a comment", "# run 1\n7 2\n", "1,2")

    def test_a_table_as_it_is_printed(self):
        self.gives(["72", "41"], "names of the rows", "   u  v\n0  7  2\n1  4  1\n")
        self.gives(["72", "41"], "'X =' is taken for a title", "X =\n\n 7 2\n 4 1\n", "1,2")
        self.fails("row 3: a table cannot have a common factor", "X =\n\n 1.0e+03 *\n\n 7 2\n 4 1\n", "1", "[[1]]")
        for table in ["[[7 2]\n [4 1]]\n", "[[ 1  2  3  4]\n [ 9 10 11 12]]\n", "[ 1 12  3 10]\n[ 5  6  7  8]\n",
                      "( 1.5, 2, 3, 4 )\n( 5, 6, 7, 8 )\n", "{ 1 2 3 }\n{ 4 5 6 }\n"]:
            self.fails("a table has no brackets", table, "2,3" if "3" in table else "1,2")
        self.gives(["72", "41"], "", 'u,v,at (m)\n7,2,"(1, 2)"\n4,1,[3]\n')

    def test_a_first_sample_with_no_values_is_not_taken_for_a_header(self):
        for mark in [".", "-", "None", "missing", "<LOD"]:
            self.fails(f"row 1: '{mark}' may be a name", f"Ada,{mark},{mark}\nBo,7,2\nCy,4,1\n", "2,3")
        self.gives(["72", "41"], "it repeats one word", "Ada,void,void\nBo,7,2\nCy,4,1\n", "2,3")
        self.gives(["72", "41"], "", "found,missing\n7,2\n4,1\n", "1,2")

    def test_the_bar_before_a_markdown_row_is_no_column(self):
        rows = "| 9 | 7 | 2 |\n| 8 | 4 | 1 |\n"
        self.gives(["72", "41"], "has 'u' = 7, 'v' = 2", "| a | u | v |\n|---|---|---|\n" + rows, "2,3")
        self.gives(["72", "41"], "has column 2 = 7, column 3 = 2", rows, "2,3")
        self.gives(["97", "84"], "", "| a | u | v |\n|---|---|---|\n" + rows, "1,2")
        self.gives(["72", "41"], "names of the rows", "|u|v\n0|7|2\n1|4|1\n", "2,3")

    def test_a_printed_name_with_a_space_shifts_no_column(self):
        for table in ["   u  v  my col\n0  7  2       9\n1  4  1       9\n",
                      "    u v my col\nAda 7 2      9\nBo  4 1      9\n"]:
            self.fails("row 1: no name stands above the first column", table)
        for table in ["u  v  my col\n0  7  2       9\n1  4  1       9\n",
                      "who      u  v  my col\nMouse 1  7  2       9\nMouse 2  4  1       9\n"]:
            self.fails("row 1: its names do not stand above the columns", table)
        self.gives(["7002", "41"], "", "who   u v\nAda 700 2\nBo    4 1\n")
        self.gives(["7002", "41"], "", "  u  v\n700  2\n  4  1\n")

    def test_a_table_that_was_cut_short_is_refused(self):
        self.fails("not all there", "u,v\n7,2\n4,1\n# ... with 8 more rows\n")

    def test_a_first_sample_is_kept(self):
        for row in ["Inf,-Inf", "#DIV/0!,#DIV/0!"]:
            self.fails("row 1, column 1", row + "\n4,1\n", "1,2")
        self.gives(["41"], "it has no word, but is taken for the header", "1/2,5%\n4,1\n", "1,2")
        self.gives(PLAIN, "taken for a sample", "Li,7,2,B12\nMo,4,1,88\nNu,0,-5,C7\n", "2,3")
        self.gives(["7", "4"], "", "p,7,,,\nq,4,1,1,1\n", "2", "[[1]]")
        self.gives(["NA", "41"], "", "p,NA,NA\nq,4,1\n", "2,3")
        for cell in ["inf", "#NUM!", "near 7"]:
            self.fails("row 1, column 1", cell + ",2\n4,1\n", "1,2")

    def test_the_last_rows(self):
        table = "who,u,v\nA,7,2\nB,4,1\nC,0,-5\n"
        self.gives(PLAIN, "row 5: it holds the totals", table + "TOTAL:,11,-2\n")
        self.gives(PLAIN, "row 5: it holds the totals", "n,u,v\n1,7,2\n2,4,1\n3,0,-5\nSumme,11,-2\n")
        self.gives([*PLAIN, "33"], "row 5: it is read as a sample", table + "Total,3,3\n")
        for label in ["Median", "Std Dev", "count", "North Total"]:
            self.gives([*PLAIN, "33"], "row 5: it is read as a sample", f"{table}{label},3,3\n")
        self.gives(PLAIN, "row 5: it holds the totals", table.replace("B,", "Max,") + "Total,11,-2\n")
        self.gives(["72", "41", "10", "41"], "equals the mean", "u,v\n7,2\n4,1\n1,0\n\n4,1\n")
        self.gives(["72", "41", "10", "NA", "41"], "equals the mean", "u,v\n7,2\n4,1\n1,0\n,\n4,1\n")
        self.gives([*PLAIN, "108"], "equals the total", table + ",11,-2\n")
        self.gives(PLAIN, "row 5: it has only delimiters", table + ",,\n")
        self.gives([*PLAIN, "NA"], "1 sample has a missing value", table + "NA,NA,NA\n")

    def test_ditto_marks_join_no_samples(self):
        for table in ['u,v,note\n7,2,ok\n4,1,"\n0,5,"\n', 'at,u,v\nOslo,7,2\n",4,1\n",0,5\n',
                      '| u | v | note |\n| 7 | 2 | ok |\n| 4 | 1 | " |\n| 0 | 5 | " |\n']:
            self.fails("row 3: a quote joins it to the next line", table)
        self.gives(["72", "41"], "row 2: a quoted field goes on", 'u,v,note\n7,2,"one,\ntwo"\n4,1,ok\n')

    def test_a_header_that_is_repeated_is_no_sample(self):
        self.fails("row 4: it repeats the header", "at,2019,2020\nA,7,2\nB,4,1\nat,2019,2020\nC,0,5\n", "2019,2020")
        self.fails("row 3: it repeats the header", ",0,1\n0,1.5,2.0\n,0,1\n0,5.0,6.0\n", "0,1")
        self.gives(["72", "22210"], "equals the header", "2019,2020\n7,2\n2019,2020\n", "2019,2020")

    def test_quoted_numbers_beside_a_corner_are_a_header(self):
        self.gives(["72", "41"], "names of the rows", '"","1","2"\n"1",7,2\n"2",4,1\n', "1,2")

    def test_a_remark_that_turns_the_table_or_defines_a_code(self):
        for remark in ["one sample per column", "each row is a message", "-999 = not measured"]:
            self.fails("may say that", f"# {remark}\nu,v\n7,2\n4,1\n")
        self.gives(["72", "41"], "taken for a comment", "# one sample per row\nu,v\n7,2\n4,1\n")

    def test_a_second_row_of_the_header(self):
        for table in [",a,a\n,1,2\nid,,\nx,5,6\n", ",a,b\n,0,1\n0,1.5,2.5\n1,3.5,4.5\n"]:
            self.fails("row 2: it alone has no label", table, "2,3")
        self.gives(["22210", "72"], "row 2: it has years", "at,u,v\nYear,2019,2020\nx,7,2\n")

    def test_a_label_with_no_values_is_named(self):
        self.gives(["72", "NA"], "row 3: it has a label and no values", "n,u,v\nx,7,2\nSource: survey,,\n")

    def test_a_markdown_rule_of_single_dashes(self):
        for rule in ["|-|-|", "| - | - |", "|:-|-:|"]:
            self.gives(["72", "41"], "", f"|u|v|\n{rule}\n|7|2|\n|4|1|\n", matrix=f"|u|v|\n{rule}\n|10|1|\n")

    def test_one_column(self):
        one = dict(support="u", matrix="[[2]]")
        self.gives(["8", "NA", "2"], "row 3: a blank line is taken for a missing value", "u\n4\n\n1\n\n", **one)
        self.gives(["8", "2"], "a blank line is passed over", "u\n\n4\n\n1\n", **one)
        self.gives(["8", "NA"], "", 'u\n4\n""\n', **one)
        self.fails("one column with decimal commas", "u\n4,5\n1,25\n", **one)
        self.gives(["9", "2.5"], "", "u\n4,5\n1,25\n", more="--header yes", **one)
        self.gives(["9", "2", "7"], "decimal commas", "u\n4,5\n1\n3,5\n", **one)
        self.gives(["8", "2", "7"], "decimal commas", "u\n4\n1\n3,5\n", **one)

    def test_thousands(self):
        self.fails("row 2, column 1: '7.100' may have a thousands separator", "u;v;w\n7.100;2;1.000,5\n4.250;1;7\n")
        self.fails("thousands separator", 'u,v,w\n7.100,2,"1.000.000"\n')
        self.gives(["73", "9001"], "if that is a thousands separator", "u,v\n7.100,2\n900,1\n")
        self.assertNotIn("thousands", self.run_on("u,v\n7.125,2\n0.5,1\n")[1])

    def test_thousands_are_judged_column_by_column(self):
        self.fails("'7,100' may have a decimal mark or a thousands", 'u\tv\tw\n7,100\t2\t3,7\n')
        self.fails("'7.100' may have a decimal mark or a thousands", "u;v\n7.100;2\n4.250;1\n")
        self.gives(["73.5"], "", "u;v\n7,100;2,5\n")

    def test_remarks_that_could_change_the_numbers(self):
        rows = "u,v\n7,2\n4,1\n0,-5\n"
        for remark, phrase in [("# transposed", "another order"), ("# missing = -5", "stand for other values"),
                               ("# scale 0.01", "scaled"), ("# name: X\n# type: sparse matrix", "Octave's type")]:
            self.fails(phrase, f"{remark}\n{rows}")
            self.fails(phrase, f"{rows}{remark}\n")
        for remark in ["# Young's modulus, range 3-9 GPa", "Station 42 at 51.2 N", "# mod 3"]:
            self.gives(PLAIN, "is taken for a", f"{remark}\n{rows}")
        self.fails("row 1: it names GF(7), but q is 11", "# over GF(7)\nu,v\n1,2\n", more="-q 11")
        self.fails("Conway", "# modulus x^3 + x^2 + 1\nu,v\n1,2\n", matrix="[[1,2]]", more="-q 8")
        self.fails("row 1: 'p,7'", "p,7\nq,4,1,1,1\nr,3,1,1,1\n", "2", "[[1]]")
        for mark in ["# ", "#", "%"]:
            self.fails("row 3: it starts as a comment does", f"n,u,v\n1,7,2\n{mark}2,9,9\n3,4,1\n")

    def test_what_r_writes(self):
        self.gives(["72", "41"], "taken for the header", '"1","2"\n7,2\n4,1\n', "1,2")
        self.gives(["72", "41"], "names of the rows", '"u"\t"v"\t"w"\n"1"\t7\t2\t\n"2"\t4\t1\t5\n')
        self.gives(["72", "41"], "", "u,v\n7,2,\n4,1,\n")

    def test_a_missing_z(self):
        self.write("X.csv", "u,v\nNA,1\n")
        words = "simulate --protocol grs --data X.csv --support u --coefficients [[1]] --format "
        self.assertEqual(self.jplt(words + "csv").stdout, "z1\r\nNA\r\n")
        self.assertEqual(json.loads(self.jplt(words + "json").stdout), [{"z1": None}])


class Matrices(Files):
    TABLE = "u,v,w\n7,2,0\n4,1,0\n0,-5,1\n"

    def test_fractions_signs_and_factors(self):
        for matrix in ["20/2,3/3", "-[[-10, \u22121]]", "0.5 * [[20, 2]]",
                       r"\frac{1}{4}\begin{pmatrix}40&4\end{pmatrix}"]:
            self.gives(PLAIN, "", self.TABLE, matrix=matrix)
        self.gives(["4"], "", "u,v\n4,-2\n", matrix="[[1/2,-1]]", more="-q 7")
        self.fails("row 1, column 2: '1/0' divides by zero", self.TABLE, matrix="1,1/0")
        self.fails("not an element of GF(9)", "u,v\n1,1\n", matrix="[[1,-1]]", more="-q 9")
        self.fails("multiply it in", "u,v\n1,1\n", matrix="2*[[1,1]]", more="-q 9")

    def test_a_list_of_entries_and_their_places_is_refused(self):
        for header in ["# i j value", "# row, column, value", "Var1,Var2,Freq"]:
            self.fails("row 1: this lists the entries", self.TABLE, "u,v,w", f"{header}\n1,1,5\n2,2,7\n")
        self.gives(["72", "41", "-5"], "", self.TABLE, "u,v,w", "Var1,Var2,Var3\n10,1,0\n")

    def test_commas_in_round_brackets_may_be_decimal_marks(self):
        self.fails("may part entries, or be decimal marks", self.TABLE, matrix="(0,5; 1,5)")

    def test_a_title_names_the_field_in_a_word(self):
        for title in ["# ternary", "Ternary generator matrix"]:
            self.fails("it names GF(3), but q is 5", "u,v\n1,1\n", matrix=f"{title}\n1,2\n", more="-q 5")
        self.gives(["5", "3", "5"], "", self.TABLE, matrix="# ternary weights\n1,-1\n")

    def test_julia_prints_a_transpose_as_it_stands(self):
        for view in ["adjoint", "transpose"]:
            title = f"{view}(::Matrix{{Int64}}) with eltype Int64:"
            self.gives(PLAIN, "", self.TABLE, matrix=f"1\u00d72 {title}\n 10  1\n")
            self.fails("row 1", self.TABLE, matrix=f"2\u00d71 {title}\n 10  1\n")

    def test_a_wrapped_vector_is_one_row(self):
        self.gives(["72", "41", "95"], "one row that was wrapped", self.TABLE, "u,v,w", "[ 10.   1.\n 100.]")

    def test_whole_numbers_that_other_tools_take_as_residues(self):
        table = "u,v\n0,1\n"
        for matrix in ["matrix(GF(8), [[1,3]])", "[[1,3]] * One(GF(8))", "KMatrixSpace(GF(8),1,2) ! [1,3]"]:
            self.fails("row 1, column 2: Sage, Magma and GAP take 3 modulo 2", table, matrix=matrix, more="-q 8")
        for matrix in ["matrix(Zmod(8), [[1,1]])", "[[1,3]] mod 8"]:
            self.fails("the integers modulo 8, which are not GF(8)", table, matrix=matrix, more="-q 8")
        self.gives(["1"], "", table, matrix="matrix(GF(8), [[1,1]])", more="-q 8")
        self.gives(["3"], "", table, matrix="GF([[1,3]], order=2^3)", more="-q 8")
        self.gives(["3"], "", table, matrix="matrix(Zmod(7), [[1,3]])", more="-q 7")

    def test_a_header_must_agree_with_the_support(self):
        for matrix in ["U,v\n10,1\n", ",p,q\nfirst,10,1\n"]:
            self.gives(PLAIN, "taken for a header", self.TABLE, matrix=matrix)
        self.gives(PLAIN, "", "V1,V2,V3\n0,7,2\n0,4,1\n0,0,-5\n", "V2,V3", "V1,V2\n10,1\n")
        for support in ["u,v", "1,2"]:
            self.fails("its header has the order v,u", self.TABLE, support, "v,u\n1,10\n")
        self.fails("its header has the order", self.TABLE, matrix="# v u\n1 10\n")
        self.fails("its header has 'w' where --support has 'v'", self.TABLE, matrix="u,w\n10,1\n")
        self.fails("transpose it", self.TABLE, matrix=",PC1,PC2\nu,1,2\nv,3,4\n")
        self.fails("its header has the order", "n,2001,2002\nA,1,2\n", "2001,2002", "2002,2001\n1,10\n")
        self.fails("column 'w' is named twice", self.TABLE, "w,3")

    def test_the_field_is_named_and_checked(self):
        self.fails("it names GF(5), but q is 7", "u,v\n1,1\n", matrix="GF([[1, 2]], order=5)", more="-q 7")
        self.fails("it names GF(5), but no q", "u,v\n1,1\n", matrix="matrix(GF(5), [[1, 2]])")
        self.gives(["3"], "Conway polynomial x^3 + x + 1", "u,v\n1,1\n", matrix="[[1,2]]", more="-q 8")
        cell = "-K 3 -D 2 -L 1 -q 9"
        for words, status in [(f"verify --protocol direct {cell}", 1),
                              (f"posterior --query [[1,2,0]] --model I {cell}", 0),
                              (f"simulate --protocol grs {cell} --transcript", 0)]:
            done = self.jplt(words, status)
            self.assertIn("x^2 + 2x + 2", " ".join((done.stdout + done.stderr).split()))

    def test_every_command_says_what_it_read(self):
        self.gives(PLAIN, "read X.csv as 3 samples of 3 messages, below a header\n"
                   "jplt: the first sample has 'u' = 7, 'v' = 2\n"
                   "jplt: read V.txt as a matrix of 1 row and 2 columns, times 1/2:\n  20  2\n",
                   self.TABLE, matrix="[20 2] / 2")
        said = self.jplt("simulate --protocol pir -K 3 -q 5 --support 1,2 --coefficients [[1,2],[3,4]]").stderr
        self.assertIn("read --coefficients as a matrix of 2 rows and 2 columns:\n  1 2\n  3 4\n", said)
        asked = "posterior --model II -D 1 -L 1 -q 2 --query G.csv"
        for query, words in [("1,0\n\n[]\n\n0,1\n", "2 rows and 2 columns, in 3 blocks:\n  1 0\n\n  []\n\n  0 1\n"),
                             ("1,0\n" * 17, "17 rows and 2 columns\n")]:
            self.write("G.csv", query)
            self.assertIn("read G.csv as a matrix of " + words, self.jplt(asked).stderr)
        self.write("G.csv", "# server 2\n1,0\n")
        self.assertIn("read G.csv, server 2, as a matrix of 1 row and 2 columns:\n  1 0\n",
                      self.jplt(asked + " --protocol shares --servers 2").stderr)
        self.write("G.csv", "# over GF(3)\n# server 2\n1,0\n")
        self.refused(asked + " --protocol shares --servers 2", "row 1: it names GF(3), but q is 2")

    def test_v_is_one_matrix(self):
        for matrix in ["1,0,0\n0,1,0\n\n0,0,1\n", "[[1,0,0]]\n\n[[0,1,0]]"]:
            self.fails("a second matrix or block starts here", self.TABLE, "u,v,w", matrix)
        for matrix in ["10,1\n\n0,1\n", "[10 1]\n\n[0 1]\n"]:
            self.gives(["72", "2"], "", "u,v\n7,2\n", matrix=matrix)

    def test_a_first_row_that_may_be_a_header(self):
        table = "u,v,w\n7,2,1\n"
        self.gives(["4", "10"], "row 1: it is read as entries; if it is a header of column numbers, as pandas writes, "
                   "leave it out", table, "u,v,w", "0,1,2\n1,1,1\n")
        self.gives(["4", "10"], "row 1: it is read as entries", "0,1,2\n7.0,2.0,1.0\n", "0,1,2", "0,1,2\n1,1,1\n")
        self.fails("say so with -L 2", table, "u,v", "0,1\n0.5,0.5\n")
        self.gives(["4", "10"], "", table, "u,v,w", "0,1,2\n1,1,1\n", more="-L 2")
        self.fails("row 1: it has the names in --support", "1,2\n7,2\n", "1,2", "1,2\n10,1\n", more="--header yes")
        self.fails("may be a header, or elements of GF(4)", "u,v\n1,1\n", matrix="w w2\n1 1\n", more="-q 4")
        self.gives(["3"], "", "u,v\n1,1\n", matrix="u v\n1 2\n", more="-q 4")

    def test_a_query_of_doubtful_shape(self):
        asked = "posterior --model II -D 1 -L 1 -q 5 --query G.csv"
        self.write("G.csv", "[1, 2,\n 3, 4]")
        self.refused(asked, "row 1: after this comma", "-K")
        for K, size in [(2, "2 rows and 2 columns"), (4, "1 row and 4 columns")]:
            self.assertIn(size, self.jplt(f"{asked} -K {K}").stderr)
        self.write("G.csv", "[1 2]\n\n[3 4]")
        self.refused(asked, "row 2: the blank lines may part blocks")
        self.write("G.csv", "0,1,2\n1,1,1\n")
        self.assertRegex(self.jplt(asked).stderr, "header of column numbers.*\n.*2 rows and 3 columns")

    def test_a_named_index_is_no_part_of_a_query(self):
        asked = "posterior --query G.csv --model I -D 2 -L 1 -q 7"
        self.write("G.csv", "Unnamed: 0,a,b,c\n0,1,0,2\n2,0,1,3\n")
        self.assertIn("2 rows and 3 columns:\n  1 0 2\n  0 1 3\n", self.jplt(asked, (0, 1)).stderr)
        self.write("G.csv", "row,a,b,c\n2,1,0,2\n4,0,1,3\n")
        self.assertIn("if it is an index of row numbers", self.jplt(asked, 2).stderr)

    def test_the_dash_of_a_list_is_no_sign(self):
        for matrix in ["V:\n- [10, 1]\n", "- 10, 1\n- 2, 3\n"]:
            self.fails("its dash may be a sign or the mark of a list", self.TABLE, matrix=matrix)

    def test_a_transcript_reads_back(self):
        words = "simulate --protocol grs -K 4 -D 2 -L 1 -q 7 --seed 1 --transcript --format latex --save-query G.csv"
        self.write("G.tex", "\\[ G =" + self.jplt(words).stdout.split("\\[ G =")[1].split("\\]")[0])
        asked = "posterior --model I -D 2 -L 1 -q 7 --query "
        self.assertEqual(self.rows(asked + "G.tex"), self.rows(asked + "G.csv"))

    def test_a_witness_keeps_its_empty_blocks(self):
        for body in ["random_basis([], demand.U, [])", "random_basis(demand.U if 1 in demand.W else [])"]:
            self.write("mine.py", f"from jplt import random_basis\ndef query(demand, coins):\n    return {body}\n")
            cell = "--protocol mine.py -D 2 -L 1 -q 2"
            verdict, = json.loads(self.jplt(f"verify {cell} -K 3 --witness w.csv --format json", 1).stdout)
            likely = verdict["privacy_witness"]["most_likely"]
            found = {row["support"]: row["posterior"] for row in self.rows(f"posterior {cell} --query w.csv")}
            self.assertEqual(found[" ".join(map(str, likely["support"]))], likely["posterior"])
        self.write("w.csv", "[](0x3)\n")
        self.assertEqual(max(row["posterior"] for row in self.rows(f"posterior {cell} --query w.csv")), "1")
        self.refused(f"posterior {cell} --query []", "-K")


class RealNumbers(Files):
    def test_seventeen_digits_run_by_default(self):
        draw = random.Random(3)
        X = [[draw.gauss(0, 10**(j % 5 - 2)) for j in range(40)] for _ in range(50)]
        V = [[draw.gauss(0, 1) for _ in range(40)] for _ in range(3)]
        texts = ["\n".join(" ".join(f"{x:.18e}" for x in row) for row in rows) for rows in (X, V)]
        support = ",".join(str(j + 1) for j in range(40))
        z, said = self.run_on(texts[0], support, texts[1])
        bound = Fraction(said.split("is within ")[1].split()[0])
        plain = [sum(Fraction(a) * Fraction(b) for a, b in zip(x, v)) for x in X for v in V]
        self.assertLessEqual(max(abs(Fraction(a) - b) for a, b in zip(z, plain, strict=True)), bound)
        self.assertLess(bound, 1e-5)
        self.assertIn("120 coefficients of V", said)
        self.fails("--exact: Z could overflow", texts[0], support, texts[1], more="--exact")

    def test_long_numbers_stay_exact_under_a_short_v(self):
        self.gives(["1007.000000000000001", "-3"], "3 parts", "u,v\n0.7000000000000001,1000\n-0.5,2\n", more="--exact")

    def test_a_third(self):
        z, said = self.run_on("u,v\n3,1\n", matrix="1/3,1/3")
        self.assertEqual(z, ["1.33333333333333"])
        self.assertIn("2 coefficients of V", said)


class Limits(Case):
    def test_large_files_are_refused_unread(self):
        for name, size, words in [("a.conf", 1, "verify --config"), ("b.csv", 64, "check"),
                                  ("p.json", 64, "verify --protocol"),
                                  ("G.csv", 64, "posterior --model I -D 1 -L 1 -q 2 --query")]:
            with open(self.folder / name, "w") as file:
                file.write("x\n")
                file.truncate(size * 2**20 + 1)
            self.refused(f"{words} {name}", f"{name}: it is larger than the limit of {size} MiB")

    def test_endless_rows_are_refused(self):
        self.write("b.csv", "K,D,L,q,download" + "," * 100000)
        self.refused("check b.csv", "row 1: it has more columns than the limit of 100000")
        self.write("G.csv", "1," * 4100000)
        self.refused("posterior --model I -D 1 -L 1 -q 2 --query G.csv", "the limit of 8,000,000 numbers")

    def test_json_has_no_number_that_a_double_would_round(self):
        for q, written in [(2**61 - 1, str(2**61 - 1)), (2**31 - 1, 2**31 - 1)]:
            done = self.jplt(f"verify --protocol pir -K 3 -D 3 -L 2 -q {q} --format json")
            self.assertEqual(json.loads(done.stdout)[0]["q"], written)
