"""Protocols and set-ups that users bring, on which a verdict could be wrong or stale."""

import json
import os
import shutil
import subprocess
import sys

from support import DATA, EXAMPLES, ROOT, Case, python_with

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

    def test_a_sample_that_is_cut_gives_no_verdict(self):
        self.write("cut.py", "def query(demand, coins):\n    return coins.mds_code(demand.messages, 1)\n")
        words = "verify --protocol cut.py -K 3 -D 1 -q 3 --known 2"
        row, = self.rows(words + " --engine sample --samples 1000000000 --time-limit 1 --reply-timeout 60", 3)
        self.assertEqual([row[name] for name in ("status", "joint_privacy", "recoverability")], ["undecided", "", ""])
        self.assertEqual(self.rows(words)[0]["recoverability"], "holds")

    def test_cached_randomness(self):
        self.refused(f"verify --protocol {PROTOCOLS}/cached.py {CELL} --threads 1", "two of its processes")
        self.write("own.py", """
            import json, os, sys
            bits = [[int(bit) for bit in f"{os.getpid():048b}"[i:i + 3]] for i in range(0, 48, 3)]
            for line in sys.stdin:
                print(json.dumps({"outcomes": [{"p": 1, "G": bits}]}), flush=True)
            """)
        self.refused(f"verify --command 'python3 own.py' {CELL} --threads 1", "two of its processes")

    def test_state_from_the_first_demand_or_coin(self):
        whole, on_codes = "demand.field.identity(3)", "demand.messages.space()"
        for kept, same, other in [("demand.code.is_mds()", on_codes, "demand.code"),
                                  ("not demand.code.is_mds()", on_codes, "demand.code"),
                                  ("len(demand.messages) + coins.pick(40) != 29", on_codes, "demand.code"),
                                  ("not demand.field.is_mds(demand.V)", whole, "demand.U"),
                                  ("(demand.W, demand.V) != ([1, 3], [[2, 1]])", whole, "demand.U"),
                                  ("coins.pick(2) == 0", whole, "demand.U"),
                                  ("coins.pick(3) != 1", whole, "demand.U")]:
            self.write("mine.py", f"""
                CACHE = {{}}
                def query(demand, coins):
                    return {same} if CACHE.setdefault(demand.K, {kept}) else {other}
                """)
            self.refused(f"verify --protocol mine.py {CELL} --threads 1", "keep no state")

    def test_state_that_is_hidden_or_cannot_be_forked(self):
        for start in ["import builtins\nkept = lambda: vars(builtins)",
                      "held, cache = open(__file__), {}\nkept = lambda: cache",
                      "import threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()\n"
                      "cache = {}\nkept = lambda: cache"]:
            for value, status in ("demand.V[0]", 2), ("[0, 0]", 0):
                self.write("mine.py", f"{start}\ndef query(demand, coins):\n"
                           f"    return demand.field.identity(3) + [[0] + kept().setdefault('V', {value})]")
                said = self.jplt("verify --protocol mine.py -K 3 -D 2 -L 1 -q 2 --threads 1", status).stderr
                self.assertEqual("two of its processes" in said, status == 2)
        self.write("own.py", """
            import json, sys
            first = None
            for line in sys.stdin:
                first = first or json.loads(line)["V"][0]
                G = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0] + first]
                print(json.dumps({"outcomes": [{"p": 1, "G": G}]}), flush=True)
            """)
        self.refused(f"verify --command 'python3 own.py' {CELL} --threads 1", "two of its processes")

    def test_a_harmless_cache(self):
        self.write("mine.py", """
            import functools, random
            random.seed(1)
            @functools.cache
            def whole(field, K):
                return field.identity(K) + [[random.randrange(2) for _ in range(K)]]
            def query(demand, coins):
                return whole(demand.field, demand.K)
            """)
        self.jplt(f"verify --protocol mine.py {CELL}")

    def test_randomness_at_load_brings_twenty_processes(self):
        for draw, processes in ("random.Random(1).random()", 3), ("secrets.randbelow(2)", 22):
            self.write("mine.py", f"""
                import random, secrets
                print(file=open("started", "a"), flush=True)
                {draw}
                def query(demand, coins): return demand.messages.space()
                """)
            self.write("started", "")
            self.jplt(f"verify --protocol mine.py {CELL} --threads 1")
            self.assertEqual(len(self.read("started")), processes)

    def is_noticed(self, draw, python=sys.executable):
        self.write("mine.py", f"import os, random, time, uuid\n{draw}\ndef query(demand, coins): pass")
        reply = subprocess.check_output([python, "-B", ROOT / "python/serve_protocol.py", "mine.py"],
                                        input=b"{}\n", cwd=self.folder)
        return "drew_random_numbers" in json.loads(reply)

    def test_each_source_of_randomness_is_noticed(self):
        self.assertFalse(self.is_noticed("import logging, multiprocessing; logging.makeLogRecord({})"))
        for draw in ["os.urandom(1)", "random.SystemRandom().random()", "random.Random().random()", "uuid.uuid4()",
                     "time.time()", "os.getpid()", "open('/dev/urandom', 'rb').read(1)"]:
            self.assertTrue(self.is_noticed(draw), draw)

    def test_randomness_from_numpy_is_noticed(self):
        found = [self.is_noticed(f"import numpy; numpy.random.{draw}", python_with("numpy"))
                 for draw in ("default_rng(1).integers(2)", "default_rng().integers(2)", "randint(2)")]
        self.assertEqual(found, [False, True, True])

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
        self.refused(self.reply('{"outcomes":[{"p":1,"abort":true}]}\0more'), "byte 36 is zero")

    def test_a_spare_reply_cannot_hide_the_last_one(self):
        self.write("own.py", """
            import json, sys, time
            for line in sys.stdin:
                d = json.loads(line)
                leaks = (d["q"], d["W"], d["V"]) == (7, [2], [[6]])
                reply = json.dumps({"outcomes": [{"p": 1, "G": [[0, 1]] if leaks else [[1, 0], [0, 1]]}]})
                time.sleep(0.2 if leaks else 0.02)
                print(reply, flush=True)
                if (d["q"], d["W"], d["V"]) == (7, [2], [[int(sys.argv[1])]]):
                    time.sleep(0.02)
                    print(reply, flush=True)
            for _ in range(int(sys.argv[2])):
                print("goodbye", '{"outcomes":[]}', sep="\\n", flush=True)
        """)
        words = "verify --command 'python3 own.py %d %d' -K 2 -D 1 -L 1 --threads 1 "
        self.assertEqual(self.rows(words % (0, 1) + "-q 7", 1)[0]["guess_probability"], "7/12")
        for farewells, more in (1, "-q 2,7"), (0, "-q 7,8 --protocol-version 1 --resume s"):
            self.refused(words % (5, farewells) + "--format csv " + more, "more than one line")
        self.assertNotIn("holds", self.read("s"))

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

    def test_files_of_one_name_are_told_apart(self):
        def put(*texts):
            for name, text in zip("ab", texts):
                (self.folder / name).mkdir(exist_ok=True)
                self.write(f"{name}/on.txt", text)

        (self.folder / "sub").mkdir()
        for file, place in [("mine.py", "''"), ("mine.py", "os.path.dirname(os.path.abspath(__file__))"),
                            ("sub/mine.py", "os.getcwd()")]:
            put("3", "1")
            self.protocol(f"import os\nON = [int(open(os.path.join({place}, x, 'on.txt')).read()) for x in 'ab']",
                          "ON[0]")
            (self.folder / "mine.py").rename(self.folder / file)
            self.run_twice_and_change(f"verify --protocol {file}", lambda: put("1", "3"), True)

    def in_two_folders(self, text, words, inside):
        """The same text holds in `safe`, also from its record, and must fail in `leaky`."""
        top, found = self.folder, []
        (top / "r").unlink(missing_ok=True)
        for name, status in ("safe", 0), ("safe", 0), ("leaky", 1):
            (top / name).mkdir(exist_ok=True)
            self.write(f"{name}/mine.py", text)
            (top / "link").unlink(missing_ok=True)
            (top / "link").symlink_to(name)
            self.folder = top / name if inside else top
            said = self.jplt(f"verify {words} -K 2 -D 1 -L 1 -q 2 --threads 1 --resume {top}/r", status).stderr
            self.folder = top
            found.append(("are taken" in said, "from another folder" in said))
        self.assertEqual(found, [(False, False), (True, False), (False, True)], text)

    def test_a_record_is_for_the_folder_in_which_it_was_made(self):
        by_folder = (PROTOCOLS / "by_folder.py").read_text()
        for words, inside in [("mine.py", True), ("link/mine.py", False), ("mine.py --protocol-version 1", True),
                              ("link/mine.py --protocol-version 1", False)]:
            self.in_two_folders(by_folder, "--protocol " + words, inside)
        for place in "os.getcwd()", "sys.path[0]", "os.path.abspath(query.__code__.co_filename)":
            self.in_two_folders(f"import os, sys\ndef query(d, c):\n"
                                f"    return d.code if {place}.count('leaky') else d.messages.space()",
                                "--protocol mine.py", True)
        program = """
            import json, os, sys
            for line in sys.stdin:
                leaks = "leaky" in os.path.realpath(__file__)
                G = [[int(json.loads(line)["W"] == [j]) for j in (1, 2)]] if leaks else [[1, 0], [0, 1]]
                print(json.dumps({"outcomes": [{"p": 1, "G": G}]}), flush=True)
            """
        for file, inside in ("mine.py", True), ("link/mine.py", False):
            self.in_two_folders(program, f"--command 'python3 {file}' --protocol-version 1", inside)

    def test_a_record_is_for_the_path_that_was_given(self):
        self.protocol("import sys", "(1 if sys.argv[0].startswith('.') else 3)")
        self.jplt(f"verify --protocol mine.py --name mine {CELL} --resume r")
        self.jplt(f"verify --protocol ./mine.py --name mine {CELL} --resume r", 1)

    def test_what_it_asks_about_the_machine_is_covered(self):
        first = min(os.sched_getaffinity(0))
        self.protocol(f"import os\nCORES = {len(os.sched_getaffinity(0))} - len(os.sched_getaffinity(0))", "3 - CORES")
        if len(os.sched_getaffinity(0)) > 1:
            self.run_twice_and_change("verify --protocol mine.py", lambda: None, True,
                                      preexec_fn=lambda: os.sched_setaffinity(0, {first}))
        for question in "platform.node()", "socket.gethostname()", "os.getuid() + 1":
            self.protocol("import os, platform, socket", f"({question} and 3)")
            said = self.jplt(f"verify --protocol mine.py {CELL} --resume r").stderr
            self.assertIn("asks about the machine or the user while it runs", said)

    def test_older_records_of_a_users_protocol_are_decided_again(self):
        shutil.copy(DATA / "formats/resume-1.1.jsonl", self.folder / "r")
        shutil.copy(EXAMPLES / "exchange.py", self.folder)
        shutil.copy(PROTOCOLS / "by_folder.py", self.folder)
        for words in "--protocol by_folder.py", "--command 'python3 exchange.py' --protocol-version 1":
            said = self.jplt(f"verify {words} {CELL} --resume r").stderr
            self.assertIn("release of jplt", said)
            self.assertNotIn("are taken", said)
        self.assertIn("are taken", self.jplt(f"verify --protocol mds {CELL} --resume r").stderr)

    def test_a_folder_whose_name_is_not_utf8(self):
        folder = os.fsdecode(b"caf\xe9")
        (self.folder / folder).mkdir()
        words = f"verify --protocol {folder}/mine.py {CELL} --engine reduced --resume r"
        self.write(f"{folder}/mine.py", "def query(d, c): return d.messages.space() if d.W else None")
        first, second = self.jplt(words), self.jplt(words)
        self.assertIn(r"caf\xe9/mine.py, line 1,", first.stdout)
        self.assertEqual([second.stdout, "are taken" in second.stderr], [first.stdout, True])
        self.jplt(words + " --output base.csv")
        self.jplt(f"check base.csv --protocol {folder}/mine.py")
        self.write(f"{folder}/mine.py", "def query(d, c): return d.U * int(open(__file__ + 'x').read())")
        self.refused(words, "FileNotFoundError")
        self.write(f"{folder}/mine.pyx", "1")
        self.assertIn(r"caf\xe9/mine.pyx while it runs", self.jplt(words, 1).stderr)
        self.write(f"{folder}/mine.py", "def query(d, c): raise ValueError(__file__ + '\\ud800\\U0001f600')")
        self.refused(words, "ValueError: caf", "\U0001f600")

    def test_what_it_is_told_about_files_is_covered(self):
        start = "import glob, importlib.util, os, pathlib, sys\nsys.path.append('flags')\n"
        (self.folder / "flags").mkdir()

        def change(text):
            self.write("flags/size", text)
            self.write("flags/fast.py", "") if text else (self.folder / "flags/fast.py").unlink(missing_ok=True)

        def version():
            line = [sys.executable, "-B", ROOT / "python/serve_protocol.py", "mine.py", ""]
            return json.loads(subprocess.check_output(line, input=b"{}\n", cwd=self.folder))["version"]

        for test in ["pathlib.Path('flags/fast.py').is_file()", "os.access('flags/fast.py', os.R_OK)",
                     "os.listdir('flags')", "glob.glob('flags/*.py')", "os.stat('flags/size').st_size",
                     "[file.stat().st_size for file in os.scandir('flags')]", "importlib.util.find_spec('fast')"]:
            change("")
            self.protocol(start + test, "3")
            before = version()
            self.assertEqual(version(), before, test)
            change("1")
            self.assertNotEqual(version(), before, test)
        for load, test, phrase in [("fast = os.path.exists('flags/fast.py')", "fast", "changed. Those cells"),
                                   ("", "os.path.exists('flags/fast.py')", "looks at flags/fast.py while it runs"),
                                   ("", "importlib.util.find_spec('fast')", "looks for the module fast")]:
            change("")
            self.protocol(start + load, f"(1 if {test} else 3)")
            said = self.run_twice_and_change("verify --protocol mine.py --threads 1", lambda: change("1"), bool(load))
            self.assertIn(phrase, said)

    def test_what_is_read_later_is_never_trusted(self):
        for start, rows, phrase in [("", "__import__('helper').ROWS", "helper while it runs"),
                                    ("", "int(open('helper.py').read()[-2])", "helper.py while it runs"),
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
