"""Signals, and systems that refuse threads, locks or renames."""

import os
import signal
import stat
import unittest

from support import EXAMPLES, Case, rows_of, with_faults
from test_long_runs import ENDLESS, QUICK, WIDE


class Signals(Case):
    def test_a_request_to_end_keeps_the_finished_cells(self):
        for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGXCPU):
            if signal.getsignal(number) == signal.SIG_IGN:
                continue
            process = self.start(f"{ENDLESS} --resume r{number} --output t{number}.csv")
            self.wait_for_lines(f"r{number}", 3)
            process.send_signal(number)
            process.send_signal(signal.SIGTERM)  # as `timeout` does, or Slurm and then mpirun
            self.assertEqual(process.wait(60), 3)
            self.assertEqual([row["status"] for row in rows_of(self.read(f"t{number}.csv"))],
                             ["infeasible", "decided", "undecided"])

    def test_a_protocol_that_gets_the_signal_too_is_not_blamed(self):
        self.write("mine.py", (EXAMPLES / "repaired.py").read_text() + """
import os, signal
whole_query = query
def query(demand, *rest):
    if demand.K == 4:
        os.kill(os.getppid(), signal.SIGTERM)
        os.kill(os.getpid(), signal.SIGTERM)
    return whole_query(demand, *rest)
""")
        rows = self.rows("verify --protocol mine.py -K 3,4 -D 2 -L 1 -q 2 --threads 1", 3)
        self.assertEqual([row["status"] for row in rows], ["decided", "undecided"])

    def test_a_large_simulation_stops_at_its_limit(self):
        # Unstopped, the first reduction alone takes minutes of the processor, and the kernel ends it.
        done = self.jplt("simulate --protocol augmented -K 5000 -D 100 -L 10 -q 5003 --time-limit 1 --seed 1 "
                         "--memory-limit 4G", 3, ["prlimit", "--cpu=15"])
        self.assertIn("the time limit of 1 s was reached", done.stderr)


class Refusals(Case):
    def test_threads_that_cannot_start(self):
        done = self.jplt(WIDE + " --threads 4", 1, with_faults("pthread_create"))
        self.assertIn("[fault]", done.stderr)
        self.assertEqual(done.stdout, self.jplt(WIDE, 1).stdout)

    def test_many_threads_under_a_limit_on_addresses(self):
        done = self.jplt(QUICK + " --threads 200", 1, ["prlimit", f"--as={600 << 20}"])
        self.assertEqual(done.stdout, self.jplt(QUICK, 1).stdout)

    def test_resuming_without_locks(self):
        words = "verify --protocol pir -K 4 -D 2 -L 1 -q 3 --resume r"
        self.assertEqual(self.jplt(words, 0, with_faults("flock fcntl")).stderr.count("[fault]"), 2)
        self.assertIn("1 of 1 cells are taken", self.jplt(words, 0, with_faults("flock fcntl")).stderr)

    def test_a_record_lock_stands_in_for_flock(self):
        self.start(ENDLESS + " --resume r", with_faults("flock"))
        self.wait_for_lines("r", 3)
        self.assertIn("another run", self.jplt(QUICK + " --resume r", 2, with_faults("flock")).stderr)


class Replacing(Case):
    def setUp(self):
        super().setUp()
        self.old = "old\n" * 5000
        self.write("t.txt", self.old)
        self.path = self.folder / "t.txt"
        self.expected = self.jplt("list").stdout

    def test_a_file_that_cannot_be_renamed_over_is_written_in_place(self):
        self.assertIn("[fault]", self.jplt("list --output t.txt", 0, with_faults("rename")).stderr)
        self.assertEqual((os.listdir(self.folder), self.read("t.txt")), (["t.txt"], self.expected))

    def test_if_that_fails_too_both_texts_are_kept(self):
        done = self.jplt("list --output t.txt", 2, with_faults("rename fallocate"))
        self.assertEqual(self.read("t.txt"), self.old)
        self.assertEqual(self.read(done.stderr.split("the result is kept in ")[1].strip()), self.expected)

    def test_the_mode_and_other_names_are_kept(self):
        self.path.chmod(0o640)
        self.jplt("list --output t.txt")
        self.assertEqual(stat.S_IMODE(self.path.stat().st_mode), 0o640)
        self.write("t.txt", self.old)
        os.link(self.path, self.folder / "other")
        self.jplt("list --output t.txt")
        self.assertEqual(self.read("other"), self.expected)

    @unittest.skipUnless(os.geteuid() == 0, "only root can give a file away")
    def test_the_owner_is_kept(self):
        os.chown(self.path, 1234, 5678)
        self.jplt("list --output t.txt")
        self.assertEqual((self.path.stat().st_uid, self.path.stat().st_gid, self.read("t.txt")),
                         (1234, 5678, self.expected))
