"""Sets of messages and linear codes, as a protocol on codes handles them.

Both are opaque. A value here is only a number that jplt's engine knows it by, so there is nothing in it to see
but through the operations below. Those commute with a change of basis, a scaling and a relabelling, unless they
say otherwise, and that is how jplt proves a protocol's symmetries.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from numbers import Number
from typing import Any, NoReturn, TypeVar

from .no_effect import not_a_property
from .run import Run, refuse

Value = TypeVar("Value", bound="Opaque")


class Opaque:
    __slots__ = ("_run", "_number")
    __hash__ = None  # type: ignore[assignment]
    _kind = ""

    def __init__(self, run: Run, number: int = 0) -> None:
        if not isinstance(run, Run) or type(number) is not int:
            refuse(f"{type(self).__name__}: expected one that comes from the demand or the coins, such as "
                   "demand.code or demand.outside; it cannot be made from entries or positions")
        self._run = run
        self._number = number

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def __deepcopy__(self: Value, memo: Any = None) -> Value:
        return self

    __copy__ = __deepcopy__

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} is good only in its own run, and cannot be pickled")

    def _make(self, kind: type[Value], name: str, *others: int, may_fail: bool = False) -> Value:
        return kind(self._run, self._run.make(kind, name, self._number, *others, may_fail=may_fail))

    def _test(self: Value, name: str, other: Value) -> bool:
        return bool(self._run.ask(name + self._kind, self._number, number_of(other, type(self), self._run)))

    def __eq__(self, other: object) -> bool:
        """What might be meant for a value of this kind, such as a set of columns, is refused, not called unequal."""
        if isinstance(other, (Opaque, Number, Collection)) and not isinstance(other, str):
            return self._test("same", other)  # type: ignore[arg-type]
        return NotImplemented

    def __le__(self: Value, other: Value) -> bool:
        return self._test("within", other)

    def __lt__(self: Value, other: Value) -> bool:
        return self <= other and self != other

    def __ge__(self: Value, other: Value) -> bool:
        number_of(other, type(self), self._run)
        return other <= self

    def __gt__(self: Value, other: Value) -> bool:
        number_of(other, type(self), self._run)
        return other < self


def number_of(value: object, kind: type[Opaque], run: Run) -> int:
    if not isinstance(value, kind):
        hint = ", such as demand.outside" if kind is Messages else ", such as demand.code"
        refuse(f"expected {kind.__name__}{hint}; found {type(value).__name__}")
    if value._run is not run:
        refuse(f"this {kind.__name__} is from another run; a protocol must keep no state")
    return value._number


class Messages(Opaque):
    """A set of messages, with `|`, `&`, `-`, `len`, `==` and `<=`."""

    __slots__ = ()
    _kind = "_set"

    def __or__(self, other: Messages) -> Messages:
        return self._make(Messages, "union", number_of(other, Messages, self._run))

    def __and__(self, other: Messages) -> Messages:
        return self._make(Messages, "common", number_of(other, Messages, self._run))

    def __sub__(self, other: Messages) -> Messages:
        return self._make(Messages, "without", number_of(other, Messages, self._run))

    def __len__(self) -> int:
        return int(self._run.ask("size", self._number))

    def __iter__(self) -> Iterator[int]:
        """The columns, ascending from 0. It breaks `relabelling`, and `linear` if they depend on the demand."""
        return iter(list(self._run.ask("columns", self._number)))

    @not_a_property
    def space(self) -> Code:
        """The code of all words on these messages."""
        return self._make(Code, "space")


class Code(Opaque):
    """A linear code on a set of messages.

    `+`, `&`, `==` and `<=` are the sum, intersection, equality and containment, once both codes are padded to the
    union of their messages.
    """

    __slots__ = ()
    _kind = "_code"

    @property
    def messages(self) -> Messages:
        return self._make(Messages, "messages")

    @property
    def dimension(self) -> int:
        return int(self._run.ask("dimension", self._number))

    @not_a_property
    def is_mds(self) -> bool:
        """True also for the codes of dimension 0 and of full dimension."""
        return bool(self._run.ask("is_mds", self._number))

    @not_a_property
    def support(self) -> Messages:
        """The messages on which some word is nonzero."""
        return self._make(Messages, "support")

    @not_a_property
    def dual(self) -> Code:
        """On the same messages."""
        return self._make(Code, "dual")

    def __bool__(self) -> bool:
        """`if code:` could ask whether there is a code, or whether it is nonzero. Those differ for the zero code only,
        which the engine refuses here."""
        self._run.step("require_nonzero", self._number)
        return True

    def __eq__(self, other: object) -> bool:
        """0 and [] could stand for no code, or for the zero code."""
        if type(other) in (int, list, tuple) and not other:
            return not self
        return super().__eq__(other)

    def __add__(self, other: Code) -> Code:
        return self._make(Code, "sum", number_of(other, Code, self._run))

    def __radd__(self, other: int) -> Code:
        """So that `sum(codes)` works."""
        if not isinstance(other, int) or other != 0:
            number_of(other, Code, self._run)
        return self

    def __and__(self, other: Code) -> Code:
        return self._make(Code, "intersection", number_of(other, Code, self._run))

    def pad(self, more: Messages) -> Code:
        """With zeros on those of `more` that it lacks."""
        return self._make(Code, "pad", number_of(more, Messages, self._run))

    def puncture(self, keep: Messages) -> Code:
        """All words, cut to `keep`, which must lie within its messages."""
        return self._make(Code, "puncture", number_of(keep, Messages, self._run), may_fail=True)

    def shorten(self, keep: Messages) -> Code:
        """The words that vanish off `keep`, cut to it."""
        return self._make(Code, "shorten", number_of(keep, Messages, self._run), may_fail=True)

    @not_a_property
    def rows(self) -> list[list[int]]:
        """The reduced echelon form, a column for each of its messages. It breaks `scaling` and `relabelling`."""
        return [list(row) for row in self._run.ask("rows", self._number)]
