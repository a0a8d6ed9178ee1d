"""`optimize`, and the proof that it saves."""

import json
import os
import pathlib
import signal
import uuid

from support import DATA, Case, rows_of


def signed(saved):
    """The file of a saved protocol, with its checksum made right."""
    rest = {name: value for name, value in saved.items() if name != "checksum"}
    text = json.dumps(rest, sort_keys=True, separators=(",", ":"))
    return json.dumps({**rest, "checksum": str(uuid.uuid5(uuid.NAMESPACE_OID, text))})


def processor_seconds(pid):
    fields = pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    return int(fields[11]) / os.sysconf("SC_CLK_TCK")


class Solver(Case):
    def test_a_large_program_prints_only_its_table(self):
        done = self.jplt("optimize --model I -K 7 -D 6 -L 3 -q 23 --format csv")
        self.assertEqual([(row["model"], row["download"]) for row in rows_of(done.stdout)], [("I", "4")])
        self.assertEqual(done.stderr, "")

    def test_a_signal_keeps_the_finished_cells(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("optimize --model I -K 7 -D 6 -L 3 -q 4,47 --threads 1 --format csv")
            self.wait_until(lambda: processor_seconds(process.pid) > 0.3)
            process.send_signal(number)
            rows = rows_of(process.communicate()[0])
            self.assertEqual([(row["download"], row["reason"]) for row in rows], [("6", ""), ("", "interrupted")])
            self.assertEqual(process.returncode, 3)


class Certificate(Case):
    def setUp(self):
        super().setUp()
        self.saved = json.loads((DATA / "formats/protocol-1.json").read_text())

    def test_a_file_of_the_first_format_opens_with_no_remark(self):
        self.write("old.json", signed(self.saved))
        done = self.jplt("verify --protocol old.json")
        self.assertIn("download 35/8", done.stdout)
        self.assertNotIn("prices", done.stderr)

    def test_prices_with_the_right_mean_must_still_be_a_proof(self):
        self.saved["certificate"]["prices"] = ["35/8", "35/8"]
        self.write("forged.json", signed(self.saved))
        for command in ("verify", "simulate", "posterior --query [[1,0,0,0,0]] -D 3 -L 2 -q 2"):
            self.refused(f"{command} --protocol forged.json", "forged.json", "do not prove", "is worth 35/8")

    def test_the_stated_figures_must_be_those_of_the_classes(self):
        self.write("a.json", signed({**self.saved, "download": "4"}))
        self.refused("verify --protocol a.json", "states a download of 4")
        self.saved["certificate"]["bound"] = "5"
        self.write("b.json", signed(self.saved))
        self.refused("verify --protocol b.json", "states a bound of 5")

    def test_prices_too_costly_to_check_are_said_to_be_unchecked(self):
        K, D, L = 24, 22, 8
        rows = [[int(i == j) for j in range(K)] for i in range(K)]
        piece = {"p": "1", "V": [row[:D] for row in rows[:L]], "G": rows}
        self.write("large.json", signed({
            **self.saved, "model": "II", "K": K, "D": D, "L": L, "q": 11, "download": "24",
            "certificate": {"bound": "24", "prices": ["24"]}, "classes": [{"prior": "1", "pieces": [piece]}]}))
        self.assertIn("its prices were not checked", self.jplt("verify --protocol large.json", 3).stderr)
