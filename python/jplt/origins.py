"""Tells a protocol's own code from that of Python, of a library and of jplt, and watches their calls."""

from __future__ import annotations

import functools
import os
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FrameType, ModuleType
from typing import Any

from .run import PACKAGE

STANDARD = (os.path.dirname(os.__file__) + os.sep, os.path.realpath(os.path.dirname(os.__file__)) + os.sep)
READ_ANY_GLOBAL = {"globals", "eval", "exec"}


def is_installed(path: str) -> bool:
    return "/site-packages/" in path or "/dist-packages/" in path


def is_standard(path: str) -> bool:
    return path.startswith("<frozen ") or path.startswith(STANDARD) and not is_installed(path)


def is_own(path: str) -> bool:
    return not (is_standard(path) or is_installed(path) or path.startswith(PACKAGE))


def module_file(module: Any) -> str:
    """Or the folder of a package that has no file; else empty. It wakes no module that is loaded on first use."""
    members = object.__getattribute__(module, "__dict__") if issubclass(type(module), ModuleType) else {}
    return str(members.get("__file__") or next(iter(members.get("__path__") or ()), ""))


def codes_within(code: CodeType) -> Iterator[CodeType]:
    """That code, and that of the functions and classes inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_within(constant)


def frames_from(frame: FrameType | None) -> Iterator[FrameType]:
    """That frame, and then its callers."""
    while frame:
        yield frame
        frame = frame.f_back


def watch(owner: Any, name: str, tell: Callable[..., None]) -> None:
    """Before each call of a built-in function, `tell` gets the function, the caller's frame and the arguments."""
    original: Any = getattr(owner, name, None)
    if original is None:
        return

    def call(*arguments: Any, **keywords: Any) -> Any:
        tell(original, sys._getframe(1), *arguments, **keywords)
        return original(*arguments, **keywords)

    class Watched:
        """Like a built-in function, it does not become a method when a class holds it."""

        __call__ = staticmethod(call)

    watched = functools.update_wrapper(Watched(), original)
    setattr(owner, name, watched)
    for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks, os.supports_effective_ids):
        if original in able:
            able.add(watched)
