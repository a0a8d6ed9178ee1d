"""Answers a request as a process that has seen no other, so that what a protocol keeps from its first run shows."""

from __future__ import annotations

import contextlib
import os
import random
import signal
from collections.abc import Callable
from typing import Any

from . import listing, tracing
from .calling import Protocol, run_once
from .coins import Coins

STRAY_RUNS = 4


class StrayCoins(Coins):
    """They follow one path: the last, or with a guide a random one."""

    def __init__(self, run: listing.ListedRun, guide: random.Random | None) -> None:
        super().__init__()
        self._run, self._guide = run, guide

    def _fork(self, outcomes: int) -> int:
        super()._fork(outcomes)
        return self._guide.randrange(outcomes) if self._guide else outcomes - 1


def start_elsewhere(protocol: Protocol, request: dict[str, Any], turn: int) -> None:
    """A list of outcomes always starts at the first value of each coin, so other paths are run before it."""
    # The other processes have seen to these.
    listing.WATCHED_RUNS = listing.WATCHED_PAD_RUNS = tracing.WATCHED_PATHS = 0
    guide = random.Random(turn)
    for i in range(STRAY_RUNS if "V" in request else 0):
        run = listing.ListedRun(request)
        with contextlib.suppress(Exception):
            run_once(protocol, run.demand(), StrayCoins(run, guide if turn + i else None), request)


def count_of(what: str) -> int:
    """Of this process's threads, "task", or open files, "fd"."""
    return len(os.listdir("/proc/self/" + what))


def in_a_copy(work: Callable[[], int]) -> int | None:
    """The status that `work` returns in a fork. None, with nothing done, if the fork would lack a thread."""
    # A library that can be forked, such as OpenBLAS, stops its threads at the first fork.
    if count_of("task") > 1:
        _in_a_fork(lambda: 0)
    return _in_a_fork(work) if count_of("task") == 1 else None


def _in_a_fork(work: Callable[[], int]) -> int:
    state = random.getstate()
    child = os.fork()
    if child == 0:
        status = 1
        try:
            random.setstate(state)  # a fork seeds it again
            status = work()
        finally:
            os._exit(status)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status < 0:
        signal.raise_signal(-status)
    return status
