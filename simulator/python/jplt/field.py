"""GF(q) and matrices over it, with jplt's numbering: an element is the integer sum of c_i p^i."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, SupportsIndex

from .conway import conway, multiply, prime_factors
from .pads import Pad, Symbolic

Matrix = list[list[int]]
MatrixLike = Iterable[Iterable[SupportsIndex]]


def as_matrix(rows: MatrixLike) -> Matrix:
    """A copy in plain integers, of lists or of a NumPy array."""
    return [[operator.index(x) for x in row] for row in rows]


def with_pads(rows: MatrixLike) -> Matrix:
    """The same, but pads stay symbolic."""
    return [[x if type(x) is int or type(x) is Pad else operator.index(x) for x in row]  # type: ignore[misc]
            for row in rows]


class Field:
    """Arithmetic, and linear algebra on lists of rows. Use `demand.field`, or `Field.of(q)`."""

    def __init__(self, q: int) -> None:
        # jplt serves no proper prime power above 2^16, and a larger q is slow to factor.
        factors = prime_factors(q) if q <= 1 << 16 else [q]
        if len(factors) != 1:
            raise ValueError(f"there is no field of {q} elements")
        self.q = q
        self.p = factors[0]
        self._places = [self.p**i for i in range(q.bit_length()) if self.p**i < q]
        self._powers: list[int] = []
        if q != self.p:
            x: tuple[int, ...] = (1,)
            for _ in range(q - 1):
                self._powers.append(sum(c * place for c, place in zip(x, self._places)))
                x = multiply(x, (0, 1), conway(self.p, len(self._places)), self.p)
        self._logs = {x: i for i, x in enumerate(self._powers)}

    @staticmethod
    @functools.cache
    def of(q: int) -> Field:
        return Field(q)

    def add(self, a: int, b: int) -> int:
        if isinstance(a, Symbolic) or isinstance(b, Symbolic):
            return self._of_pads(Pad.plus, self.add, a, b)
        if self.q == self.p:
            return (int(a) + int(b)) % self.p
        return sum((int(a) // place + int(b) // place) % self.p * place for place in self._places)

    def mul(self, a: int, b: int) -> int:
        if isinstance(a, Symbolic) or isinstance(b, Symbolic):
            return self._of_pads(Pad.times, self.mul, a, b)
        if self.q == self.p:
            return int(a) * int(b) % self.p
        return self._powers[(self._logs[a] + self._logs[b]) % (self.q - 1)] if a and b else 0

    def _of_pads(self, symbolic: Callable[[Pad, Any], Any], plain: Callable[[int, int], int], a: Any, b: Any) -> int:
        a = a.in_field(self) if isinstance(a, Symbolic) else a
        b = b.in_field(self) if isinstance(b, Symbolic) else b
        result: int = symbolic(a, b) if type(a) is Pad else symbolic(b, a) if type(b) is Pad else plain(a, b)
        return result

    def neg(self, a: int) -> int:
        return self.mul(a, self.p - 1)

    def sub(self, a: int, b: int) -> int:
        return self.add(a, self.neg(b))

    def pow(self, a: int, exponent: int) -> int:
        if a == 0:
            if exponent < 0:
                raise ZeroDivisionError("0 has no inverse")
            return int(exponent == 0)
        if self.q == self.p:
            return pow(int(a), int(exponent), self.p)
        return self._powers[self._logs[a] * exponent % (self.q - 1)]

    def inv(self, a: int) -> int:
        return self.pow(a, -1)

    def div(self, a: int, b: int) -> int:
        return self.mul(a, self.inv(b))

    def product(self, values: Iterable[int]) -> int:
        return functools.reduce(self.mul, values, 1)

    @staticmethod
    def identity(n: int) -> Matrix:
        return [[int(i == j) for j in range(n)] for i in range(n)]

    @staticmethod
    def transpose(a: MatrixLike) -> Matrix:
        return [list(column) for column in zip(*with_pads(a))]

    def matmul(self, a: MatrixLike, b: MatrixLike) -> Matrix:
        columns = self.transpose(b)
        return [
            [functools.reduce(self.add, itertools.starmap(self.mul, zip(row, column, strict=True)), 0)
             for column in columns]
            for row in with_pads(a)
        ]

    def row_space(self, a: MatrixLike) -> Matrix:
        """The basis in reduced echelon form."""
        rest = as_matrix(a)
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
        return len(self.row_space(a))

    def dual(self, a: MatrixLike, columns: int | None = None) -> Matrix:
        """A parity-check matrix. `columns` is needed only if `a` has no rows."""
        rows = as_matrix(a)
        width = len(rows[0]) if columns is None else columns
        pivots = {row.index(1): row for row in self.row_space(rows)}
        return [
            [self.neg(pivots[j][free]) if j in pivots else int(j == free) for j in range(width)]
            for free in range(width) if free not in pivots
        ]

    def solve_left(self, a: MatrixLike, b: MatrixLike) -> Matrix | None:
        """Some T with T a = b, if there is one."""
        known, wanted = as_matrix(a), as_matrix(b)
        pivots = {row.index(1): row for row in self.row_space(self.transpose(known + wanted))}
        if any(j >= len(known) for j in pivots):
            return None
        return [[pivots[j][len(known) + i] if j in pivots else 0 for j in range(len(known))]
                for i in range(len(wanted))]

    def is_mds(self, a: MatrixLike) -> bool:
        """Whether every choice of as many columns as there are rows is independent."""
        rows = as_matrix(a)
        return self.rank(rows) == len(rows) and all(
            self.rank(chosen) == len(rows) for chosen in itertools.combinations(zip(*rows), len(rows))
        )

    def grs(self, multipliers: Sequence[int], points: Sequence[int], rows: int) -> Matrix:
        """Entry (i, j) is multiplier j times the i-th power of point j."""
        return [[self.mul(v, self.pow(w, i)) for v, w in zip(multipliers, points, strict=True)]
                for i in range(rows)]
