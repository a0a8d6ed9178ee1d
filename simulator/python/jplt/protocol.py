"""What a protocol is given, and what it returns."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from typing import Any, overload

from .codes import Code, Messages
from .field import Field, Matrix, MatrixLike, as_matrix
from .run import Run


class Demand:
    """The user wants V X_W. `W` counts from 1, as jplt prints it, and `support` counts from 0.

    Reading `V` or `U` costs every symmetry, and reading `W`, `support` or `others` costs `relabelling`.
    """

    _run = Run()

    def __init__(self, K: int, q: int, W: Sequence[int], V: Sequence[Sequence[int]]) -> None:
        self.K, self.D, self.L, self.q = K, len(W), len(V), q
        self.W = list(W)
        self.V = [list(row) for row in V]

    @property
    def field(self) -> Field:
        return Field.of(self.q)

    @property
    def messages(self) -> Messages:
        """All K."""
        return self._given(0)

    @property
    def inside(self) -> Messages:
        """The support."""
        return self._given(1)

    @property
    def outside(self) -> Messages:
        """All but the support."""
        return self._given(2)

    @property
    def known(self) -> Messages:
        """Those that the user already holds: none."""
        return self._given(3)

    @property
    def code(self) -> Code:
        """The row space of V, on `inside`."""
        self._run.need_codes()
        return Code(self._run, 0)

    def _given(self, number: int) -> Messages:
        self._run.need_codes()
        return Messages(self._run, number)

    @property
    def support(self) -> list[int]:
        return [j - 1 for j in self.W]

    @property
    def others(self) -> list[int]:
        """The columns outside the support, counted from 0."""
        return [j for j in range(self.K) if j + 1 not in self.W]

    @property
    def U(self) -> Matrix:
        """V spread over K columns."""
        return self.spread(self.V, self.support)

    def spread(self, a: MatrixLike, columns: Sequence[int]) -> Matrix:
        """K columns, of which columns[j] is column j of `a` and the rest are zero."""
        wide = []
        for row in as_matrix(a):
            wide.append([0] * self.K)
            for j, x in zip(columns, row, strict=True):
                wide[-1][j] = x
        return wide


class SealedDemand(Demand):
    """A demand that gets V and W from its run only when they are read, which the run then knows."""

    __slots__ = ("_run",)

    def __init__(self, run: Run, sizes: dict[str, Any]) -> None:
        self._run = run
        self.K, self.D, self.L, self.q = sizes["K"], sizes["D"], sizes["L"], sizes["q"]

    def __getattr__(self, name: str) -> Any:
        if name not in ("V", "W"):
            raise AttributeError(f"a demand has no attribute {name!r}", name=name, obj=self)
        if name == "V":
            self.V = self._run.coefficients()
        else:
            self.W = [j + 1 for j in self._run.support()]
        return vars(self)[name]

    def __copy__(self) -> Demand:
        twin = SealedDemand(self._run, vars(self))
        vars(twin).update(vars(self))
        return twin

    def __deepcopy__(self, memo: Any) -> Demand:
        twin = SealedDemand(self._run, vars(self))
        vars(twin).update(copy.deepcopy(vars(self), memo))
        return twin

    def __reduce__(self) -> tuple[type[Demand], tuple[Any, ...]]:
        return Demand, (self.K, self.q, self.W, self.V)


class Query:
    """One matrix G, or several blocks, with an optional decoder T such that T G = U."""

    def __init__(self, G: MatrixLike | None = None, *, blocks: Iterable[MatrixLike] | None = None,
                 basis: str = "literal", T: MatrixLike | None = None) -> None:
        if (G is None) == (blocks is None):
            raise TypeError("give either G or blocks")
        self.members: dict[str, Any] = {"basis": basis}
        if G is not None:
            self.members["G"] = as_matrix(G)
        if blocks is not None:
            self.members["blocks"] = [as_matrix(block) for block in blocks]
        if T is not None:
            self.members["T"] = as_matrix(T)


@overload
def random_basis(*blocks: MatrixLike, T: MatrixLike | None = None) -> Query: ...


@overload
def random_basis(*blocks: Code) -> tuple[Code, ...]: ...


def random_basis(*blocks: Any, T: MatrixLike | None = None) -> Query | tuple[Code, ...]:
    """Each block is multiplied by a uniform invertible matrix, so that only its row space shows."""
    if blocks and all(isinstance(block, Code) for block in blocks):
        if T is not None:
            raise TypeError("a code has no basis for a decoder to act on; give its rows()")
        return blocks
    if len(blocks) == 1:
        return Query(blocks[0], basis="random", T=T)
    return Query(blocks=blocks, basis="random", T=T)
