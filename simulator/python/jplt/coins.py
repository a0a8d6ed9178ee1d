"""Coins that go through every outcome, by running the protocol again for each."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NoReturn, SupportsIndex, TypeVar, overload

from .field import Field, Matrix, MatrixLike, as_matrix

Item = TypeVar("Item")
MOST_DRAWS = 4096


# These are not Exceptions, so that `except Exception` in a protocol cannot swallow them.
class Rejected(BaseException):
    pass


class Aborted(BaseException):
    pass


class Unrepeatable(BaseException):
    pass


def _items(source: SupportsIndex | Iterable[Any]) -> Sequence[Any]:
    if isinstance(source, (range, list, tuple)):
        return source
    return list(source) if isinstance(source, Iterable) else range(operator.index(source))


class Coins:
    """The only source of a protocol's randomness."""

    def __init__(self) -> None:
        self._choices: list[int] = []
        self._sizes: list[int] = []
        self._depth = 0
        self._top = self._bottom = 1

    @overload
    def pick(self, source: int) -> int: ...

    @overload
    def pick(self, source: Iterable[Item]) -> Item: ...

    def pick(self, source: int | Iterable[Any]) -> Any:
        """Uniform over 0..n-1, or over the items given."""
        items = _items(source)
        if not items:
            raise ValueError("there is nothing to pick from")
        self._bottom *= len(items)
        return items[self._fork(len(items))]

    def weighted(self, weights: Iterable[int | str | Fraction]) -> int:
        """Index i, with probability proportional to weights[i]. They are exact: 2, "1/3" or a Fraction."""
        given = list(weights)
        if any(isinstance(weight, float) for weight in given):
            raise TypeError('a float is not exact; write a weight as an integer, "1/3" or Fraction(1, 3)')
        exact = [Fraction(str(weight)) for weight in given]
        if not any(exact) or min(exact) < 0:
            raise ValueError("weights must not be negative, and one must be positive")
        possible = [i for i, weight in enumerate(exact) if weight]
        index = possible[self._fork(len(possible))]
        chance = exact[index] / sum(exact)
        self._top *= chance.numerator
        self._bottom *= chance.denominator
        return index

    def distinct(self, source: int | Iterable[Any], count: int, taken: Iterable[Any] = ()) -> list[Any]:
        """Values drawn without replacement from 0..n-1, or from the items given, leaving out those taken."""
        used = list(taken)
        left = [item for item in _items(source) if not used or item not in used]
        if count > len(left):
            raise ValueError(f"asked for {count} distinct values, and only {len(left)} are left")
        return [left.pop(self.pick(len(left))) for _ in range(count)]

    def shuffle(self, source: int | Iterable[Any]) -> list[Any]:
        """A new list with 0..n-1, or the items given, in a uniform order."""
        items = _items(source)
        return self.distinct(items, len(items))

    def nonzero(self, field: Field, count: int) -> list[int]:
        """Independent, uniform nonzero elements."""
        return [1 + self.pick(field.q - 1) for _ in range(count)]

    def mds_columns(self, field: Field, h: MatrixLike, count: int) -> Matrix:
        """`count` columns, uniform over all that keep the MDS matrix h MDS. It rejects the others."""
        rows = as_matrix(h)
        for _ in range(count):
            rows = [row + [self.pick(field.q)] for row in rows]
            if not field.is_mds(rows):
                self.reject()
        return [row[len(row) - count:] for row in rows]

    def reject(self) -> NoReturn:
        """Conditions the whole draw on not getting here. If every outcome is rejected, the run aborts."""
        raise Rejected

    def abort(self) -> NoReturn:
        """Gives up. The server sees that."""
        raise Aborted

    def _fork(self, size: int) -> int:
        if self._depth == len(self._choices):
            if self._depth == MOST_DRAWS:
                raise ValueError("too many draws; in place of a loop that draws until it succeeds, "
                                 "draw once and call coins.reject()")
            self._choices.append(0)
            self._sizes.append(size)
        elif self._sizes[self._depth] != size:
            raise Unrepeatable
        self._depth += 1
        return self._choices[self._depth - 1]

    def _rewind(self) -> tuple[int, int]:
        """Ends a run, and returns its probability as a numerator and a denominator."""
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
