"""Pads: uniform field elements that stay symbolic while they are only added, and multiplied by plain ones.

A pad can be used wherever an integer can. Any use that needs its value has the coins draw the elements in it, which
from then on are constants wherever they occur. So the law is always that of a `pick(q)` for each element.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from .run import refuse

if TYPE_CHECKING:
    from .field import Field

# NumPy's 64-bit integers hold the sum and the product of any two below this.
NEVER_WRAPS = 2**31


class Source:
    """The pads of one run, and the coins that draw them."""

    __slots__ = ("pick", "given", "sent")

    def __init__(self, pick: Callable[[int], int]) -> None:
        self.pick: Callable[[int], int] | None = pick
        self.given: list[tuple[int, list[Unknown]]] = []  # by each call: the order of the field, and the unknowns
        self.sent: dict[Unknown, int] = {}  # the numbers of those that stayed symbolic in the queries

    def fresh(self, field: Field, count: int) -> list[Any]:
        unknowns = [Unknown(self) for _ in range(count)]
        self.given.append((field.q, unknowns))
        return [Pad(field, 0, {unknown: 1}) for unknown in unknowns]

    def close(self) -> None:
        self.pick = None

    def refuse(self) -> NoReturn:
        refuse("this pad is from another run; a protocol must keep no state")


class Unknown:
    """One uniform element."""

    __slots__ = ("source", "value")

    def __init__(self, source: Source) -> None:
        self.source = source
        self.value: int | None = None


class Symbolic:
    """An integer that may not have been drawn yet."""

    __slots__ = ()

    @property  # type: ignore[misc]
    def __class__(self) -> type[int]:  # type: ignore[override]
        """So that `isinstance` takes it for the integer that it represents."""
        return int

    def __index__(self) -> int:
        raise NotImplementedError

    def _as_sum(self) -> Sum:
        raise NotImplementedError

    def in_field(self, field: Field) -> Pad | int:
        """The element that it represents there."""
        raise NotImplementedError

    def __array_ufunc__(self, function: Any, method: str, *operands: Any, **options: Any) -> Any:
        """NumPy would take a pad for an object, and compute with Python's integers where its own would wrap."""
        numpy = sys.modules["numpy"]
        is_exact = (all(map(_cannot_wrap, operands)) and options.get("dtype") is None
                    and all(out.dtype == object for out in options.get("out", ())))
        if not is_exact or function.__name__ not in ("add", "subtract", "multiply", "negative", "remainder"):
            operands = tuple(int(x) if isinstance(x, Symbolic) else x for x in operands)
        return getattr(function, method)(*(numpy.array(x, object) if isinstance(x, Symbolic) else x for x in operands),
                                         **options)

    def __add__(self, other: Any) -> Any:
        if type(other) is not int and not isinstance(other, Symbolic):
            return int(self) + other
        own, more = self._as_sum(), other._as_sum() if isinstance(other, Symbolic) else Sum(other, [])
        return Sum(own.constant + more.constant, own.multiples + more.multiples)

    def __mul__(self, other: Any) -> Any:
        factor = int(other) if isinstance(other, Symbolic) else other
        if type(factor) is not int:
            return int(self) * factor
        own = self._as_sum()
        return Sum(own.constant * factor, [(factor * n, pad) for n, pad in own.multiples])

    def __radd__(self, other: Any) -> Any:
        return self + other if type(other) is int else other + int(self)

    def __rmul__(self, other: Any) -> Any:
        return self * other if type(other) is int else other * int(self)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + other * -1 if type(other) is int or isinstance(other, Symbolic) else int(self) - other

    def __rsub__(self, other: Any) -> Any:
        return -self + other if type(other) is int else other - int(self)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or not hasattr(int, name):
            raise AttributeError(f"a pad has no attribute {name!r}")
        return getattr(int(self), name)

    def __deepcopy__(self, memo: Any = None) -> Symbolic:
        return self

    __copy__ = __deepcopy__

    def __reduce__(self) -> tuple[type[int], tuple[int]]:
        return int, (int(self),)


def _cannot_wrap(operand: Any) -> bool:
    if isinstance(operand, Symbolic):
        total = operand._as_sum()
        return abs(total.constant) + sum(abs(n) * (pad.field.q - 1) for n, pad in total.multiples) < NEVER_WRAPS
    numpy = sys.modules["numpy"]
    array = numpy.asanyarray(operand)
    return type(array) is numpy.ndarray and (array.dtype == object or array.dtype == numpy.int64 and bool(
        ((-NEVER_WRAPS < array) & (array < NEVER_WRAPS)).all()))


def _by_value(function: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    def method(self: Symbolic, *others: Any) -> Any:
        values = [int(x) if isinstance(x, Symbolic) else x for x in (self, *others)]
        return function(*(reversed(values) if reflected else values))
    return method


_BINARY: dict[str, Callable[..., Any]] = {
    "mod": operator.mod, "floordiv": operator.floordiv, "truediv": operator.truediv, "pow": pow, "divmod": divmod,
    "and": operator.and_, "or": operator.or_, "xor": operator.xor,
    "lshift": operator.lshift, "rshift": operator.rshift}
_OTHERS: dict[str, Callable[..., Any]] = {
    "eq": operator.eq, "ne": operator.ne, "lt": operator.lt, "le": operator.le, "gt": operator.gt, "ge": operator.ge,
    "bool": bool, "hash": hash, "float": float, "repr": repr, "format": format, "abs": abs, "round": round,
    "pos": operator.pos, "invert": operator.invert}
for _name, _function in (_BINARY | _OTHERS).items():
    setattr(Symbolic, f"__{_name}__", _by_value(_function))
for _name, _function in _BINARY.items():
    setattr(Symbolic, f"__r{_name}__", _by_value(_function, reflected=True))


class Pad(Symbolic):
    """An element of the field: a constant, plus a multiple of each unknown."""

    __slots__ = ("field", "constant", "terms")

    def __init__(self, field: Field, constant: int, terms: dict[Unknown, int]) -> None:
        self.field, self.constant, self.terms = field, constant, terms

    def __index__(self) -> int:
        field, total = self.field, self.constant
        for unknown, factor in self.terms.items():
            pick = unknown.source.pick or unknown.source.refuse()
            if unknown.value is None:
                unknown.value = pick(field.q)
            total = field.add(total, field.mul(factor, unknown.value))
        return total

    def _as_sum(self) -> Sum:
        return Sum(0, [(1, self)])

    def in_field(self, field: Field) -> Pad | int:
        return self if field.q == self.field.q else int(self)

    def plus(self, other: Pad | int) -> Pad:
        field = self.field
        if not isinstance(other, Pad):
            return Pad(field, field.add(self.constant, other), self.terms)
        terms = self.terms | other.terms
        if len(terms) < len(self.terms) + len(other.terms):
            for unknown, factor in other.terms.items():
                if unknown in self.terms:
                    terms[unknown] = field.add(self.terms[unknown], factor)
            terms = {unknown: factor for unknown, factor in terms.items() if factor}
        return Pad(field, field.add(self.constant, other.constant), terms)

    def times(self, other: Pad | int) -> Pad | int:
        if isinstance(other, Pad):
            drawn = all(unknown.value is not None for unknown in self.terms)
            return other.times(int(self)) if drawn else self.times(int(other))
        mul = self.field.mul
        if not mul(other, 1):
            return 0
        return Pad(self.field, mul(self.constant, other), {u: mul(factor, other) for u, factor in self.terms.items()})

    def __mod__(self, modulus: Any) -> Any:
        return self if type(modulus) is int and modulus >= self.field.q else int(self) % modulus

    def __xor__(self, other: Any) -> Any:
        fits = 0 <= other < self.field.q if type(other) is int else \
            isinstance(other, Pad) and other.field.q == self.field.q
        return self.plus(other) if fits and self.field.p == 2 else int(self) ^ other

    __rxor__ = __xor__


class Sum(Symbolic):
    """What `+`, `-` and `*` make of pads: an integer, which `% q` takes back into a prime field."""

    __slots__ = ("constant", "multiples")

    def __init__(self, constant: int, multiples: list[tuple[int, Pad]]) -> None:
        self.constant, self.multiples = constant, multiples

    def __index__(self) -> int:
        return self.constant + sum(n * int(pad) for n, pad in self.multiples)

    def _as_sum(self) -> Sum:
        return self

    def in_field(self, field: Field) -> Pad | int:
        if field.q != field.p or any(pad.field.q != field.q for _, pad in self.multiples):
            return int(self)
        total = Pad(field, self.constant % field.q, {})
        for n, pad in self.multiples:
            total = total.plus(pad.times(n % field.q))
        return total

    def __mod__(self, modulus: Any) -> Any:
        field = self.multiples[0][1].field
        return self.in_field(field) % modulus if type(modulus) is int and modulus == field.q else int(self) % modulus


def write_pads(matrices: list[list[list[Any]]], numbers: dict[Unknown, int]) -> list[int]:
    """Leaves only its constant in each pad's place. Returns the terms, as in the JSON exchange."""
    terms: list[int] = []
    rows = (row for matrix in matrices for row in matrix)
    for i, row in enumerate(rows):
        for j, pad in enumerate(row):
            if type(pad) is int:
                continue
            row[j] = pad.constant
            for unknown, factor in pad.terms.items():
                if unknown.source.pick is None:
                    unknown.source.refuse()
                if unknown.value is None:
                    terms += (i, j, numbers.setdefault(unknown, len(numbers)), factor)
                else:
                    row[j] = pad.field.add(row[j], pad.field.mul(factor, unknown.value))
    return terms
