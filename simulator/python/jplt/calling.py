"""Calls a protocol's function, and reads what it returns or raises."""

from __future__ import annotations

import json
import runpy
import sys
import traceback
from collections.abc import Callable
from types import FrameType
from typing import Any

from .coins import Coins
from .protocol import Demand, Query
from .run import PACKAGE, Place

Protocol = Callable[[Demand, Coins], Any]
ABORT: dict[str, Any] = {"abort": True}
UNREPEATABLE = ("query() gave two different results for one demand with the same coins; "
                "it must draw all its randomness from `coins`, and keep no state")

encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


class BadResult(Exception):
    pass


def members_of(result: Any) -> dict[str, Any]:
    """A query of matrices, as in the JSON exchange."""
    if isinstance(result, Query):
        return result.members
    try:
        if isinstance(result, dict):
            return ABORT if result.get("abort") else Query(**result).members
        return Query(result).members
    except TypeError as error:
        raise BadResult("query() must return a matrix of integers, random_basis(G), a Query, a Code or a tuple of "
                        f"Codes, and returned {result!r:.200} ({error})") from None


def call_to_end(protocol: Protocol, demand: Demand, coins: Coins) -> tuple[Any, Place]:
    """Its result, and the line that returned it."""
    frames: list[FrameType] = []

    def keep_first_frame(frame: FrameType, event: str, argument: Any) -> None:
        if event == "call":
            frames.append(frame)
            sys.setprofile(None)

    sys.setprofile(keep_first_frame)
    try:
        result = protocol(demand, coins)
    finally:
        sys.setprofile(None)
    return result, (frames[0].f_code.co_filename, frames[0].f_lineno) if frames else ("", 0)


def raised_at(error: BaseException) -> Place:
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(PACKAGE)]
    return (frames[-1].filename, frames[-1].lineno or 0) if frames else ("", 0)


def report_of(error: BaseException) -> str:
    """The traceback, with only the protocol's own frames."""
    if isinstance(error, BadResult):
        return f"{error}\n"
    ours = (PACKAGE, "<frozen ", runpy.__file__)
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(ours)]
    return "".join(report.format())
