"""Gives each argument of a protocol its mathematical meaning, or refuses it: elements, matrices, sizes, positions and
weights are each converted here and nowhere else.

`what` names the argument in a refusal. NumPy and galois are never imported; their values are known by their attributes.
"""

from __future__ import annotations

import functools
import numbers
import operator
from collections.abc import Iterable, KeysView, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from types import GeneratorType
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

from .codes import Messages
from .conway import Polynomial, conway
from .no_effect import Positions
from .pads import Pad, Symbolic
from .run import refuse

if TYPE_CHECKING:
    from .field import Field

Matrix = list[list[int]]
MatrixLike = Iterable[Iterable[SupportsIndex]]
ORDERED = frozenset({list, Positions, tuple, range, map, zip, GeneratorType})
Origin = tuple[int, Polynomial]  # the order of another library's field, and its modulus unless it is a prime field


class ForeignElement(int):
    """An element of another library's field. It remembers which, until it meets one of jplt's."""

    origin: Origin

    @staticmethod
    def of(number: int, origin: Origin) -> ForeignElement:
        self = ForeignElement(number)
        self.origin = origin
        return self


def quantity(count: int, one: str, many: str) -> str:
    """As `1 row` or `3 rows`."""
    return f"{count} {one if count == 1 else many}"


def expected(what: str, wanted: str, found: Any, advice: str = "") -> NoReturn:
    if isinstance(found, Symbolic):
        shown = "a pad"
    elif type(found) is ForeignElement:
        shown = f"the element {found} of GF({found.origin[0]})"
    else:
        shown = " ".join(repr(found).split())[:80] + f", of type {type(found).__name__}" * (type(found) is not int)
    refuse(f"{what}: expected {wanted}; found {shown}" + f". {advice}" * bool(advice))


def _galois_field(value: Any) -> Origin | None:
    kind: Any = type(value)
    return _field_of_class(kind)


@functools.cache
def _field_of_class(kind: Any) -> Origin | None:
    if not hasattr(kind, "irreducible_poly"):
        return None
    coefficients = [] if kind.order == kind.characteristic else kind.irreducible_poly.coeffs.tolist()
    return int(kind.order), tuple(reversed(coefficients))


def _number(x: Any) -> int | Fraction | None:
    """An int if it is whole, a Fraction, or a ForeignElement. None if it is no exact number. A pad is drawn."""
    if type(x) in (int, ForeignElement):
        return x  # type: ignore[no-any-return]
    if isinstance(x, Symbolic):
        return int(x)
    if getattr(x, "ndim", 0):
        return None
    if origin := _galois_field(x):
        return ForeignElement.of(int(x), origin)
    # A residue, as Sage, python-flint and SymPy have them.
    modulus = x.modulus() if callable(getattr(x, "modulus", None)) else getattr(x, "mod", None)
    if hasattr(modulus, "__index__") and hasattr(x, "__int__"):
        return ForeignElement.of(int(x) % int(modulus), (int(modulus), ()))
    if getattr(getattr(x, "dtype", None), "kind", "") == "b":
        return int(x)
    try:
        return operator.index(x)
    except TypeError:
        pass
    if isinstance(x, numbers.Rational) and isinstance(x.numerator, numbers.Integral):
        fraction = Fraction(int(x.numerator), int(x.denominator))
        return fraction.numerator if fraction.denominator == 1 else fraction
    # A float from which the next integer cannot be told may have been rounded.
    if _is_float(x) and float(x).is_integer() and (abs(x) + type(x)(1)) - abs(x) == 1:
        return int(x)
    return None


def _is_float(x: Any) -> bool:
    return isinstance(x, numbers.Real) and not isinstance(x, numbers.Rational)


def integer(x: Any, what: str) -> int:
    number = x if type(x) is int else _number(x)
    if type(number) is not int:
        expected(what, "an integer", number if type(number) is ForeignElement else x)
    return number


def size(x: Any, what: str, least: int = 0) -> int:
    number = x if type(x) is int else integer(x, what)
    if number < least:
        expected(what, f"an integer of at least {least}", number)
    return number


def entry(x: Any, what: str) -> Any:
    """What can be an element of some field, for a matrix that is only moved: a pad, or as `_number` gives it."""
    number = x if type(x) is Pad else _number(x)
    if number is None:
        advice = "A float is not exact; use field.div or a Fraction" if _is_float(x) else ""
        expected(what, "an element of the field", x, advice)
    return number


def element(field: Field, x: Any, what: str) -> Any:
    """An integer from 0 to q - 1, or a pad of that field."""
    if type(x) is not int:
        x = x.in_field(field) if isinstance(x, Symbolic) else entry(x, what)
    q, p = field.q, field.p
    if type(x) is Pad or type(x) is int and 0 <= x < q:
        return x
    if type(x) is ForeignElement:
        order, modulus = x.origin
        if order != p and (order != q or not modulus):
            expected(what, f"an element of GF({q})", x)
        if modulus and modulus != conway(p, len(modulus) - 1):
            refuse(f"{what}: expected an element of GF({q}) as the Conway polynomial defines it, which is the default "
                   "of galois; found one of a field with another modulus")
        return int(x)
    # In GF(9), -4 could be the integer, which is 2, or minus the element numbered 4, which is 8. Below p they agree.
    if q != p and max(abs(x.numerator), x.denominator) >= p:
        expected(what, f"an element of GF({q}), numbered from 0 to {q - 1}", x,
                 "Its arithmetic is not that of integers; use field.add, field.neg, field.mul and field.div")
    if x.denominator % p == 0:
        expected(what, f"an element of GF({q})", x, "Its denominator is 0 there")
    return x.numerator * pow(x.denominator, -1, p) % p


def sequence(xs: Any, what: str, wanted: str, any_order: bool = False) -> list[Any]:
    """Its items. With `any_order` their order cannot matter, so a set will do."""
    if type(xs) in ORDERED:
        return list(xs)
    if isinstance(xs, Mapping):
        expected(what, wanted, xs, "Give a list of its keys or of its values")
    if not any_order and isinstance(xs, (Set, Messages)) and not isinstance(xs, KeysView):
        expected(what, wanted, xs, "A set has no order; give a list")
    if origin := _galois_field(xs):
        if xs.ndim == 1:
            return [ForeignElement.of(x, origin) for x in xs.tolist()]
    elif getattr(getattr(xs, "dtype", None), "kind", "") in ("i", "u", "b") and hasattr(xs, "tolist") and xs.ndim:
        return list(xs.tolist())
    try:
        items = None if isinstance(xs, str) else iter(xs)
    except TypeError:
        items = None
    return list(items) if items is not None else expected(what, wanted, xs)


def vector(xs: Any, what: str, field: Field | None, any_order: bool = False) -> list[Any]:
    """Elements of that field; with none, entries."""
    items = sequence(xs, what, "a list of elements", any_order)
    q = field.q if field else 0
    if q and type(xs) in (bytes, bytearray) and any(x >= q for x in items):
        expected(what, f"a list of elements of GF({q})", xs)
    for j, x in enumerate(items):
        if type(x) is not int or q and not 0 <= x < q:
            items[j] = element(field, x, what) if field else x if type(x) is Pad else entry(x, what)
    return items


def is_plain(a: Any, field: Field | None, width: int = -1, with_pads: bool = False) -> bool:
    """The usual case, which needs no conversion: lists of one length, of integers from 0 to q - 1 or of pads."""
    if type(a) is not list:
        return False
    q = field.q if field else 0
    for row in a:
        if type(row) is not list:
            return False
        if len(row) != width:
            if width >= 0:
                return False
            width = len(row)
        for x in row:
            if type(x) is int:
                if not 0 <= x < q and q:
                    return False
            elif not with_pads or type(x) is not Pad or field and x.field is not field:
                return False
    return True


def matrix(a: Any, what: str, field: Field | None = None, *, keep_pads: bool = False,
           any_order: bool = False) -> Matrix:
    """A copy, as rows of one length that `vector` has converted."""
    if is_plain(a, field, -1, keep_pads):
        return list(map(list.copy, a))
    rows: Matrix = []
    for i, given in enumerate(sequence(a, what, "a matrix, as a list of rows", any_order), 1):
        row = vector(given, f"{what}, row {i}", field)
        if rows and len(row) != len(rows[0]):
            refuse(f"{what}, row {i}: expected {quantity(len(rows[0]), 'entry', 'entries')}, as in row 1; "
                   f"found {len(row)}")
        rows.append(row if keep_pads else [int(x) if type(x) is Pad else x for x in row])
    return rows


def positions(xs: Any, what: str, allowed: range) -> list[int]:
    """Different ones, in the order given."""
    items = list(xs) if type(xs) in (list, Messages) else sequence(xs, what, "a list of positions")
    for i, x in enumerate(items):
        if type(x) is not int:
            if isinstance(x, bool) or getattr(getattr(x, "dtype", None), "kind", "") == "b":
                expected(what, "a list of positions", xs, "Give the positions at which it is true")
            x = items[i] = integer(x, what)
        if x not in allowed:
            expected(what, f"positions from {allowed.start} to {allowed.stop - 1}", x)
    if len(set(items)) < len(items):
        expected(what, "each position at most once", items)
    return items


def _weight(x: Any, what: str) -> Fraction:
    if _is_float(x):
        refuse(f'{what}: a float is not exact; write a weight as an integer, "1/3" or Fraction(1, 3)')
    try:
        number = Fraction(x) if isinstance(x, (str, Decimal)) else _number(x)
    except (ValueError, ArithmeticError):
        number = None
    if number is None or type(number) is ForeignElement or number < 0:
        expected(what, 'weights that are not negative, such as 2, "1/3" or Fraction(1, 3)', x)
    return Fraction(number)


def weights(xs: Any, what: str) -> list[Fraction]:
    wanted = "a list with a weight for each index"
    if isinstance(xs, (bytes, bytearray)):
        expected(what, wanted, xs)
    return [Fraction(x) if type(x) is int and x >= 0 else _weight(x, what) for x in sequence(xs, what, wanted)]
