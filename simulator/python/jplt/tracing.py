"""Records the steps of a protocol on codes, for jplt's engine to carry out.

A request holds the answers to the run's questions so far. The function is run from its start on those, up to the
first question that has no answer, or to its end. The reply is the steps since the last answer.
"""

from __future__ import annotations

import hashlib
import math
import random
import time
from fractions import Fraction
from typing import Any

from .calling import Protocol, call_to_end, encode, members_of, raised_at, report_of
from .codes import Code, Messages
from .coins import Coins, refuse_draw
from .field import Field, Matrix
from .protocol import SealedDemand
from .run import Aborted, Paused, Rejected, Run, Unrepeatable, caller

Step = tuple[Any, ...]
# One path stands for a great many runs, so the first ones get many chances to show a stray random number.
WATCHED_PATHS, WATCHED_REPEATS, WATCHED_SECONDS = 4, 2000, 0.01
FEW_OUTCOMES = 100_000


class TracedRun(Run):
    def __init__(self, answers: list[Any]) -> None:
        self._answers = answers
        self._counts: dict[type, int] = {Messages: 4, Code: 1}
        self.asked = 0
        self.steps: list[Step] = []
        self.answered = 0  # the steps up to the last question that had an answer
        self.paused = self.over = False

    def _record(self, name: str, arguments: tuple[Any, ...]) -> None:
        self.need_codes()
        self.steps.append((name, *caller(), *arguments))

    def need_codes(self) -> None:
        if self.over:
            raise ValueError("this value is from another run; a protocol must keep no state")
        if self.paused:
            raise Paused

    def ask(self, name: str, *arguments: Any) -> Any:
        self._record(name, arguments)
        if self.asked == len(self._answers):
            self.paused = True
            raise Paused
        self.asked += 1
        self.answered = len(self.steps)
        return self._answers[self.asked - 1]

    def make(self, kind: type, name: str, *arguments: int, may_fail: bool = False) -> int:
        if not may_fail:
            self._record(name, arguments)
        elif error := self.ask(name, *arguments):
            raise ValueError(error)
        self._counts[kind] += 1
        return self._counts[kind] - 1

    def coefficients(self) -> Matrix:
        return [list(row) for row in self.ask("V")]

    def support(self) -> list[int]:
        return [j + 1 for j in self.ask("columns", 1)]


class TracedCoins(Coins):
    """The engine makes each draw."""

    def __init__(self, run: TracedRun) -> None:
        super().__init__()
        self._run = run

    def _uniform(self, size: int) -> int:
        refuse_draw(size, self._depth, 2**64 - 1)
        self._depth += 1
        return int(self._run.ask("pick", size)) if size > 1 else 0

    def _weighted(self, weights: list[Fraction]) -> int:
        return int(self._run.ask("weighted", [str(weight) for weight in weights]))

    def _mds_columns(self, field: Field, h: Matrix, count: int) -> Matrix:
        if len(h[0]) >= len(h):
            return [list(row) for row in self._run.ask("mds_columns", field.q, h, int(count))]
        return super()._mds_columns(field, h, count)


class SeededCoins(TracedCoins):
    """For a real run, which may draw millions of plain numbers. They come from SHAKE-256 on the engine's seed."""

    def __init__(self, run: TracedRun, seed: str) -> None:
        super().__init__(run)
        self._seed = seed
        self._stream = b""
        self._used = 0
        self.outcomes = 1.0

    def _uniform(self, size: int) -> int:
        self.outcomes *= min(size, 2**64)
        bits = (size - 1).bit_length()
        while True:
            end = self._used + (bits + 7) // 8
            if end > len(self._stream):
                self._stream = hashlib.shake_256(self._seed.encode()).digest(2 * end + 64)
            value = int.from_bytes(self._stream[self._used:end], "little") >> (-bits % 8)
            self._used = end
            if value < size:
                return value

    def _weighted(self, weights: list[Fraction]) -> int:
        unit, outcomes = math.lcm(*(weight.denominator for weight in weights)), self.outcomes
        left = Fraction(self._uniform(int(sum(weights) * unit)), unit)
        self.outcomes = outcomes * len(weights)
        index = 0
        while left >= weights[index]:
            left -= weights[index]
            index += 1
        return index


def _digest(steps: list[Step]) -> int:
    return int.from_bytes(hashlib.blake2b(repr(steps).encode(), digest_size=8).digest(), "little")


class Tracer:
    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._paths = 0

    def _ending(self, run: TracedRun, coins: Coins, request: dict[str, Any]) -> Step:
        try:
            demand = SealedDemand.of(run, request)
            result, place = call_to_end(self._protocol, demand, coins)
            members = members_of(result, demand, coins)
            if "codes" in members:
                return "send_codes", *place, members["codes"]
            each = members.get("servers", [])
            by_server = any("codes" in one for one in each) or (members.get("parts") == 1 and "relabel" not in members
                                                                and all(one.get("G") == [] for one in each))
            return "send_to_servers" if by_server else "send_matrix", *place, members
        except Rejected as error:
            return "reject", *raised_at(error)
        except (Aborted, Paused):
            return "abort", "", 0
        except Exception as error:
            return "fail", "", 0, "\n" + report_of(error).rstrip()

    def _trace(self, request: dict[str, Any], remarks: dict[str, Any]) -> TracedRun:
        run = TracedRun(request["answers"])
        coins = SeededCoins(run, request["seed"]) if "seed" in request else TracedCoins(run)
        ending = self._ending(run, coins, request)
        run.over = True
        coins._close_pads()
        if run.asked < len(request["answers"]) and ending[0] != "fail":
            raise Unrepeatable
        if not run.paused:
            run.steps.append(ending)
        if isinstance(coins, SeededCoins) and coins.outcomes <= FEW_OUTCOMES:
            remarks["few_outcomes"] = True
        return run

    def _repeat(self, run: TracedRun, request: dict[str, Any]) -> None:
        self._paths += 1
        watched = self._paths <= WATCHED_PATHS and "seed" not in request
        state, start = random.getstate() if watched else None, time.monotonic()
        for i in range(WATCHED_REPEATS if watched else 1):
            again = self._trace(request, {}).steps
            if again[-1][0] == "fail" != run.steps[-1][0]:
                raise SystemExit(again[-1][3].lstrip())
            if again != run.steps:
                raise Unrepeatable
            if i >= 16 and time.monotonic() > start + WATCHED_SECONDS:
                break
        if watched and random.getstate() != state:
            raise SystemExit("query() draws from the module `random`; it must draw all its randomness from `coins`")

    def steps(self, request: dict[str, Any], remarks: dict[str, Any]) -> str:
        """Members of the reply. The digests let the engine see that the earlier steps are the ones that it has."""
        run = self._trace(request, remarks)
        if run.asked < len(request["answers"]):
            raise SystemExit(run.steps[-1][3].lstrip())
        if not run.paused and run.steps[-1][0] != "fail":
            self._repeat(run, request)
        return (f'"before":{_digest(run.steps[:run.answered])},"after":{_digest(run.steps)},'
                f'"steps":{encode(run.steps[run.answered:])}')
