"""Answers a request as a process that has seen no other, so that what a protocol keeps from its first run shows."""

from __future__ import annotations

import contextlib
import os
import random
import signal
from collections.abc import Callable
from typing import Any

from . import listing, tracing
from .calling import Protocol
from .coins import Coins
from .protocol import SealedDemand
from .run import Aborted, Paused, Rejected

STRAY_RUNS = 4


class StrayCoins(Coins):
    """They follow one path: the last, or with a guide a random one."""

    def __init__(self, guide: random.Random | None) -> None:
        super().__init__()
        self._guide = guide

    def _fork(self, size: int) -> int:
        super()._fork(size)
        return self._guide.randrange(size) if self._guide else size - 1


def start_elsewhere(protocol: Protocol, request: dict[str, Any], turn: int) -> None:
    """A list of outcomes always starts at the first value of each coin, so other paths are run before it."""
    listing.WATCHED_RUNS = tracing.WATCHED_PATHS = 0  # the other processes have seen to that
    guide = random.Random(turn)
    for i in range(STRAY_RUNS if "V" in request else 0):
        with contextlib.suppress(Rejected, Aborted, Paused, Exception):
            protocol(SealedDemand.of(listing.ListedRun(request), request), StrayCoins(guide if turn + i else None))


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
