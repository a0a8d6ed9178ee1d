"""Notices signs that a protocol depends on more than its arguments.

A sign refuses nothing, since a cache or a clock may be harmless. It makes jplt compare more processes.
"""

from __future__ import annotations

import builtins
import gc
import os
import random
import sys
import time
from collections.abc import Collection
from types import FrameType, FunctionType, ModuleType
from typing import Any

from .origins import READ_ANY_GLOBAL, codes_within, frames_from, is_own, watch

MOST_OBJECTS = 20_000
UNPREDICTABLE = "posix.urandom", "posix.getrandom", "posix.getpid", "time.time", "time.time_ns"


class Entropy:
    """Make it before the protocol is loaded. One that is older may hold built-in functions that cannot be watched."""

    def __init__(self, held: Collection[str] = ()) -> None:
        self._drawn = any(name in held for name in UNPREDICTABLE)
        self._state = random.getstate()
        # `secrets`, `SystemRandom`, `uuid4` and NumPy's generators all come to one of these.
        for owner, name in (os, "urandom"), (os, "getrandom"), (random, "_urandom"):
            watch(owner, name, self._draw)
        for owner, name in (os, "getpid"), (time, "time"), (time, "time_ns"):
            watch(owner, name, self._look)
        watch(os, "open", self._open)
        watch(builtins, "open", self._open)
        seed = random.Random.seed

        def watched_seed(generator: random.Random, a: Any = None, *more: Any, **keywords: Any) -> None:
            if a is None:
                self._draw(seed, sys._getframe(1))
            seed(generator, a, *more, **keywords)

        setattr(random.Random, "seed", watched_seed)

    def _draw(self, function: Any, caller: FrameType, /, *arguments: Any, **keywords: Any) -> None:
        """Many libraries seed a generator as they are imported, which is no sign."""
        for frame in frames_from(caller):
            if is_own(frame.f_code.co_filename):
                self._drawn = True
            if self._drawn or frame.f_code.co_name in ("<module>", "_find_and_load"):
                return

    def _look(self, function: Any, caller: FrameType, /) -> None:
        self._drawn = self._drawn or is_own(caller.f_code.co_filename)

    def _open(self, function: Any, caller: FrameType, /, *arguments: Any, **keywords: Any) -> None:
        if arguments and str(arguments[0]) in ("/dev/urandom", "/dev/random"):
            self._draw(function, caller)

    def was_drawn(self) -> bool:
        return self._drawn or random.getstate() != self._state or _numpy_has_drawn()


def _numpy_has_drawn() -> bool:
    """Whether the generator behind `numpy.random.randint` has left the position at which it is made."""
    if "numpy.random" not in sys.modules:
        return False
    state = sys.modules["numpy.random"].get_state(legacy=False)["state"]
    return bool(state.get("pos") != 623 or state["key"][0] != 2**31)


def _is_library(thing: Any) -> bool:
    if isinstance(thing, FunctionType):
        return not thing.__closure__ and not is_own(thing.__code__.co_filename)
    if isinstance(thing, type):
        thing = thing.__module__ != "__main__" and sys.modules.get(thing.__module__)
    if not isinstance(thing, ModuleType):
        return False
    path = vars(thing).get("__file__")
    return not is_own(path) if isinstance(path, str) else thing.__name__ in sys.builtin_module_names


def _globals_of(function: FunctionType) -> list[Any]:
    """Those that it names, since a notebook holds much else."""
    scope, words = function.__globals__, [word for code in codes_within(function.__code__) for word in code.co_names]
    return [scope] if READ_ANY_GLOBAL.intersection(words) else [scope[word] for word in words if word in scope]


def _parts_of(thing: Any) -> list[Any]:
    if isinstance(thing, FunctionType):
        scope = _globals_of(thing) if is_own(thing.__code__.co_filename) else []
        return [*scope, thing.__closure__, thing.__defaults__, thing.__kwdefaults__, vars(thing)]
    if isinstance(thing, dict):
        skipped = ("__builtins__", "__spec__", "__loader__", "__warningregistry__")
        return [part for item in thing.items() if not (type(item[0]) is str and item[0] in skipped) for part in item]
    return gc.get_referents(thing)


class Memory:
    """All that a function can reach, short of libraries, as it is now. It holds them, so no address is used again."""

    def __init__(self, root: Any) -> None:
        self._root = root
        self._things = self._reach()

    def _reach(self) -> list[Any]:
        things, met = [self._root], set()
        for thing in things:
            if len(things) > MOST_OBJECTS:
                break
            if id(thing) not in met and not _is_library(thing):
                met.add(id(thing))
                things += _parts_of(thing)
        return things

    def may_have_changed(self) -> bool:
        return len(self._things) > MOST_OBJECTS or list(map(id, self._reach())) != list(map(id, self._things))
