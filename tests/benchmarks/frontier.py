"""For each q, finds the largest K whose cells are all decided in a minute each.

Usage: frontier.py JPLT PROTOCOL LARGEST_K Q... It stops at the first undecided cell of each q.
"""

import json
import subprocess
import sys

jplt, protocol, largest, *orders = sys.argv[1:]


def hardness(K, D, L):
    if protocol == "mds":
        return (D - L) * (K - D + L) - L / K
    return L * (D - L) * (1.1 if K - D == 2 else 1 if K > D else 0.5)


def first_undecided(q):
    for K in range(1, int(largest) + 1):
        # The hardest cells come first, so that a K which fails does so early.
        sizes = sorted(((D, L) for D in range(1, K + 1) for L in range(1, D + 1)),
                       key=lambda size: -hardness(K, *size))
        for D, L in sizes:
            words = f"verify --protocol {protocol} -K {K} -D {D} -L {L} -q {q} --time-limit 60 --format json"
            if json.loads(subprocess.run([jplt, *words.split()], capture_output=True).stdout)[0]["reason"]:
                return K, D, L
    return None


for q in orders:
    stop = first_undecided(q)
    print(f"{protocol} q={q}:", f"K = {stop[0] - 1}, stopped by {stop}" if stop else f"K >= {largest}", flush=True)
