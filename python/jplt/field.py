"""GF(q) and matrices over it, with jplt's numbering: an element is the integer sum of c_i p^i."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .conway import characteristic, conway, multiply
from .pads import Pad
from .run import refuse
from .values import Matrix as Matrix, MatrixLike, element, integer, matrix, quantity, size, vector

LARGEST_EXTENSION = 2**16


class Field:
    """Arithmetic, and linear algebra on lists of rows. Use `demand.field`, or `Field.of(q)`."""

    def __init__(self, q: int) -> None:
        q = integer(q, "Field")
        p = characteristic(q)
        if p is None:
            raise ValueError(f"there is no field of {quantity(q, 'element', 'elements')}")
        if q != p and q > LARGEST_EXTENSION:
            refuse(f"Field: expected a prime, or a power of one up to {LARGEST_EXTENSION}; found {q}")
        self.q = q
        self.p = p
        self._places = [self.p**i for i in range(q.bit_length()) if self.p**i < q]
        self._powers: list[int] = []
        if q != self.p:
            x: tuple[int, ...] = (1,)
            for _ in range(q - 1):
                self._powers.append(sum(c * place for c, place in zip(x, self._places)))
                x = multiply(x, (0, 1), conway(self.p, len(self._places)), self.p)
        self._logs = {x: i for i, x in enumerate(self._powers)}

    @staticmethod
    def of(q: int) -> Field:
        return field_of(q if type(q) is int else integer(q, "Field.of"))

    def add(self, a: int, b: int) -> int:
        if type(a) is int and type(b) is int:
            if self.q == self.p:
                return (a + b) % self.p
            if 0 <= a < self.q and 0 <= b < self.q:
                return a ^ b if self.p == 2 else sum((a // unit + b // unit) % self.p * unit for unit in self._places)
        return self._converted(Pad.plus, self.add, a, b)

    def mul(self, a: int, b: int) -> int:
        if type(a) is int and type(b) is int:
            if self.q == self.p:
                return a * b % self.p
            if 0 <= a < self.q and 0 <= b < self.q:
                return self._powers[(self._logs[a] + self._logs[b]) % (self.q - 1)] if a and b else 0
        return self._converted(Pad.times, self.mul, a, b)

    def _converted(self, symbolic: Callable[[Pad, Any], Any], plain: Callable[[int, int], int], a: Any, b: Any) -> int:
        a, b = element(self, a, "field"), element(self, b, "field")
        result: int = symbolic(a, b) if type(a) is Pad else symbolic(b, a) if type(b) is Pad else plain(a, b)
        return result

    def neg(self, a: int) -> int:
        return self.mul(a, self.p - 1)

    def sub(self, a: int, b: int) -> int:
        return self.add(a, self.neg(b))

    def pow(self, a: int, exponent: int) -> int:
        if type(a) is not int or not 0 <= a < self.q:
            a = int(element(self, a, "field"))
        if type(exponent) is not int:
            exponent = integer(exponent, "field.pow, exponent")
        if a == 0:
            if exponent < 0:
                raise ZeroDivisionError("0 has no inverse")
            return int(exponent == 0)
        if self.q == self.p:
            return pow(a, exponent, self.p)
        return self._powers[self._logs[a] * exponent % (self.q - 1)]

    def inv(self, a: int) -> int:
        return self.pow(a, -1)

    def div(self, a: int, b: int) -> int:
        return self.mul(a, self.inv(b))

    def product(self, values: Iterable[int]) -> int:
        return functools.reduce(self.mul, vector(values, "field.product", self, any_order=True), 1)

    @staticmethod
    def identity(n: int) -> Matrix:
        n = size(n, "field.identity")
        return [[int(i == j) for j in range(n)] for i in range(n)]

    @staticmethod
    def transpose(a: MatrixLike) -> Matrix:
        return _transposed(matrix(a, "field.transpose", keep_pads=True))

    def matmul(self, a: MatrixLike, b: MatrixLike) -> Matrix:
        right = matrix(b, "field.matmul, b", self, keep_pads=True)
        left = matrix(a, "field.matmul, a", self, keep_pads=True)
        if left and len(left[0]) != len(right):
            refuse(f"field.matmul: expected {quantity(len(left[0]), 'row', 'rows')} in b, one for each column of a; "
                   f"found {len(right)}")
        columns = list(zip(*right))
        return [[functools.reduce(self.add, map(self.mul, row, column), 0) for column in columns] for row in left]

    def row_space(self, a: MatrixLike) -> Matrix:
        """The basis in reduced echelon form."""
        return self._echelon_form(matrix(a, "field.row_space", self, any_order=True))

    def _echelon_form(self, rest: Matrix) -> Matrix:
        """It uses up the rows that it is given."""
        basis: Matrix = []
        for j in range(len(rest[0]) if rest else 0):
            lead = next((row for row in rest if row[j]), None)
            if lead is None:
                continue
            rest.remove(lead)
            scale = self.inv(lead[j])
            unit = [self.mul(x, scale) for x in lead]
            for row in basis + rest:
                factor = self.neg(row[j])
                row[:] = [self.add(x, self.mul(factor, y)) for x, y in zip(row, unit)]
            basis.append(unit)
        return basis

    def rank(self, a: MatrixLike) -> int:
        return len(self._echelon_form(matrix(a, "field.rank", self, any_order=True)))

    def dual(self, a: MatrixLike, columns: int | None = None) -> Matrix:
        """A parity-check matrix. `columns` is needed only if `a` has no rows."""
        rows = matrix(a, "field.dual", self, any_order=True)
        if columns is None and not rows:
            refuse("field.dual: expected `columns`, since the matrix has no rows to show how many there are")
        width = len(rows[0]) if columns is None else size(columns, "field.dual, columns")
        if rows and len(rows[0]) != width:
            refuse(f"field.dual: expected {quantity(width, 'column', 'columns')}, as `columns` says; "
                   f"found {len(rows[0])}")
        pivots = {row.index(1): row for row in self._echelon_form(rows)}
        return [
            [self.neg(pivots[j][free]) if j in pivots else int(j == free) for j in range(width)]
            for free in range(width) if free not in pivots
        ]

    def solve_left(self, a: MatrixLike, b: MatrixLike) -> Matrix | None:
        """Some T with T a = b, if there is one."""
        known, wanted = matrix(a, "field.solve_left, a", self), matrix(b, "field.solve_left, b", self)
        if known and wanted and len(known[0]) != len(wanted[0]):
            refuse(f"field.solve_left: expected {quantity(len(known[0]), 'column', 'columns')} in b, as in a; "
                   f"found {len(wanted[0])}")
        pivots = {row.index(1): row for row in self._echelon_form(_transposed(known + wanted))}
        if any(j >= len(known) for j in pivots):
            return None
        return [[pivots[j][len(known) + i] if j in pivots else 0 for j in range(len(known))]
                for i in range(len(wanted))]

    def is_mds(self, a: MatrixLike) -> bool:
        """Whether every choice of as many columns as there are rows is independent."""
        rows = matrix(a, "field.is_mds", self, any_order=True)
        return not rows or len(rows) <= len(rows[0]) and all(
            len(self._echelon_form(list(map(list, chosen)))) == len(rows)
            for chosen in itertools.combinations(zip(*rows), len(rows))
        )

    def grs(self, multipliers: Sequence[int], points: Sequence[int], rows: int) -> Matrix:
        """Entry (i, j) is multiplier j times the i-th power of point j."""
        multipliers = vector(multipliers, "field.grs, multipliers", self)
        points = vector(points, "field.grs, points", self)
        if len(multipliers) != len(points):
            refuse(f"field.grs: expected {quantity(len(points), 'multiplier', 'multipliers')}, one for each point; "
                   f"found {len(multipliers)}")
        return [[self.mul(v, self.pow(w, i)) for v, w in zip(multipliers, points)]
                for i in range(size(rows, "field.grs, rows"))]


field_of = functools.cache(Field)  # for an order that is known to be an int


def _transposed(a: Matrix) -> Matrix:
    return list(map(list, zip(*a)))
