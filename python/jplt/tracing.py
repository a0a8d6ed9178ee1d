"""Records the steps of a protocol on codes, for jplt's engine to carry out.

A request holds the answers to the run's questions so far. The function is run from its start on those, up to the
first question that has no answer, or to its end. The reply is the steps since the last answer.
"""

from __future__ import annotations

import hashlib
import math
import random
import time
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from .calling import Protocol, encode, raised_at, report_of, run_once
from .codes import Code, Messages
from .coins import Coins, check_draw
from .field import Field, Matrix
from .pad_trial import MANY_TRIALS, agrees_with_integers, pad_refusal
from .pads import Source
from .protocol import INSIDE, SealedDemand
from .run import NOWHERE, Paused, Rejected, Run, Signal, Unrepeatable, caller, recorded, refuse
from .sending import Members

Step = tuple[Any, ...]
# One path represents a great many runs, so the first ones get many chances to show a stray random number.
WATCHED_PATHS, WATCHED_REPEATS, WATCHED_SECONDS = 4, 2000, 0.01
FEW_OUTCOMES = 100_000
MOST_WEIGHT_BITS = 14_000  # Python writes out no integer of over 4,300 digits


class TracedRun(Run):
    def __init__(self, answers: list[Any]) -> None:
        super().__init__()
        self._answers = answers
        self._counts: dict[type, int] = {Messages: 4, Code: 1}
        self.asked = 0
        self.steps: list[Step] = []
        self.answered = 0  # the steps up to the last question that had an answer

    @property
    def paused(self) -> bool:
        return isinstance(self.ending, Paused)

    @property
    def is_replaying(self) -> bool:
        return self.asked < len(self._answers)

    def step(self, name: str, *arguments: Any) -> None:
        self.need_codes()
        self.steps.append((name, *caller(), *arguments))

    def need_codes(self) -> None:
        if not self.is_live:
            self.require_live("this value is")

    def ask(self, name: str, *arguments: Any) -> Any:
        self.step(name, *arguments)
        if self.asked == len(self._answers):
            raise recorded(Paused())
        self.asked += 1
        self.answered = len(self.steps)
        return self._answers[self.asked - 1]

    def make(self, kind: type, name: str, *arguments: int, may_fail: bool = False) -> int:
        if not may_fail:
            self.step(name, *arguments)
        elif error := self.ask(name, *arguments):
            raise ValueError(error)
        self._counts[kind] += 1
        return self._counts[kind] - 1

    def coefficients(self) -> Matrix:
        return [list(row) for row in self.ask("V")]

    def support(self) -> list[int]:
        return [j + 1 for j in self.ask("columns", INSIDE)]


class TracedCoins(Coins):
    """The engine makes each draw."""

    _run: TracedRun

    def __init__(self, run: TracedRun) -> None:
        super().__init__()
        self._run = run
        self.pad_questions: list[tuple[int, int]] = []  # those that drew a pad: their places among answers and steps

    def _draw_pad(self, q: int) -> int:
        value = self._uniform(q)
        self.pad_questions.append((self._run.asked - 1, len(self._run.steps) - 1))
        return value

    def _count_draw(self, outcomes: int) -> None:
        self._run.need_codes()
        check_draw(outcomes, 2**64 - 1, 0 if self._run.is_replaying else self._depth)
        self._depth += 1

    def _uniform(self, outcomes: int) -> int:
        self._count_draw(outcomes)
        return int(self._run.ask("pick", outcomes)) if outcomes > 1 else 0

    def _weighted(self, weights: list[Fraction]) -> int:
        self._count_draw(len(weights))
        if max(max(weight.numerator, weight.denominator) for weight in weights).bit_length() > MOST_WEIGHT_BITS:
            refuse(f"coins.weighted: expected weights of at most {MOST_WEIGHT_BITS} bits")
        return int(self._run.ask("weighted", [str(weight) for weight in weights]))

    def _mds_columns(self, field: Field, h: Matrix, count: int) -> Matrix:
        if len(h[0]) >= len(h):
            return [list(row) for row in self._run.ask("mds_columns", field.q, h, count)]
        return super()._mds_columns(field, h, count)


class SeededCoins(TracedCoins):
    """For a real run, which may draw millions of plain numbers. They come from SHAKE-256 on the engine's seed."""

    def __init__(self, run: TracedRun, seed: str) -> None:
        super().__init__(run)
        self._seed = seed
        self._stream = b""
        self._used = 0
        self.outcomes = 1.0

    def _uniform(self, outcomes: int) -> int:
        if not self._run.is_live:
            self._run.require_live("these coins are")
        self.outcomes *= min(outcomes, 2**64)
        bits = (outcomes - 1).bit_length()
        while True:
            stop = self._used + (bits + 7) // 8
            if stop > len(self._stream):
                self._stream = hashlib.shake_256(self._seed.encode()).digest(2 * stop + 64)
            value = int.from_bytes(self._stream[self._used:stop], "little") >> (-bits % 8)
            self._used = stop
            if value < outcomes:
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


def _sending(run: TracedRun, members: Members) -> Step:
    place = run.returned_at
    if "codes" in members:
        return "send_codes", *place, members
    each = members.get("servers", [])
    by_server = any("codes" in one for one in each) or (members.get("parts") == 1 and "relabel" not in members
                                                        and all(one.get("G") == [] for one in each))
    return "send_to_servers" if by_server else "send_matrix", *place, members


class Tracer:
    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._paths = 0

    def _last_step(self, coins: TracedCoins, request: dict[str, Any]) -> Step:
        try:
            sent = run_once(self._protocol, SealedDemand.of(coins._run, request), coins, request, find_line=True)
        except Exception as error:
            return "fail", *NOWHERE, "\n" + report_of(error).rstrip()
        if isinstance(sent, Rejected):
            return "reject", *raised_at(sent)
        return ("abort", *NOWHERE) if isinstance(sent, Signal) else _sending(coins._run, sent)

    def _trace(self, request: dict[str, Any], plain_pads: Iterator[list[int]] | None = None) -> TracedCoins:
        """Returns the coins of the run, which hold it."""
        run = TracedRun(request["answers"])
        coins = SeededCoins(run, request["seed"]) if "seed" in request else TracedCoins(run)
        coins._plain_pads = plain_pads
        last = self._last_step(coins, request)
        if run.is_replaying and last[0] != "fail":
            raise Unrepeatable
        if not run.paused:
            run.steps.append(last)
        return coins

    def _try_plain_pads(self, coins: TracedCoins, source: Source, request: dict[str, Any]) -> None:
        answered, taken = ({question[i] for question in coins.pad_questions} for i in (0, 1))
        plain = request | {"answers": [answer for i, answer in enumerate(request["answers"]) if i not in answered]}
        *steps, last = (step for i, step in enumerate(coins._run.steps) if i not in taken)

        def repeats(pads: Iterator[list[int]], sent: Members | None) -> bool:
            *again, end_again = self._trace(plain, pads)._run.steps
            return again == steps and end_again[0] == last[0] and (sent is None or end_again[3] == sent)

        members = last[3] if last[0].startswith("send") else None
        if not agrees_with_integers(source, members, Field.of(request["q"]), MANY_TRIALS, repeats):
            raise SystemExit(pad_refusal((last[1], last[2])))

    def _repeat(self, run: TracedRun, request: dict[str, Any]) -> None:
        self._paths += 1
        watched = self._paths <= WATCHED_PATHS and "seed" not in request
        state, start = random.getstate() if watched else None, time.monotonic()
        for i in range(WATCHED_REPEATS if watched else 1):
            again = self._trace(request)._run.steps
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
        coins = self._trace(request)
        run = coins._run
        if isinstance(coins, SeededCoins) and coins.outcomes <= FEW_OUTCOMES:
            remarks["few_outcomes"] = True
        if run.is_replaying:
            raise SystemExit(run.steps[-1][3].lstrip())
        if not run.paused and run.steps[-1][0] != "fail":
            self._repeat(run, request)
            if coins._pads and "seed" not in request:
                self._try_plain_pads(coins, coins._pads, request)
        return (f'"before":{_digest(run.steps[:run.answered])},"after":{_digest(run.steps)},'
                f'"steps":{encode(run.steps[run.answered:])}')
