"""Measures each speed and memory target, beside its peer, and prints a Markdown table.

Usage: benchmark.py BUILD_FOLDER [PART...]. A time is the median of three runs.
"""

import csv
import io
import pathlib
import statistics
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(sys.argv[1]).resolve()
JPLT = BUILD / "jplt"
PLAIN = "verify --protocol augmented-fixed --model II -K 6 -D 3 -L 2 -q 11 --engine exhaustive --format csv"
EXAMPLE = "-K 10 -D 5 -L 2"
MERSENNE = 2**61 - 1
# Without the last option, mpirun sleeps for two seconds after any exit status but 0.
MPIRUN = "mpirun --allow-run-as-root -n 2 --mca odls_base_sigkill_timeout 0"


def measure(words, launcher="", repeats=3):
    """Seconds, megabytes and the output."""
    results = []
    for _ in range(repeats):
        with tempfile.NamedTemporaryFile("r") as log:
            done = subprocess.run(["time", "-o", log.name, "-f", "%e %M", *launcher.split(), JPLT, *words.split()],
                                  capture_output=True, text=True, cwd=ROOT)
            seconds, kilobytes = log.read().split()[-2:]
        if done.returncode > 1:
            sys.exit(f"jplt {words}\n{done.stderr}")
        results.append((float(seconds), int(kilobytes) / 1024, done.stdout))
    return statistics.median_low(results)


def peer(*words):
    runs = [subprocess.check_output([BUILD / "tests/benchmarks/jplt_peers", *map(str, words)]).split()
            for _ in range(3)]
    return [statistics.median(map(float, column)) for column in zip(*runs)]


def show(what, found, target, met):
    print(f"| {what} | {found} | {target} | {'yes' if met else '**no**'} |", flush=True)


def first_row(text):
    return next(csv.DictReader(io.StringIO(text)))


def exhaustive():
    flint, runs, queries = peer("loop")
    one = measure(PLAIN + " --threads 1")[0]
    two, memory, text = measure(PLAIN + " --threads 2")
    assert (int(first_row(text)["runs"]), int(first_row(text)["queries"])) == (runs, queries) == (35112000, 133)
    show("35,112,000 runs on two threads, against FLINT's loop",
         f"{two:.2f} s against {flint:.1f} s: {flint / two:.1f}×", "10×", flint / two >= 10)
    show("the same, against one thread", f"{one:.2f} s: {one / two:.2f}×", "1.7×", one / two >= 1.7)
    show("its memory", f"{memory:.0f} MB", "100 MB", memory < 100)


def timed(what, words, limit, repeats=3):
    seconds, memory, _ = measure(words + " --threads 2", repeats=repeats)
    show(what, f"{seconds:.2f} s, {memory:.0f} MB", f"{limit} s", seconds < limit and memory < 4096)


def reduced():
    timed("`mds` at (10,5,2,11)", f"verify --protocol mds {EXAMPLE} -q 11", 5)
    timed("`grs` under Model I there", f"verify --protocol grs --model I {EXAMPLE} -q 11", 30)
    timed("`augmented` there", f"verify --protocol augmented {EXAMPLE} -q 11", 120)
    timed("`mds` at (10,5,2,13)", f"verify --protocol mds {EXAMPLE} -q 13", 120)
    timed("`mds`, all 1,080 cells with K ≤ 8, q ≤ 13", "verify --protocol mds -K 1..8 -q 2..13", 600)
    timed("`check` of `large.csv`", "check tests/data/large.csv", 30)


def bounds():
    for model in ("I", "II"):
        timed(f"`converse` at (6,5,2,5), Model {model}", f"converse --model {model} -K 6 -D 5 -L 2 -q 5", 5)
    timed("`optimize` at (7,6,3), all q ≤ 16", "optimize --model I -K 7 -D 6 -L 3 -q 2..16", 60)
    timed("`optimize` at (8,6,3,11)", "optimize --model I -K 8 -D 6 -L 3 -q 11", 60)


def python():
    with tempfile.NamedTemporaryFile("w", suffix=".py") as file:
        print("def query(demand, coins): return demand.U", file=file, flush=True)
        seconds, _, text = measure(f"verify --protocol {file.name} -K 4 -D 3 -L 2 -q 5 --threads 2 --format csv")
    rate = int(first_row(text)["runs"]) / seconds
    show("demands a second, for a trivial Python protocol", f"{rate:,.0f}", "20,000", rate >= 20000)


def data():
    for p, name, target in [(65521, "65521", 4), (MERSENNE, "2^61−1", 1.5)]:
        flint, ours = peer("product", p)
        show(f"Y = G·X modulo {name}, against `nmod_mat_mul`",
             f"{ours:.2f} s against {flint:.2f} s: {flint / ours:.1f}×", f"{target}×", flint / ours >= target)
    for protocol in ("grs", "augmented"):
        seconds = peer(protocol, MERSENNE)[0]
        show(f"a query of `{protocol}` at that size", f"{seconds:.2f} s", "2 s", seconds < 2)
    words = "simulate --protocol grs -K 1000 -D 250 -L 100 -q 65521 --threads 2 --output /dev/null --format csv -N "
    few, many = measure(words + "10000"), measure(words + "100000")
    show("a whole `simulate`, N = 10,000 and 100,000",
         f"{few[0]:.2f} s, {few[1]:.0f} MB; {many[0]:.2f} s, {many[1]:.0f} MB", "linear, flat",
         many[0] < 12 * few[0] and many[1] < 1.2 * few[1])


def mpi():
    for what, words in [("one cell", PLAIN.replace("-q 11", "-q 13")),
                        ("a grid", "verify --protocol mds -K 1..8 -q 2..13 --format csv")]:
        one, two = measure(words + " --threads 1"), measure(words + " --threads 1", MPIRUN)
        assert one[2] == two[2]
        show(f"two ranks against one, {what}", f"{two[0]:.1f} s against {one[0]:.1f} s: {one[0] / two[0]:.2f}×",
             "1.6×", one[0] / two[0] >= 1.6)


print("| what | measured | target | met |\n|---|---|---|---|")
for part in (exhaustive, reduced, bounds, python, data, mpi):
    if len(sys.argv) == 2 or part.__name__ in sys.argv[2:]:
        part()
