"""What a protocol is given, and what it returns."""

from __future__ import annotations

import copy
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic, TypeVar, overload

from .codes import Code, Messages
from .field import Field, Matrix, MatrixLike, as_matrix, with_pads
from .pads import Pad
from .run import Run

Value = TypeVar("Value")
KNOWN = 3  # the number of that set in a run


class computed(Generic[Value]):
    """A property that gives way to an attribute of its name, which a protocol may have set for its own use."""

    def __init__(self, function: Callable[[Any], Value]) -> None:
        self._function = function
        self.__doc__ = function.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Value:
        return self._function(instance) if instance is not None else self  # type: ignore[return-value]


class Demand:
    """The user wants V X_W. `W` counts from 1, as jplt prints it, and `support` counts from 0.

    Reading `V` or `U` costs every symmetry, and reading `W`, `support` or `others` costs `relabelling`.
    """

    _run = Run()
    servers = 1
    """N, each of which holds all messages and gets a query of its own."""
    colluding = 1
    """T: so many servers pool their queries."""

    def __init__(self, K: int, q: int, W: Sequence[int], V: Sequence[Sequence[int]]) -> None:
        self.K, self.D, self.L, self.q = K, len(W), len(V), q
        self.W = list(W)
        self.V = [list(row) for row in V]

    @property
    def field(self) -> Field:
        return Field.of(self.q)

    @computed
    def messages(self) -> Messages:
        """All K."""
        return self._given(0)

    @computed
    def inside(self) -> Messages:
        """The support."""
        return self._given(1)

    @computed
    def outside(self) -> Messages:
        """All but the support."""
        return self._given(2)

    @computed
    def known(self) -> Messages:
        """Those that the user already holds."""
        return Messages(self._run, KNOWN)

    @computed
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
        for row in a:
            line: list[Any] = [0] * self.K
            for j, x in zip(columns, row, strict=True):
                line[j] = x if type(x) is int or type(x) is Pad else operator.index(x)
            wide.append(line)
        return wide


class SealedDemand(Demand):
    """A demand that gets V and W from its run only when they are read, which the run then knows."""

    __slots__ = ("_run",)

    def __init__(self, K: int, q: int, W: Sequence[int], V: Sequence[Sequence[int]]) -> None:
        super().__init__(K, q, W, V)
        self._run = Run()

    @classmethod
    def of(cls, run: Run, sizes: dict[str, Any]) -> SealedDemand:
        self = cls.__new__(cls)
        self._run = run
        self.K, self.D, self.L, self.q = sizes["K"], sizes["D"], sizes["L"], sizes["q"]
        if "servers" in sizes:
            self.servers, self.colluding = sizes["servers"], sizes["colluding"]
        return self

    # A run that has swallowed its pause counts for nothing, but must be able to come to an end.
    @computed
    def V(self) -> Matrix:  # type: ignore[override]
        if self._run.paused:
            return Field.identity(self.D)[:self.L]
        rows = self.V = self._run.coefficients()
        return rows

    @computed
    def W(self) -> list[int]:  # type: ignore[override]
        if self._run.paused:
            return list(range(1, self.D + 1))
        numbers = self.W = self._run.support()
        return numbers

    def _attributes(self) -> dict[str, Any]:
        """Those that are set so far."""
        attributes: dict[str, Any] = vars(Demand)["__dict__"].__get__(self)
        return attributes

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        self.W, self.V = self.W, self.V
        return self._attributes()

    def __copy__(self) -> Demand:
        twin = SealedDemand.of(self._run, self._attributes())
        twin._attributes().update(self._attributes())
        return twin

    def __deepcopy__(self, memo: Any) -> Demand:
        twin = SealedDemand.of(self._run, self._attributes())
        twin._attributes().update(copy.deepcopy(self._attributes(), memo))
        return twin

    def __reduce__(self) -> tuple[Any, ...]:
        return Demand, (self.K, self.q, self.W, self.V), {"servers": self.servers, "colluding": self.colluding}


class Query:
    """One matrix G, or several blocks, with an optional decoder T such that T G = U."""

    def __init__(self, G: MatrixLike | None = None, *, blocks: Iterable[MatrixLike] | None = None,
                 basis: str = "literal", T: MatrixLike | None = None) -> None:
        if (G is None) == (blocks is None):
            raise TypeError("give either G or blocks")
        self.members: dict[str, Any] = {"basis": basis}
        entries = with_pads if basis == "literal" else as_matrix
        if G is not None:
            self.members["G"] = entries(G)
        if blocks is not None:
            self.members["blocks"] = [entries(block) for block in blocks]
        if T is not None:
            self.members["T"] = as_matrix(T)


class Queries:
    """A query for each server: anything that a protocol may return for one, or `[]` to send nothing.

    Each message is cut into `parts`, and part p of message k is column k * parts + p. With `relabel="shuffle"`, for
    D = 1, the parts of each message are put in a private uniform order, which is the same for all servers.
    """

    def __init__(self, each: Iterable[Any], parts: int = 1, relabel: str | None = None) -> None:
        if relabel not in (None, "shuffle"):
            raise ValueError(f'relabel must be "shuffle" or None, not {relabel!r}')
        self.each, self.parts, self.relabel = list(each), operator.index(parts), relabel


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
