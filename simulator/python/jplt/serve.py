"""Answers jplt's demands with every outcome of a protocol."""

from __future__ import annotations

import json
import os
import runpy
import sys
import traceback
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .coins import Aborted, Coins, Rejected, Unrepeatable
from .protocol import Demand, Query

Protocol = Callable[[Demand, Coins], Any]
ABORT: dict[str, Any] = {"abort": True}
# A cell may have few demands, so the first ones get more chances to show a stray random number.
WATCHED_RUNS, WATCHED_REPEATS = 8, 16

_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def _members(result: Any) -> dict[str, Any]:
    if isinstance(result, Query):
        return result.members
    try:
        if isinstance(result, dict):
            return ABORT if result.get("abort") else Query(**result).members
        return Query(result).members
    except TypeError as error:
        raise SystemExit("query() must return a matrix of integers, random_basis(G) or a Query, "
                         f"and returned {result!r:.200} ({error})") from None


class Server:
    """Runs each outcome twice with the same coins, and refuses a protocol that answers differently."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._runs = 0

    def _run(self, request: dict[str, Any], coins: Coins) -> tuple[dict[str, Any] | None, tuple[int, int]]:
        members: dict[str, Any] | None
        try:
            demand = Demand(request["K"], request["q"], request["W"], request["V"])
            members = _members(self._protocol(demand, coins))
        except Rejected:
            members = None
        except Aborted:
            members = ABORT
        return members, coins._rewind()

    def reply(self, request: dict[str, Any]) -> str:
        coins = Coins()
        counts: Counter[tuple[str, tuple[int, int]]] = Counter()
        while True:
            members, chance = self._run(request, coins)
            self._runs += 1
            for _ in range(WATCHED_REPEATS if self._runs <= WATCHED_RUNS else 1):
                if self._run(request, coins) != (members, chance):
                    raise Unrepeatable
            if members is not None:
                counts[_encode(members)[1:], chance] += 1
            if not coins._advance():
                break
        if len(counts) <= 1:
            only = next(iter(counts))[0] if counts else _encode(ABORT)[1:]
            return f'{{"outcomes":[{{"p":1,{only}]}}\n'
        law: dict[str, Fraction] = {}
        for (text, (top, bottom)), count in counts.items():
            law[text] = law.get(text, 0) + Fraction(top * count, bottom)
        kept = sum(law.values())
        return '{"outcomes":[' + ",".join(f'{{"p":"{p / kept}",{text}' for text, p in law.items()) + "]}\n"


def _print_own_traceback(error: BaseException) -> None:
    ours = (os.path.dirname(os.path.abspath(__file__)) + os.sep, "<frozen ", runpy.__file__)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(ours)]
    sys.stderr.writelines(report.format())


def serve(path: str) -> None:
    """Loads `query` from the file, and answers demands until the input ends."""
    # The exchange moves to other descriptors, so that nothing the protocol prints or reads can touch it.
    requests = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    sys.argv = [path]
    sys.path.insert(0, os.path.dirname(os.path.abspath(path)))
    try:
        protocol = runpy.run_path(path, run_name="jplt_protocol").get("query")
        if not callable(protocol):
            raise SystemExit(f"{path} defines no function query(demand, coins)")
        server = Server(protocol)
        for line in requests:
            replies.write(server.reply(json.loads(line.decode())).encode())
            replies.flush()
    except Unrepeatable:
        raise SystemExit("query() gave two different results for one demand with the same coins; "
                         "it must draw all its randomness from `coins`, and keep no state") from None
    except Exception as error:
        _print_own_traceback(error)
        raise SystemExit(1) from None
