"""Calls a protocol's function, and reads what it returns or raises."""

from __future__ import annotations

import json
import operator
import runpy
import sys
import traceback
from collections.abc import Callable
from types import FrameType
from typing import Any

from .codes import Code, number_of
from .coins import Coins
from .field import with_pads
from .pads import Unknown, write_pads
from .protocol import Demand, Queries, Query
from .run import PACKAGE, Place

Protocol = Callable[[Demand, Coins], Any]
ABORT: dict[str, Any] = {"abort": True}
UNREPEATABLE = ("query() gave two different results for one demand with the same coins; "
                "it must draw all its randomness from `coins`, and keep no state")

# A pad that gets this far is from another run, and says so when it is asked for its value.
encode = json.JSONEncoder(separators=(",", ":"), check_circular=False, default=operator.index).encode


class BadResult(Exception):
    pass


def codes_in(result: Any) -> list[Any]:
    """Its blocks, if it is a code or a tuple of them; else none."""
    blocks = list(result) if isinstance(result, (tuple, list)) else [result]
    return blocks if any(isinstance(block, Code) for block in blocks) else []


def _members_of_one(result: Any, demand: Demand, server: int = 0) -> dict[str, Any]:
    if isinstance(result, Query):
        return result.members
    try:
        if type(result) is list and result and type(result[0]) is list:
            return {"basis": "literal", "G": with_pads(result)}
        if isinstance(result, dict):
            return ABORT if result.get("abort") else Query(**result).members
        if blocks := codes_in(result):
            return {"codes": [number_of(block, Code, demand._run) for block in blocks]}
        return Query(result).members
    except TypeError as error:
        whose = f"for server {server}, " if server else ""
        raise BadResult(f"{whose}query() must return a matrix of integers, random_basis(G), a Query, a Code or a tuple "
                        f"of Codes, and returned {result!r:.200} ({error})") from None


def _matrices(members: dict[str, Any]) -> list[list[list[Any]]]:
    return [members["G"]] if "G" in members else members.get("blocks", [])


def _with_terms(each: list[dict[str, Any]], demand: Demand) -> list[dict[str, Any]]:
    """Copies, with the pads written apart. A pad is looked at only now, since it may have been drawn meanwhile."""
    def entry(x: Any) -> Any:
        return x if type(x) is int else x.in_field(field)

    field, copies = demand.field, [dict(members) for members in each]
    for members in copies:
        matrices = [[[entry(x) for x in row] for row in matrix] for matrix in _matrices(members)]
        if matrices:
            members.update({"G": matrices[0]} if "G" in members else {"blocks": matrices})
    numbers: dict[Unknown, int] = {}
    for members in copies:
        if terms := write_pads(_matrices(members), numbers):
            members["pads"] = terms
    return copies


def members_of(result: Any, demand: Demand, coins: Coins) -> dict[str, Any]:
    """What is sent, as in the JSON exchange. Codes are given by their numbers, under `codes`."""
    if not isinstance(result, Queries):
        members = _members_of_one(result, demand)
        return _with_terms([members], demand)[0] if coins._pads and members is not ABORT else members
    each = [_members_of_one(one, demand, n) for n, one in enumerate(result.each, 1)]
    if ABORT in each:
        return ABORT
    members = {"servers": _with_terms(each, demand) if coins._pads else each, "parts": result.parts}
    return members | {"relabel": result.relabel} if result.relabel else members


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
