"""The draws that a protocol can make. By themselves, these coins go through every outcome, like an odometer."""

from __future__ import annotations

import functools
import itertools
import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NoReturn, TypeVar, overload

from . import values
from .codes import Code, Messages, Opaque, number_of
from .field import Field
from .no_effect import not_a_keyword
from .pads import Source
from .run import Aborted, Rejected, Run, Unrepeatable, is_near_recursion_limit, recorded, refuse
from .values import Matrix, MatrixLike, expected, integer, quantity, size

Item = TypeVar("Item")
Rows = tuple[tuple[int, ...], ...]
MOST_DRAWS = 4096
MOST_OUTCOMES = 2**32
FEW_DRAWS = 16  # too few for a function that calls itself to draw again to come near Python's limit


def _is_like_weight(x: Any) -> bool:
    """A number, or one in a string, as `weighted` takes it."""
    try:
        return isinstance(Fraction(x) if isinstance(x, str) else x, numbers.Number)
    except (ValueError, ArithmeticError):
        return False


def _items(source: Any, what: str) -> Sequence[Any]:
    """Those given, or 0..n-1."""
    if type(source) is int and source >= 0:
        return range(source)
    if isinstance(source, (range, list, tuple)):
        return source
    if isinstance(source, Mapping) and source and all(map(_is_like_weight, source.values())):
        expected(what, "a number or a list of items", source, "For weights use coins.weighted; else give a list")
    if isinstance(source, Iterable) and getattr(source, "ndim", None) != 0:
        items = list(source)
        # The order of a set of strings differs from one process to the next.
        return sorted(items) if isinstance(source, (set, frozenset)) and set(map(type, items)) == {str} else items
    return range(size(source, what))


def _comparable(item: Any) -> Any:
    """The same for a row as a list, a tuple or an array."""
    if type(item) is int:
        return item
    item = item.tolist() if hasattr(item, "tolist") else item
    return tuple(map(_comparable, item)) if isinstance(item, (list, tuple)) else item


def _places_in_range(items: range, taken: Any) -> list[int]:
    """Where those taken stand, ascending. The range is not listed, since it may be all of a large field."""
    what = "coins.distinct, taken"
    places = set()
    for x in values.sequence(list(taken) if type(taken) is dict else taken, what, "a list", any_order=True):
        if type(x) is not int:
            number = values.entry(x, what)
            x = int(number) if isinstance(number, int) else integer(x, what)
        if x in items:
            places.add(items.index(x))
        elif x < 0 and items and min(items[0], items[-1]) >= 0:
            expected(what, "values that are not negative", x, "For an element, use field.neg")
    return sorted(places)


def _places_in_list(items: Sequence[Any], taken: Any) -> list[int]:
    """The same. No item that is left may equal another."""
    used = taken if isinstance(taken, (Mapping, str)) else \
        values.sequence(taken, "coins.distinct, taken", "a list", any_order=True)
    keys, unwanted = list(map(_comparable, items)), list(map(_comparable, used))
    left = [key for key in keys if key not in unwanted] if unwanted else keys
    try:
        has_repeats = len(set(left)) < len(left)
    except TypeError:  # codes, and the like: to compare them would be a question about the demand
        has_repeats = False
    if has_repeats:
        expected("coins.distinct", "items that differ", items, "To draw from a list with repeats, use coins.shuffle")
    return [i for i, key in enumerate(keys) if key in unwanted] if unwanted else []


def _require_field(field: Any, what: str) -> None:
    if not isinstance(field, Field):
        expected(what, "a Field, such as demand.field", field)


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


def check_draw(outcomes: int, most_outcomes: int, draws: int) -> None:
    """The limits on a draw whose outcomes are to be gone through, after so many others."""
    if outcomes > most_outcomes:
        shown = outcomes if outcomes < 2**256 else "over 2^256"
        refuse(f"a draw from {shown} values has too many outcomes to go through. If only a few cases "
               "matter, draw those with coins.weighted, as in coins.weighted([1, 2**72 - 1])")
    if draws >= MOST_DRAWS or draws >= FEW_DRAWS and is_near_recursion_limit():
        refuse("too many draws; in place of a loop that draws until it succeeds, draw once and call coins.reject()")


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
        self._pad_draws: list[int] = []  # which of this run's draws gave a pad its value
        self._plain_pads: Iterator[list[int]] | None = None  # if set, what each call of pads() returns

    def __deepcopy__(self, memo: Any = None) -> Coins:
        """A copy could be meant to draw the same again, or anew. It belongs to no run, so it may do neither."""
        return Coins()

    __copy__ = __deepcopy__

    @overload
    def pick(self, source: int) -> int: ...

    @overload
    def pick(self, source: Iterable[Item]) -> Item: ...

    def pick(self, source: int | Iterable[Any]) -> Any:
        """Uniform over 0..n-1, or over the items given."""
        if type(source) is int and source > 0:
            return self._uniform(source)
        items = () if type(source) is int else _items(source, "coins.pick")
        if not items:
            raise ValueError("there is nothing to pick from")
        return items[self._uniform(_count(items))]

    def weighted(self, weights: Iterable[int | str | Fraction]) -> int:
        """Index i, with probability proportional to weights[i]. They are exact: 2, "1/3" or a Fraction."""
        exact = values.weights(weights, "coins.weighted")
        if not any(exact):
            raise ValueError("there is nothing to pick from: one weight must be positive")
        return self._weighted(exact)

    def distinct(self, source: int | Iterable[Any], count: int, taken: Iterable[Any] = ()) -> list[Any]:
        """Different values from 0..n-1, or from the items given, leaving out those taken."""
        items, count = _items(source, "coins.distinct"), size(count, "coins.distinct, count")
        gone = _places_in_range(items, taken) if isinstance(items, range) else _places_in_list(items, taken)
        return self._without_replacement(items, count, gone)

    def _without_replacement(self, items: Sequence[Any], count: int, gone: list[int]) -> list[Any]:
        left = _count(items) - len(gone)
        if count > left:
            raise ValueError(f"asked for {quantity(count, 'distinct value', 'distinct values')}, and only "
                             f"{quantity(left, 'is', 'are')} left")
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
        items = _items(source, "coins.shuffle")
        return self._without_replacement(items, _count(items), [])

    def nonzero(self, field: Field, count: int) -> list[int]:
        """Independent, uniform nonzero elements."""
        _require_field(field, "coins.nonzero")
        return [1 + self._uniform(field.q - 1) for _ in range(size(count, "coins.nonzero, count"))]

    def pads(self, field: Field, count: int) -> list[int]:
        """Independent, uniform elements, as from `pick(q)`.

        They are not gone through one by one while they are only added, and multiplied by plain elements: with the
        field's methods, or with `+`, `-`, `*` and then `% q` in a prime field.
        """
        _require_field(field, "coins.pads")
        count = size(count, "coins.pads, count")
        self._run.require_live("these coins are")
        if self._plain_pads is not None:
            plain = next(self._plain_pads, None)
            if plain is None or len(plain) != count:
                raise recorded(Unrepeatable())
            return plain.copy()
        self._pads = self._pads or Source(self._draw_pad)
        return self._pads.fresh(field, count)

    def mds_columns(self, field: Field, h: MatrixLike, count: int) -> Matrix:
        """`count` columns, uniform over all that make h an MDS matrix."""
        _require_field(field, "coins.mds_columns")
        rows, count = values.matrix(h, "coins.mds_columns, h", field), size(count, "coins.mds_columns, count")
        if not rows or count == 0:
            return [[] for _ in rows]
        if len(rows[0]) + count < len(rows):
            self.abort()
        return self._mds_columns(field, rows, count)

    def subset(self, messages: Messages, n: int) -> Messages:
        """Uniform over the subsets of n messages."""
        number, n = number_of(messages, Messages, self._run), integer(n, "coins.subset, n")
        if n < 0:
            raise ValueError(f"coins.subset: asked for {n} messages")
        return Messages(self._run, self._run.make(Messages, "subset", number, min(n, 2**63), may_fail=True))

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

    @not_a_keyword
    def reject(self) -> NoReturn:
        """Conditions the whole draw on not getting here. If every outcome is rejected, the run aborts."""
        raise recorded(Rejected())

    @not_a_keyword
    def abort(self) -> NoReturn:
        """Gives up. The server sees that."""
        raise recorded(Aborted())

    def _code(self, name: str, source: Opaque, kind: type[Opaque], k: int) -> Code:
        number = number_of(source, kind, self._run)
        # There is no code of a negative dimension, as there is none of a huge one.
        k = integer(k, f"coins.{name}, k")
        return Code(self._run, self._run.make(Code, name, number, k if 0 <= k < 2**63 else 2**63))

    def _draw_pad(self, q: int) -> int:
        value = self._uniform(q)
        self._pad_draws.append(self._depth - 1)
        return value

    def _uniform(self, outcomes: int) -> int:
        choice = self._fork(outcomes)
        self._bottom *= outcomes
        return choice

    def _weighted(self, weights: list[Fraction]) -> int:
        possible = [i for i, weight in enumerate(weights) if weight]
        index = possible[self._fork(len(possible))]
        chance = weights[index] / sum(weights)
        self._top *= chance.numerator
        self._bottom *= chance.denominator
        return index

    def _mds_columns(self, field: Field, h: Matrix, count: int) -> Matrix:
        check_draw(field.q ** len(h), MOST_OUTCOMES, self._depth)
        try:
            found = _extensions(field, tuple(tuple(row) for row in h), count)
        except MemoryError:
            refuse("coins.mds_columns: there are too many outcomes to hold in memory")
        if not found:
            self.abort()
        return [list(row[-count:]) for row in self.pick(found)]

    def _fork(self, outcomes: int) -> int:
        if not self._run.is_live:
            self._run.require_live("these coins are")
        if self._depth == len(self._choices):
            check_draw(outcomes, MOST_OUTCOMES, self._depth)
            self._choices.append(0)
            self._sizes.append(outcomes)
        elif self._sizes[self._depth] != outcomes:
            raise recorded(Unrepeatable())
        self._depth += 1
        return self._choices[self._depth - 1]

    def _restart(self) -> None:
        """Before a run."""
        if self._pads:
            self._pads, self._pad_draws = None, []
        self._depth = 0
        self._top = self._bottom = 1

    def _chance(self) -> tuple[int, int]:
        """After a run: its probability, as a numerator and a denominator."""
        if self._depth != len(self._choices):
            raise Unrepeatable
        return self._top, self._bottom

    def _advance(self) -> bool:
        """Moves to the next outcome; False after the last."""
        while self._choices and self._choices[-1] + 1 == self._sizes[-1]:
            del self._choices[-1], self._sizes[-1]
        if self._choices:
            self._choices[-1] += 1
        return bool(self._choices)
