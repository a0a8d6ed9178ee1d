"""Protocols and set-ups that users bring, on which a verdict could be wrong or stale."""

import json
import os
import shutil

from support import DATA, EXAMPLES, Case

CELL = "-K 3 -D 2 -L 1 -q 3"
PROTOCOLS = DATA / "protocols"
PRIVATE, LEAKY = "ROWS = 3\n", "ROWS = 1\n"


class Verdicts(Case):
    def test_a_draw_of_columns_leaves_earlier_coins_alone(self):
        words = f"verify --protocol {PROTOCOLS}/time_share.py -D 2 -L 1 -q 2 -K "
        self.assertEqual(self.rows(words + "3")[0]["download"], "5/2")
        self.assertEqual(self.rows(words + "4", 1)[0]["abort_probability"], "1/2")

    def test_a_false_assumption(self):
        words = f"verify --protocol {PROTOCOLS}/off_by_one.py --assume basis,scaling,relabelling -L 1 "
        row = self.rows(words + "-K 4 -D 3 -q 3", 1)[0]
        self.assertEqual([row[name] for name in ("guess_probability", "download", "engine", "assumed")],
                         ["7/26", "101/52", "exhaustive", ""])
        for cell in ("-K 4 -D 3 -q 3 --engine reduced", "-K 5 -D 4 -q 5"):
            self.refused(words + cell, "does not have the symmetry 'relabelling'")

    def test_cached_randomness(self):
        self.refused(f"verify --protocol {PROTOCOLS}/cached.py {CELL} --threads 1", "two of its processes")
        self.write("own.py", """
            import json, os, sys
            bits = [[int(bit) for bit in f"{os.getpid():048b}"[i:i + 3]] for i in range(0, 48, 3)]
            for line in sys.stdin:
                print(json.dumps({"outcomes": [{"p": 1, "G": bits}]}), flush=True)
            """)
        self.refused(f"verify --command 'python3 own.py' {CELL} --threads 1", "two of its processes")

    def reply(self, text):
        self.write("own.py", f"import sys\nfor line in sys.stdin: print({text!r}, flush=True)")
        return f"verify --command 'python3 own.py' {CELL}"

    def test_the_exchange_reads_digits_exactly(self):
        G = json.dumps([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
        both = '{"outcomes":[{"p":%s,"abort":true},{"p":%s,"G":' + G + "}]}"
        row = self.rows(self.reply(both % ("0.5000000000000000000001", "4.999999999999999999999e-1")), 1)[0]
        self.assertEqual(row["abort_probability"], "5000000000000000000001/10000000000000000000000")
        self.refused(self.reply(both % ("0.5000000000000000000001", "0.5")), "not to 1")
        self.refused(self.reply('{"outcomes":[{"p":1,"G":[[1,0,0]],"G":%s}]}' % G), 'the key "G" appears twice')
        self.refused(self.reply('{"outcomes":[{"p":1,"G":[[1.0,0,0]]}]}'), "found 1.0")

    def test_too_many_outcomes_point_to_weighted(self):
        self.write("mine.py", "def query(demand, coins): return demand.U * (1 + (coins.pick(2**72) == 0))")
        self.refused(f"verify --protocol mine.py {CELL}", "too many outcomes", "coins.weighted")
        self.jplt(f"simulate --protocol mine.py {CELL}")

    def test_an_isolated_python(self):
        words = f"verify --protocol {EXAMPLES}/repaired.py {CELL}"
        self.jplt(words + " --python 'python3 -I'")
        self.jplt(words, env={**os.environ, "PYTHONSAFEPATH": "1"})


class Resume(Case):
    BODY = "    return random_basis((demand.U + demand.field.identity(3))[:4 if {} == 3 else 1])\n"

    def run_twice_and_change(self, words, change, reused, **options):
        """Returns what the run after the change says."""
        words += f" {CELL} --resume r"
        self.jplt(words)
        self.assertEqual("are taken from r" in self.jplt(words).stderr, reused)
        change()
        return self.jplt(words, 1, **options).stderr

    def protocol(self, start, rows):
        self.write("helper.py", PRIVATE)
        self.write("mine.py", f"from jplt import random_basis\n{start}\ndef query(demand, coins):\n"
                   + self.BODY.format(rows))
        (self.folder / "r").unlink(missing_ok=True)

    def test_whatever_loading_reads_is_part_of_the_version(self):
        for start in ["from \\\n  helper \\\n  import ROWS", "ROWS = __import__('hel' + 'per').ROWS",
                      "exec(open('helper.py').read())"]:
            self.protocol(start, "ROWS")
            said = self.run_twice_and_change("verify --protocol mine.py", lambda: self.write("helper.py", LEAKY), True)
            self.assertIn("changed. Those cells are computed again", said)
        self.protocol("import os\nROWS = int(os.environ.get('ROWS', 3))", "ROWS")
        self.run_twice_and_change("verify --protocol mine.py", lambda: None, True, env={**os.environ, "ROWS": "1"})

    def test_what_is_read_later_is_never_trusted(self):
        for start, rows, phrase in [("", "__import__('helper').ROWS", "helper.py while it runs"),
                                    ("import os\nexec(os.popen('cat helper.py').read())", "ROWS", "another program")]:
            self.protocol(start, rows)
            said = self.run_twice_and_change("verify --protocol mine.py", lambda: self.write("helper.py", LEAKY), False)
            self.assertIn(phrase, said)

    def test_a_program_is_reused_only_on_the_users_word(self):
        shutil.copy(EXAMPLES / "exchange.py", self.folder)
        words = f"verify --command 'timeout 60 python3 -m exchange' {CELL} --resume r"
        for _ in range(2):
            said = self.jplt(words).stderr
            self.assertIn("cannot know whether it has changed", said)
            self.assertNotIn("are taken", said)
        taken = ["are taken" in self.jplt(f"{words} --protocol-version {version}").stderr for version in "aab"]
        self.assertEqual(taken, [False, True, False])
