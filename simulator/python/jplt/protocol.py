"""What a protocol is given, and what it returns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .field import Field, Matrix, MatrixLike, as_matrix


class Demand:
    """The user wants V X_W. `W` counts from 1, as jplt prints it, and `support` counts from 0."""

    def __init__(self, K: int, q: int, W: Sequence[int], V: Sequence[Sequence[int]]) -> None:
        self.K, self.D, self.L, self.q = K, len(W), len(V), q
        self.W = list(W)
        self.V = [list(row) for row in V]

    @property
    def field(self) -> Field:
        return Field.of(self.q)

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


def random_basis(*blocks: MatrixLike, T: MatrixLike | None = None) -> Query:
    """Each block is multiplied by a uniform invertible matrix, so that only its row space shows."""
    if len(blocks) == 1:
        return Query(blocks[0], basis="random", T=T)
    return Query(blocks=blocks, basis="random", T=T)
