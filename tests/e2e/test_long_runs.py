import os
import resource
import shutil
import signal
import stat

from support import EXAMPLES, Case, rows_of

QUICK = "verify --protocol mds,grs,augmented --model I -K 3..5 -q 3,4 --format json"
# Two quick cells, and then one that outlasts any test.
ENDLESS = "verify --protocol augmented-fixed -K 6 -D 3 -L 2 -q 2,7,64 --engine exhaustive --time-limit 1e9"
WIDE = "verify --protocol grs-first -K 6 -D 3 -L 1 -q 7 --engine reduced --format json"


class Limits(Case):
    def test_a_cell_over_its_time_is_undecided_and_the_grid_goes_on(self):
        rows = self.rows("verify --protocol augmented-fixed,pir -K 7 -D 3 -L 2 -q 23 --engine exhaustive "
                         "--time-limit 0.05", 3)
        self.assertEqual([row["status"] for row in rows], ["undecided"] * 2)
        rows = self.rows("verify --protocol augmented-fixed,pir -K 10 -D 5 -L 2 -q 11 --time-limit 1", 3)
        self.assertEqual([row["status"] for row in rows], ["undecided", "decided"])
        self.assertIn("time limit", rows[0]["reason"])

    def test_a_table_that_does_not_fit_takes_several_passes(self):
        self.assertEqual(self.jplt(WIDE + " --memory-limit 60M", 1).stdout, self.jplt(WIDE, 1).stdout)
        self.assertIn("memory limit", self.jplt(WIDE + " --memory-limit 1M", 3).stdout)


class Files(Case):
    def test_a_failed_write_leaves_the_old_file(self):
        self.write("t.json", "old")
        done = self.jplt(QUICK + " --output t.json", 2,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
        self.assertIn("t.json: cannot write it", done.stderr)
        self.assertEqual((os.listdir(self.folder), self.read("t.json")), (["t.json"], "old"))

    def test_a_pipe_and_a_link_are_kept(self):
        os.mkfifo(self.folder / "pipe")
        process = self.start("list --output pipe")
        self.assertIn("mds", self.read("pipe"))
        self.assertEqual(process.wait(), 0)
        self.assertTrue(stat.S_ISFIFO(os.stat(self.folder / "pipe").st_mode))
        os.symlink("real.txt", self.folder / "link")
        self.jplt("list --output link")
        self.assertIn("mds", self.read("real.txt"))


class Resume(Case):
    def test_a_killed_or_torn_run_finishes_with_the_same_bytes(self):
        expected = self.jplt(QUICK, 1).stdout
        process = self.start(QUICK + " --resume r")
        self.wait_for_lines("r", 20)
        process.kill()
        process.wait()
        self.assertEqual(self.jplt(QUICK + " --resume r", 1).stdout, expected)
        whole = self.read("r")
        for damaged in [whole[:9], whole[:-30], whole.replace('"holds"', '"fails"', 1)]:
            self.write("r", damaged.encode())
            self.assertEqual(self.jplt(QUICK + " --resume r", 1).stdout, expected)

    def test_what_is_not_reused(self):
        words = "verify --protocol pir -K 4 -D 2 -L 1 -q 3 --resume r"
        self.jplt(words + " --time-limit 1e-9", 3)
        self.assertNotIn("taken from", self.jplt(words).stderr)
        self.assertIn("1 of 1 cells are taken", self.jplt(words).stderr)
        self.write("mine.py", "from helper import query")
        words = "verify --protocol mine.py -K 3 -D 2 -L 1 -q 3 --resume r"
        for example, status in [("repaired.py", 0), ("padded.py", 1)]:
            shutil.copy(EXAMPLES / example, self.folder / "helper.py")
            self.assertNotIn("taken from", self.jplt(words, status).stderr)
        self.assertIn("taken from", self.jplt(words, 1).stderr)

    def test_another_file_is_left_alone(self):
        for content, phrase in [("my thesis", "not a resume file"),
                                ('{"format":"jplt-resume","version":2}\n', "format version")]:
            self.write("r", content)
            self.refused(QUICK + " --resume r", phrase)
            self.assertEqual(self.read("r"), content)

    def test_one_writer_and_ctrl_c(self):
        process = self.start(ENDLESS + " --resume r --output t.csv")
        self.wait_for_lines("r", 3)
        self.refused(QUICK + " --resume r", "another run")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 3)
        self.assertEqual([row["status"] for row in rows_of(self.read("t.csv"))],
                         ["infeasible", "decided", "undecided"])
