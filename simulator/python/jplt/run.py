"""One call of a protocol's function, as its demand, coins and codes see it."""

from __future__ import annotations

import os
import sys
from types import FrameType
from typing import Any

from .field import Matrix

Place = tuple[str, int]
PACKAGE = os.path.dirname(__file__) + os.sep


# These are not Exceptions, so that `except Exception` in a protocol cannot swallow them.
class Rejected(BaseException):
    pass


class Aborted(BaseException):
    pass


class Unrepeatable(BaseException):
    pass


class Paused(BaseException):
    """The run needs something that it was not given, and is made again with it."""


def caller() -> Place:
    """The line of the protocol that is being run."""
    frame: FrameType | None = sys._getframe(2)
    while frame and (frame.f_code.co_filename.startswith(PACKAGE) or frame.f_globals.get("__name__") == "functools"):
        frame = frame.f_back
    return (frame.f_code.co_filename, frame.f_lineno) if frame else ("", 0)


class Run:
    """Outside jplt there is no engine to hold codes, so this base has none."""

    paused = False

    def coefficients(self) -> Matrix:
        raise NotImplementedError

    def support(self) -> list[int]:
        """Counted from 1."""
        raise NotImplementedError

    def need_codes(self) -> None:
        raise RuntimeError("codes and sets of messages live in jplt's engine; run the protocol with `jplt verify`")

    def ask(self, name: str, *arguments: Any) -> Any:
        """A step whose answer the protocol is told."""
        self.need_codes()

    def make(self, kind: type, name: str, *arguments: int, may_fail: bool = False) -> int:
        """A step that makes a value of that kind. Returns its number."""
        self.need_codes()
        raise NotImplementedError
