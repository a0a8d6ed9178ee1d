"""One row of a result, whose attributes are the columns of the CSV.

The columns and their kinds come from the program. The annotations here only give editors and type checkers their
types. A column reads as None in a table that lacks it.
"""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..field import Matrix
from .rendering import rendered


def _whole(text: str) -> int:
    return int(Decimal(text))  # `int` alone refuses over 4300 digits


def _value(cell: Any, kind: str) -> Any:
    if isinstance(cell, dict):
        return Witness(cell, {"posterior": "fraction"})
    if isinstance(cell, list):
        return [_value(item, "count") for item in cell]
    if not isinstance(cell, str) or kind == "text":
        return cell
    if kind != "fraction":
        return _whole(cell) if cell.isdigit() else cell
    return math.inf if cell == "inf" else Fraction(*map(_whole, cell.split("/")))


def in_pytest() -> bool:
    return "PYTEST_CURRENT_TEST" in os.environ


def told_to_pytest(holds: bool, result: object) -> bool:
    """pytest cuts the values in an assertion short, but shows all that a failing test has printed."""
    if not holds and in_pytest():
        print(result, file=sys.stderr)
    return holds


class Row:
    """Fractions are `Fraction`s, counts are `int`s, words are `str`s, and a blank is None."""

    def __init__(self, cells: dict[str, Any], kinds: dict[str, str], remarks: dict[str, Any] | None = None,
                 absent: Iterable[str] = ()) -> None:
        self._cells = cells
        self._remarks = remarks or {}
        declared = {name: kind for base in type(self).__mro__
                    for name, kind in getattr(base, "__annotations__", {}).items()}
        vars(self).update(dict.fromkeys([*declared, *absent]))
        for name, cell in cells.items():
            is_float = isinstance(cell, int) and declared.get(name, "").startswith("float")
            vars(self)[name] = float(cell) if is_float else _value(cell, kinds.get(name, "text"))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no column {name!r}", name=name, obj=self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Row) and self._cells == other._cells

    def __hash__(self) -> int:
        return hash(repr(self._cells))

    def to_dict(self) -> dict[str, Any]:
        """The columns, in their order."""
        return {name: vars(self)[name] for name in self._cells}

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"


class Witness(Row):
    """A run that leaks or fails to recover: the support `W`, from 1, the matrix `V` and the coins' `tape`.

    A leak also has the `blocks` of its query, and `most_likely` and `least_likely`, each with a `support` and its
    `posterior`.
    """

    W: list[int]
    V: Matrix
    tape: list[int]
    abort: bool
    blocks: list[Matrix]
    S: list[int] | None
    coalition: list[int] | None
    block_counts: list[int] | None
    most_likely: Witness
    least_likely: Witness
    support: list[int]
    posterior: Fraction


class CellRow(Row):
    model: str
    K: int
    D: int
    L: int
    q: int
    reason: str | None


class Verdict(CellRow):
    """What `verify` found in one cell. `print` tells it in words, with its witness."""

    protocol: str
    view: str
    status: str
    joint_privacy: str | None
    individual_privacy: str | None
    recoverability: str | None
    download: Fraction | None
    rate: Fraction | None
    capacity: Fraction | None
    converse: str | None
    queries: int | None
    abort_probability: Fraction | None
    guess_probability: Fraction | None
    max_posterior: Fraction | None
    min_posterior: Fraction | None
    leak_probability: Fraction | None
    leak_bits: float | None
    engine: str | None
    symmetries: str | None
    runs: int | None
    examined: int | None
    view_asked: str
    seconds: float | None
    assumed: str | None
    max_ratio: Fraction | float | None
    servers: int | None
    colluding: int | None
    known: int | None
    parts: int | None
    side_privacy: str | None
    coalition: str | None
    privacy_witness: Witness | None
    recoverability_witness: Witness | None

    @property
    def holds(self) -> bool:
        """Whether the cell is decided, private and recoverable."""
        return told_to_pytest(bool(self), self)

    def __bool__(self) -> bool:
        return self._remarks["holds"] is True

    def _with_remarks(self) -> dict[str, Any]:
        return {**self._cells, **self._remarks["for_text"]}

    def _brief(self) -> str:
        sizes = {name: getattr(self, name) for name in ("K", "D", "L", "q", "servers", "colluding", "known")}
        cell = f"{self.protocol} at " + " ".join(f"{name}={size}" for name, size in sizes.items() if size)
        if (leak := self.privacy_witness) and leak.most_likely:
            cause = "the abort" if leak.abort else f"the query {' and '.join(map(str, leak.blocks))}"
            return f"{cell} leaks: {cause} lifts the support {leak.most_likely.support} to {leak.most_likely.posterior}"
        if loss := self.recoverability_witness:
            return f"{cell} {'aborts' if loss.abort else 'decodes wrongly'} on W = {loss.W}, V = {loss.V}"
        return f"{cell} holds" if self else f"{cell} is {self.status}" + (f": {self.reason}" if self.reason else "")

    def __str__(self) -> str:
        return rendered([self._with_remarks()], format="text").rstrip()

    def __repr__(self) -> str:
        return f"<{self._brief()}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


class Support(Row):
    """What one query tells of one support."""

    support: str
    subcode_dimension: int
    possible: str
    posterior: Fraction | None


class Optimum(CellRow):
    """The least download of any private protocol in one cell."""

    download: Fraction | None
    rate: Fraction | None
    capacity: Fraction
    attains_capacity: str | None
    status: str
    demand_classes: int | None
    code_classes: int | None


class Census(CellRow):
    """The codes of one dimension in one cell."""

    dimension: int
    codes: int | None
    serving: int | None
    predicted: int | None
    proof: str


class Difference(Row):
    """A result that is not as the baseline has it."""

    cell: str
    column: str
    expected: str | None
    found: str | None
    row: int
