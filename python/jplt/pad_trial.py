"""Tries a run that used pads again with plain integers, since a pad cannot notice every way of telling it from one.

The pads that the run drew keep their values, and the others get some. With the same coins the function must then take
the same course, and send what the symbolic queries come to at those values. Listing and tracing both do this for every
path, and differ only in how they repeat one.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator

from .field import Field
from .pads import Source, Unknown
from .run import Place, Unrepeatable
from .sending import Members, matrices_of

FEW_TRIALS, MANY_TRIALS = 2, 8
_random = random.Random(1)


def _values(trial: int, q: int, count: int) -> list[int]:
    """Nonzero ones show most slips, the largest wrap soonest, and zeros take the rare branch."""
    if trial in (2, 3):
        return [q - 1 if trial == 2 else 0] * count
    least, bits, draw = int(trial == 0), q.bit_length() + 8, _random.getrandbits
    return [least + draw(bits) % (q - least) for _ in range(count)]


def _evaluated(members: Members, field: Field, values: list[int]) -> Members:
    """With values[i] for pad i."""
    if "servers" in members:
        return members | {"servers": [_evaluated(one, field, values) for one in members["servers"]]}
    if "pads" not in members:
        return members
    matrices = [[row.copy() for row in matrix] for matrix in matrices_of(members)]
    rows = [row for matrix in matrices for row in matrix]
    terms, add, mul = iter(members["pads"]), field.add, field.mul
    for i, j, pad, factor in zip(terms, terms, terms, terms):
        rows[i][j] = add(rows[i][j], mul(factor, values[pad]))
    plain = members | {"G": matrices[0]} if "G" in members else members | {"blocks": matrices}
    del plain["pads"]
    return plain


def agrees_with_integers(source: Source, members: Members | None, field: Field, trials: int,
                         repeats: Callable[[Iterator[list[int]], Members | None], bool]) -> bool:
    """`repeats` is given what each call of coins.pads is to return, and what the run should then send."""
    for trial in range(trials):
        value_of: dict[Unknown, int] = {}
        calls = []
        for q, unknowns in source.given:
            values = _values(trial, q, len(unknowns))
            calls.append([x if unknown.value is None else unknown.value for unknown, x in zip(unknowns, values)])
            value_of.update(zip(unknowns, calls[-1]))
        sent = members and _evaluated(members, field, [value_of[unknown] for unknown in source.sent])
        try:
            if not repeats(iter(calls), sent):
                return False
        except (Unrepeatable, Exception):
            return False
    return True


def pad_refusal(place: Place) -> str:
    where = f'File "{place[0]}", line {place[1]}: on the way to this line, ' if place[1] else ""
    return (f"{where}query() treats a pad otherwise than an integer of the same value, as by testing type(x) is int, "
            "or in a NumPy array whose entries would wrap; use isinstance and the methods of demand.field, or draw "
            "with coins.pick")
