"""Lists every outcome of a protocol that works on entries, by running it again for each."""

from __future__ import annotations

import math
import random
from collections import Counter
from fractions import Fraction
from typing import Any

from .calling import ABORT, Protocol, call_to_end, encode, members_of
from .coins import Coins
from .field import Field, Matrix
from .protocol import KNOWN, SealedDemand
from .run import Aborted, Paused, Place, Rejected, Run, Unrepeatable, caller

# A cell may have few demands, so the first ones get more chances to show a stray random number.
WATCHED_RUNS, WATCHED_REPEATS = 8, 16
PAD_TRIALS = 8  # in each cell
MOST_PATHS_WITHOUT_DEMAND = 4096

Outcome = tuple[dict[str, Any] | None, tuple[int, int]]


class ListedRun(Run):
    """Stands for all runs of one demand, and notes what they read. With no demand, a read pauses the run."""

    def __init__(self, request: dict[str, Any]) -> None:
        self.request = request
        self.forfeits: dict[str, Place] = {}
        self.on_codes = self.paused = False

    def _read(self, name: str) -> Any:
        if name not in self.request:
            self.paused = True
            raise Paused
        if name not in self.forfeits and "V" not in self.forfeits:
            self.forfeits[name] = caller()
        return self.request[name]

    def coefficients(self) -> Matrix:
        return list(map(list, self._read("V")))

    def support(self) -> list[int]:
        return list(self._read("W"))

    def ask(self, name: str, *arguments: Any) -> Any:
        """The known messages can be counted and listed without the engine."""
        if arguments != (KNOWN,) or name not in ("size", "columns"):
            self.need_codes()
        count = len(self.request["S"]) if "S" in self.request else self.request.get("known", 0)
        if name == "size":
            return count
        return [j - 1 for j in self._read("S")] if count else []

    def new_forfeit(self, members: dict[str, Any] | None) -> str:
        """What returning these costs, unless it is lost already."""
        if members is None or members is ABORT or "V" in self.forfeits:
            return ""
        cause = "decoder" if any("T" in one for one in members.get("servers", [members])) else "matrix"
        return "" if cause in self.forfeits else cause

    def need_codes(self) -> None:
        self.on_codes = self.on_codes or not self.paused
        raise Paused


class TrialCoins(Coins):
    """One path, by a seed. Its pads are drawn at once, and are given as pads or as plain integers."""

    def __init__(self, run: Run, seed: int, is_plain: bool) -> None:
        super().__init__()
        self._run, self._random, self._is_plain = run, random.Random(seed), is_plain

    def _fork(self, size: int) -> int:
        return self._random.randrange(size)

    def pads(self, field: Field, count: int) -> list[int]:
        pads = super().pads(field, count)
        values = [int(pad) for pad in pads]
        return values if self._is_plain else pads


class Lister:
    """Runs each outcome twice with the same coins, and refuses a protocol that answers differently."""

    def __init__(self, protocol: Protocol) -> None:
        self._protocol = protocol
        self._runs = 0
        self._trials: Counter[str] = Counter()
        self._has_pads = False

    def _run(self, run: ListedRun, coins: Coins, cause: str = "") -> Outcome:
        """With a cause, the line that returns is noted as a forfeit."""
        members: dict[str, Any] | None
        demand = SealedDemand.of(run, run.request)
        if "V" in run.forfeits:  # nothing is left to forfeit
            demand.W, demand.V = list(run.request["W"]), list(map(list, run.request["V"]))
        try:
            if cause:
                result, run.forfeits[cause] = call_to_end(self._protocol, demand, coins)
            else:
                result = self._protocol(demand, coins)
            members = members_of(result, demand, coins)
        except Rejected:
            members = None
        except Aborted:
            members = ABORT
        finally:
            if run.on_codes:
                raise Paused
        self._has_pads = self._has_pads or coins._pads is not None
        return members, coins._rewind()

    def _try_plain_pads(self, run: ListedRun) -> None:
        """A pad cannot notice every way in which it is told from an integer."""
        cell = repr([run.request.get(name) for name in ("K", "D", "L", "q", "servers", "colluding")])
        for seed in range(self._trials[cell], PAD_TRIALS)[:PAD_TRIALS // 2]:
            self._trials[cell] += 1
            symbolic, plain = (self._run(run, TrialCoins(run, seed, is_plain)) for is_plain in (False, True))
            if symbolic != plain:
                raise SystemExit("query() treats a pad otherwise than an integer of the same value, as by testing "
                                 "type(x) is int; use isinstance, or draw with coins.pick")

    def comes_to_codes(self, request: dict[str, Any]) -> bool:
        """Whether some path comes to a code before it reads V or W. An error is left for a demand to meet."""
        coins = Coins()
        run = coins._run = ListedRun(request)
        for _ in range(MOST_PATHS_WITHOUT_DEMAND):
            run.paused = False
            try:
                self._protocol(SealedDemand.of(run, request), coins)
            except (Rejected, Aborted, Paused):
                pass
            except Exception:
                break
            coins._rewind()
            if run.on_codes or not coins._advance():
                break
        return run.on_codes

    def outcomes(self, request: dict[str, Any], remarks: dict[str, Any]) -> str:
        """Members of the reply: the outcomes, or that the demand comes to a code."""
        if "V" not in request:
            return f'"on_codes":{encode(self.comes_to_codes(request))}'
        coins = Coins()
        run = coins._run = ListedRun(request)
        counts: dict[tuple[str, tuple[int, int]], int] = {}
        try:
            while True:
                members, chance = self._run(run, coins)
                self._runs += 1
                cause = run.new_forfeit(members)
                for _ in range(WATCHED_REPEATS if self._runs <= WATCHED_RUNS else 1):
                    if self._run(run, coins, cause) != (members, chance):
                        raise Unrepeatable
                if members is not None:
                    outcome = encode(members)[1:], chance
                    counts[outcome] = counts.get(outcome, 0) + 1
                if not coins._advance():
                    break
            if self._has_pads:
                self._try_plain_pads(run)
        except Paused:
            return '"on_codes":true'
        remarks.update(run.forfeits)
        if len(counts) <= 1:
            only = next(iter(counts))[0] if counts else encode(ABORT)[1:]
            return f'"outcomes":[{{"p":1,{only}]'
        unit = math.lcm(*{bottom for _, (_, bottom) in counts})
        law: dict[str, int] = {}
        for (text, (top, bottom)), count in counts.items():
            law[text] = law.get(text, 0) + top * count * (unit // bottom)
        kept = sum(law.values())
        chances = {weight: str(Fraction(weight, kept)) for weight in set(law.values())}
        return '"outcomes":[' + ",".join(f'{{"p":"{chances[weight]}",{text}' for text, weight in law.items()) + "]"
