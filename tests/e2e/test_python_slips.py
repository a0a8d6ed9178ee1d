"""Python protocols with an honest mistake: each gets its true figures or is refused, however it is run."""

import textwrap

from support import DATA, Case, python_with, rows_of

SLIPS = DATA / "slips"
CELL = "-K 2 -D 1 -L 1 -q 3 --threads 1"
# A protocol is listed unless it comes to a set or a code, and is then traced.
LISTED, TRACED = "pass", "len(demand.outside)"
CATCHERS = ["try:\n    {}\nexcept:\n    pass",
            "try:\n    {}\nfinally:\n    return everything",
            "with contextlib.suppress(BaseException):\n    {}",
            "try:\n    {}\nexcept:\n    coins.pick(2), demand.V, len(demand.inside)",
            "try:\n    {}\nexcept:\n    raise SystemExit(0)",
            "while True:\n    try:\n        {}\n        break\n    except:\n        pass",
            "while True:\n    try:\n        try:\n            {}\n        finally:\n            pass\n        break\n"
            "    except:\n        continue"]


class Slips(Case):
    def protocol(self, *lines):
        body = "\n".join(["everything = demand.field.identity(demand.K)", *lines, "return everything"])
        self.write("p.py", "import contextlib, jplt\ndef query(demand, coins):\n" + textwrap.indent(body, "    "))
        return "--protocol p.py"


class Samples(Slips):
    def words(self, case):
        arguments = next(row["arguments"] for row in rows_of((SLIPS / "index.csv").read_text()) if row["case"] == case)
        self.write("p.py", (SLIPS / case / "p.py").read_bytes())
        return arguments

    def expected(self, case):
        return rows_of((SLIPS / case / "expected.csv").read_text())

    def test_those_with_a_meaning(self):
        for case, status in ("fraction-mul", 1), ("element-add-minus-one-gf9", 0), ("abort-by-support", 1):
            self.assertEqual(rows_of(self.jplt(self.words(case), status).stdout), self.expected(case))
        self.assertEqual(rows_of(self.jplt(self.words("abort-swallowed"), 1).stdout)[0]["status"], "infeasible")

    def test_a_product_that_wraps_in_numpy(self):
        done = self.jplt(f"{self.words('pad-uint8-array')} --python {python_with('numpy')}", 1)
        self.assertEqual(rows_of(done.stdout), self.expected("pad-uint8-array"))

    def test_those_that_are_refused(self):
        for case, line, phrase in [("weights-dict", 2, "expected a list with a weight for each index"),
                                   ("ragged-transpose", 3, "row 2: expected 3 entries, as in row 1; found 2"),
                                   ("limit-caught", 3, "too many outcomes"),
                                   ("pad-type-after-set", 9, "treats a pad otherwise")]:
            self.refused(self.words(case), f'p.py", line {line}', phrase)


class Signals(Slips):
    def test_an_abort_or_a_rejection_stands(self):
        draw = "[coins.abort, coins.reject, int, int][coins.pick(4)]()"
        cases = [f"if demand.K == {K}:\n" + textwrap.indent(catcher.format(draw), "    ")
                 for K, catcher in enumerate(CATCHERS, 1)]
        for start in LISTED, TRACED:
            rows = self.rows(f"verify {self.protocol(start, *cases)} -K 1..{len(cases)} -D 1 -q 2 --threads 1", 1)
            self.assertEqual([row["abort_probability"] for row in rows], ["1/3"] * len(cases), start)

    def test_in_a_real_run(self):
        for catcher in CATCHERS:
            words = f"simulate {self.protocol(catcher.format('demand.V, coins.abort()'))} -K 2 -D 1 -L 1 -q 3 --seed 1"
            self.assertIn("1 aborted", self.jplt(words, 1).stderr)
            self.protocol(catcher.format("demand.field.add(0.5, 1)"))
            self.assertIn("expected an element", self.jplt(words, 2).stderr)

    def test_a_limit_stands(self):
        for catcher in CATCHERS:
            self.refused(f"verify {self.protocol(catcher.format('coins.pick(2**32 + 1)'))} {CELL}", "too many outcomes")
        for start in LISTED, TRACED:
            for draw, phrase in [("coins.pick(2**64)", "too many outcomes"),
                                 ("[coins.pick(1) for _ in range(5000)]", "too many draws"),
                                 ("(again := lambda: coins.pick(1) or again())()", "too many draws"),
                                 ("coins.mds_columns(jplt.Field(2**61 - 1), [[1], [1]], 1)", "too many outcomes")]:
                self.refused(f"verify {self.protocol(start, CATCHERS[0].format(draw))} {CELL}", phrase, 'p.py", line 6')

    def test_the_error_of_a_subset_may_be_caught(self):
        self.protocol("try:\n    coins.subset(demand.inside, 2)\nexcept ValueError:\n    return demand.code")
        self.assertEqual(self.rows(f"verify --protocol p.py {CELL}", 1)[0]["guess_probability"], "1")

    def test_a_loop_with_no_way_out_is_refused(self):
        inner = "def again():\n" + textwrap.indent(CATCHERS[5].format("coins.abort()"), "    ")
        self.refused(f"verify {self.protocol(inner, CATCHERS[5].format('again()'))} {CELL}", "keeps catching",
                     'p.py", line 7')


class NoEffect(Slips):
    def test_a_change_to_a_copy_that_is_then_lost(self):
        for name, change in [("U", "demand.U[0][:] = [1, 1]"), ("U", "demand.U.append([1, 1])"),
                             ("U", "demand.U[0][demand.others[0]] += coins.pads(demand.field, 1)[0]"),
                             ("U", "for row in demand.U: row[demand.others[0]] = 1"),
                             ("U", "for i, row in enumerate(demand.U): row[demand.others[0]] = 1"),
                             ("U", "fill = lambda G: G.append([1, 1]); fill(demand.U)"),
                             ("support", "last = demand.support.pop()"), ("support", "del demand.support[0]"),
                             ("others", "demand.others.remove(coins.pick(demand.others))")]:
            for start in LISTED, TRACED:
                self.refused(f"verify {self.protocol(start, change, f'demand.{name}')} {CELL}", 'p.py", line 6',
                             f"demand.{name} was changed in place")

    def test_a_copy_may_be_changed_where_nothing_is_lost(self):
        for change in ["G = demand.U; G[0][:] = [1, 1]", "G, rest = demand.U, demand.others; G.append(rest.pop())",
                       "G = demand.U + everything; G[0][:] = [1, 1]", "last = demand.support.pop()",
                       "print(demand.U); demand.others.sort()"]:
            row, = self.rows(f"verify {self.protocol(change, 'demand.others', 'return demand.U')} {CELL}", 1)
            self.assertEqual([row["guess_probability"], row["recoverability"], row["download"]], ["1", "holds", "1"])

    def test_a_method_that_is_not_called(self):
        for name, line in [("is_mds", "if not demand.code.is_mds: return demand.code"),
                           ("support", "if demand.code.support == demand.inside: return demand.code"),
                           ("support", "if demand.inside != demand.code.support: return demand.code"),
                           ("dual", "if demand.code.dual == demand.code: return demand.code"),
                           ("rows", "if demand.code.rows == [[1]]: return demand.code"),
                           ("space", "if demand.inside.space == demand.code: return demand.code"),
                           ("abort", "if demand.W == [1]: coins.abort"), ("reject", "if coins.pick(2): coins.reject")]:
            self.refused(f"verify {self.protocol(line)} {CELL}", 'p.py", line 4', f"expected a call, `{name}()`")

    def test_a_comparison_that_is_always_false(self):
        for test, kind in [("demand.W == (1,)", "tuple"), ("{0} != demand.support", "set"),
                           ("demand.others in [(0,), (1,)]", "tuple"), ("demand.support == range(1)", "range")]:
            for start in LISTED, TRACED:
                self.refused(f"verify {self.protocol(start, f'if {test}: return demand.U')} {CELL}", 'p.py", line 5',
                             f"never equals a {kind}")
        leaks = self.protocol("if demand.W == [1] and [0] == demand.support != 0: return demand.U")
        self.assertEqual(self.rows(f"verify {leaks} {CELL}", 1)[0]["joint_privacy"], "fails")

    def test_a_method_may_be_called_later(self):
        self.protocol("stop, test = coins.abort, demand.code.is_mds",
                      "if stop and test() and jplt.Code.is_mds(demand.code) and coins.pick(3) == 0: stop()")
        self.assertEqual(self.rows(f"verify --protocol p.py {CELL}", 1)[0]["abort_probability"], "1/3")

    def test_weights_in_a_dict_of_strings(self):
        self.protocol("coins.pick({0: '1/3', 1: '2/3'})")
        self.refused(f"verify --protocol p.py {CELL}", 'p.py", line 4', "For weights use coins.weighted")
        self.protocol("if coins.pick({0: 'heads', 1: 'tails'}): coins.abort()")
        self.assertEqual(self.rows(f"verify --protocol p.py {CELL}", 1)[0]["abort_probability"], "1/2")


class Symmetries(Slips):
    def test_a_read_breaks_the_same_however_it_is_run(self):
        for read, kept in [("demand.W", "basis"), ("demand.others", "basis"), ("demand.V", "")]:
            for start in LISTED, TRACED:
                words = f"verify {self.protocol(start, read)} {CELL} --engine reduced"
                self.assertEqual(self.rows(words)[0]["symmetries"], kept)
        row, = self.rows(f"verify {self.protocol(TRACED, 'if 0 in demand.support: coins.abort()')} -K 7 -D 6 -L 3 -q 3",
                         1)
        self.assertEqual([row["abort_probability"], row["guess_probability"]], ["6/7", "2/7"])

    def test_pads_are_tried_as_integers_on_every_path(self):
        for start in LISTED, TRACED:
            self.protocol(start, "h, = coins.pads(demand.field, 1)",
                          "if coins.pick(100) == 77 and demand.W == [2] and type(h) is int: coins.abort()")
            self.refused(f"verify --protocol p.py {CELL}", "treats a pad otherwise")

    def test_an_array_of_pads_that_would_wrap(self):
        self.protocol("import numpy", "h = numpy.array(coins.pads(demand.field, 2))",
                      "return everything + [h * 2**62 * 4 % demand.q]")
        self.refused(f"verify --protocol p.py {CELL} --python {python_with('numpy')}", "treats a pad otherwise")

    def test_the_truth_of_a_code(self):
        self.protocol("if demand.code and demand.code != [] and demand.code != 0: return demand.messages.space()")
        row, = self.rows(f"verify --protocol p.py {CELL} --engine reduced")
        self.assertIn("relabelling", row["symmetries"])
        for test in "demand.code & demand.outside.space()", "demand.code.shorten(demand.known) == 0":
            self.refused(f"verify {self.protocol(f'if {test}: coins.abort()')} {CELL}", 'p.py", line 4', "zero code")

    def test_draws_in_a_field_of_another_order(self):
        for start in LISTED, TRACED:
            self.protocol(start, "if coins.mds_columns(jplt.Field(5), [[1]], 1) == [[4]]: coins.abort()",
                          "if coins.mds_columns(demand.field, [[1]], 1) == [[2]]: coins.abort()")
            self.assertEqual(self.rows(f"verify --protocol p.py {CELL}", 1)[0]["abort_probability"], "5/8")
