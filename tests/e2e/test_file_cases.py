"""Runs each case of tests/data/files. tests/data/README.md has the rules."""

import shutil
from fractions import Fraction

from support import DATA, Case, rows_of


def cells_of(text):
    return [{name: "" if cell == "NA" else cell for name, cell in row.items()} for row in rows_of(text)]


class FileCases(Case):
    def check(self, rule, words, arguments):
        done = self.jplt(arguments, 2 if rule == "refuse" else (0, 1))
        self.assertRegex(done.stderr + done.stdout, words or ".")
        if rule in ("refuse", "say"):
            return self.assertTrue(words)
        found, expected = cells_of(done.stdout), cells_of(self.read("expected.csv"))
        if rule == "same":
            return self.assertEqual(found, expected)
        self.assertEqual(rule, "close")
        for row, right in zip(found, expected, strict=True):
            self.assertEqual(list(row), list(right))
            for a, b in zip(map(Fraction, row.values()), map(Fraction, right.values())):
                self.assertLessEqual(abs(a - b), max(1, abs(b)) / 10**7)

    def test_every_case(self):
        cases = rows_of((DATA / "files/index.csv").read_text())
        self.assertCountEqual([case["case"] for case in cases], [path.name for path in DATA.glob("files/*/")
                                                                 if path.is_dir()])
        root = self.folder
        for case in cases:
            with self.subTest(case["case"]):
                self.folder = shutil.copytree(DATA / "files" / case["case"], root / case["case"])
                self.check(case["rule"], case["words"], case["arguments"])
