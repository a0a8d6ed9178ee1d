"""The draws that a protocol can make. By themselves, these coins go through every outcome, like an odometer."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn, SupportsIndex, TypeVar, cast, overload

from .codes import Code, Messages, Opaque, number_of
from .field import Field, Matrix, MatrixLike, as_matrix
from .pads import Pad, Source, Unknown
from .run import Aborted, Rejected, Run, Unrepeatable

Item = TypeVar("Item")
Rows = tuple[tuple[int, ...], ...]
MOST_DRAWS = 4096
MOST_OUTCOMES = 2**32


def _items(source: SupportsIndex | Iterable[Any]) -> Sequence[Any]:
    if isinstance(source, (range, list, tuple)):
        return source
    return list(source) if isinstance(source, Iterable) else range(operator.index(source))


def _count(items: Sequence[Any]) -> int:
    """`len`, which does not reach past a word."""
    return items.index(items[-1]) + 1 if isinstance(items, range) and items else len(items)


@functools.lru_cache(maxsize=256)
def _extensions(field: Field, h: Rows, count: int) -> list[Rows]:
    """The MDS matrices that h becomes with `count` more columns, in lexicographic order of those."""
    found = [h]
    for _ in range(count):
        longer = (tuple(row + (x,) for row, x in zip(rows, column))
                  for rows in found for column in itertools.product(range(field.q), repeat=len(h)))
        # While there are fewer columns than rows, they need only be independent.
        found = [rows for rows in longer if field.is_mds(rows if len(rows[0]) >= len(h) else zip(*rows))]
    return found


def refuse_draw(size: int, draws: int, most_outcomes: int) -> None:
    if size > most_outcomes:
        raise ValueError(f"a draw from {size} values has too many outcomes to go through. If only a few cases "
                         "matter, draw those with coins.weighted, as in coins.weighted([1, 2**72 - 1])")
    if draws == MOST_DRAWS:
        raise ValueError("too many draws; in place of a loop that draws until it succeeds, "
                         "draw once and call coins.reject()")


class Coins:
    """The only source of a protocol's randomness.

    Each draw is normalised by itself. A draw of a code or of columns that has nothing to draw from aborts.
    """

    def __init__(self) -> None:
        self._run = Run()
        self._choices: list[int] = []
        self._sizes: list[int] = []
        self._depth = 0
        self._top = self._bottom = 1
        self._pads: Source | None = None

    @overload
    def pick(self, source: int) -> int: ...

    @overload
    def pick(self, source: Iterable[Item]) -> Item: ...

    def pick(self, source: int | Iterable[Any]) -> Any:
        """Uniform over 0..n-1, or over the items given."""
        if type(source) is int and source > 0:
            return self._uniform(source)
        items = _items(source)
        if not items:
            raise ValueError("there is nothing to pick from")
        return items[self._uniform(_count(items))]

    def weighted(self, weights: Iterable[int | str | Fraction]) -> int:
        """Index i, with probability proportional to weights[i]. They are exact: 2, "1/3" or a Fraction."""
        given = list(weights)
        if any(isinstance(weight, float) for weight in given):
            raise TypeError('a float is not exact; write a weight as an integer, "1/3" or Fraction(1, 3)')
        exact = [Fraction(str(weight)) for weight in given]
        if not any(exact) or min(exact) < 0:
            raise ValueError("weights must not be negative, and one must be positive")
        return self._weighted(exact)

    def distinct(self, source: int | Iterable[Any], count: int, taken: Iterable[Any] = ()) -> list[Any]:
        """Values drawn without replacement from 0..n-1, or from the items given, leaving out those taken."""
        items, used = _items(source), list(taken)
        # The items are not listed, since they may be all of a large field.
        if isinstance(items, range):
            gone = sorted({items.index(int(item)) for item in used if item == int(item) and int(item) in items})
        else:
            gone = [i for i, item in enumerate(items) if used and item in used]
        left = _count(items) - len(gone)
        if count > left:
            raise ValueError(f"asked for {count} distinct values, and only {left} are left")
        drawn: list[Any] = []
        while len(drawn) < count:
            index, passed = self._uniform(left - len(drawn)), 0
            while passed < len(gone) and gone[passed] <= index + passed:
                passed += 1
            gone.insert(passed, index + passed)
            drawn.append(items[index + passed])
        return drawn

    def shuffle(self, source: int | Iterable[Any]) -> list[Any]:
        """A new list with 0..n-1, or the items given, in a uniform order."""
        items = _items(source)
        return self.distinct(items, _count(items))

    def nonzero(self, field: Field, count: int) -> list[int]:
        """Independent, uniform nonzero elements."""
        return [1 + self.pick(field.q - 1) for _ in range(count)]

    def pads(self, field: Field, count: int) -> list[int]:
        """Independent, uniform elements, as from `pick(q)`.

        They are not gone through one by one while they are only added, and multiplied by plain elements: with the
        field's methods, or with `+`, `-`, `*` and then `% q` in a prime field.
        """
        source = self._pads = self._pads or Source(self.pick)
        return [cast(int, Pad(field, 0, {Unknown(source): 1})) for _ in range(count)]

    def mds_columns(self, field: Field, h: MatrixLike, count: int) -> Matrix:
        """`count` columns, uniform over all that make h an MDS matrix."""
        rows = as_matrix(h)
        if not rows or count <= 0:
            return [[] for _ in rows]
        if len(rows[0]) + count < len(rows):
            self.abort()
        return self._mds_columns(field, rows, count)

    def subset(self, messages: Messages, n: int) -> Messages:
        """Uniform over the subsets of n messages."""
        if operator.index(n) < 0:
            raise ValueError(f"coins.subset: asked for {n} messages")
        number = number_of(messages, Messages, self._run)
        return Messages(self._run, self._run.make(Messages, "subset", number, min(int(n), 2**63), may_fail=True))

    def code(self, messages: Messages, k: int) -> Code:
        """Uniform over the codes of dimension k on these messages."""
        return self._code("code", messages, Messages, k)

    def mds_code(self, messages: Messages, k: int) -> Code:
        """Uniform over the MDS codes of dimension k."""
        return self._code("mds_code", messages, Messages, k)

    def grs_code(self, messages: Messages, k: int) -> Code:
        """Uniform over the GRS codes of dimension k that have distinct finite points."""
        return self._code("grs_code", messages, Messages, k)

    def extend_mds(self, code: Code, more: Messages) -> Code:
        """Uniform over the MDS codes of its dimension, on its messages and `more`, that puncture to it."""
        return self._code("extend_mds", code, Code, number_of(more, Messages, self._run))

    def subcode(self, code: Code, k: int) -> Code:
        """Uniform over its subcodes of dimension k."""
        return self._code("subcode", code, Code, k)

    def supercode(self, code: Code, k: int) -> Code:
        """Uniform over the codes of dimension k, on the same messages, that contain it."""
        return self._code("supercode", code, Code, k)

    def reject(self) -> NoReturn:
        """Conditions the whole draw on not getting here. If every outcome is rejected, the run aborts."""
        raise Rejected

    def abort(self) -> NoReturn:
        """Gives up. The server sees that."""
        raise Aborted

    def _code(self, name: str, source: Opaque, kind: type[Opaque], k: int) -> Code:
        number = number_of(source, kind, self._run)
        # There is no code of a negative dimension, as there is none of a huge one.
        size = operator.index(k)
        return Code(self._run, self._run.make(Code, name, number, size if 0 <= size < 2**63 else 2**63))

    def _uniform(self, size: int) -> int:
        self._bottom *= size
        return self._fork(size)

    def _weighted(self, weights: list[Fraction]) -> int:
        possible = [i for i, weight in enumerate(weights) if weight]
        index = possible[self._fork(len(possible))]
        chance = weights[index] / sum(weights)
        self._top *= chance.numerator
        self._bottom *= chance.denominator
        return index

    def _mds_columns(self, field: Field, h: Matrix, count: int) -> Matrix:
        found = _extensions(field, tuple(tuple(row) for row in h), count)
        if not found:
            self.abort()
        return [list(row[-count:]) for row in self.pick(found)]

    def _fork(self, size: int) -> int:
        if self._depth == len(self._choices):
            refuse_draw(size, self._depth, MOST_OUTCOMES)
            self._choices.append(0)
            self._sizes.append(size)
        elif self._sizes[self._depth] != size:
            raise Unrepeatable
        self._depth += 1
        return self._choices[self._depth - 1]

    def _close_pads(self) -> None:
        if self._pads:
            self._pads.close()
        self._pads = None

    def _rewind(self) -> tuple[int, int]:
        """Ends a run, and returns its probability as a numerator and a denominator."""
        if self._pads:
            self._close_pads()
        if self._depth != len(self._choices):
            raise Unrepeatable
        chance = self._top, self._bottom
        self._depth = 0
        self._top = self._bottom = 1
        return chance

    def _advance(self) -> bool:
        """Moves to the next outcome; False after the last."""
        while self._choices and self._choices[-1] + 1 == self._sizes[-1]:
            del self._choices[-1], self._sizes[-1]
        if self._choices:
            self._choices[-1] += 1
        return bool(self._choices)
