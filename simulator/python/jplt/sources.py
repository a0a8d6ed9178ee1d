"""Finds out what a protocol is made of, so that a stored verdict is used only for the very same.

No source text is parsed. Python reports each file that is opened, so the version is a digest of all that loading
the protocol really reads. What it reads only later, or has another program read, no version covers.
"""

from __future__ import annotations

import contextlib
import hashlib
import importlib.util
import os
import sys
import sysconfig
from typing import Any

STANDARD = tuple({os.path.realpath(sysconfig.get_path(name)) + os.sep for name in ("stdlib", "platstdlib")})
OTHER_PROGRAMS = {"subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.fork",
                  "socket.connect", "sqlite3.connect"}


def _is_standard(path: str) -> bool:
    """The interpreter's version stands for its own library."""
    return path.startswith(STANDARD) and "-packages" + os.sep not in path or path == os.devnull


def _contents(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return hashlib.sha256(file.read()).digest()
    except OSError:
        return b"none"


class Sources:
    """Make it before the protocol is loaded, and call `close` after."""

    def __init__(self) -> None:
        self.unversioned = ""
        self._files: set[str] = set()
        self._variables: dict[str, str | None] = {}
        self._loaded = False
        sys.addaudithook(self._audit)
        environment = type(os.environ)
        read = environment.__getitem__

        def watched(mapping: Any, name: Any) -> Any:
            self._read_variable(os.fsdecode(name), mapping._data.get(os.fsencode(name)))
            return read(mapping, name)

        setattr(environment, "__getitem__", watched)

    def _uncover(self, deed: str) -> None:
        self.unversioned = self.unversioned or deed

    def _read_variable(self, name: str, value: Any) -> None:
        if not self._loaded:
            self._variables.setdefault(name, value)
        elif name not in self._variables:
            self._uncover(f"reads the variable {name} while it runs")

    def _read_file(self, given: Any) -> None:
        path = os.path.realpath(os.fsdecode(given))
        if os.path.basename(os.path.dirname(path)) == "__pycache__" and path.endswith(".pyc"):
            with contextlib.suppress(ValueError):
                path = importlib.util.source_from_cache(path)
        if _is_standard(path) or path in self._files:
            return
        if self._loaded:
            self._uncover(f"reads {path} while it runs, and not when it is loaded")
        elif os.path.exists(path) and not os.path.isfile(path):
            self._uncover(f"reads {path}, which is no plain file")
        else:
            self._files.add(path)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int) and not arguments[2] & os.O_WRONLY:
            self._read_file(arguments[0])
        elif event == "import" and arguments[1]:
            self._read_file(arguments[1])
        elif event == "ctypes.dlopen" and arguments[0]:
            if not os.path.isfile(arguments[0]):
                self._uncover(f"loads the library {arguments[0]}")
            self._read_file(arguments[0])
        elif event in OTHER_PROGRAMS:
            self._uncover("calls on another program")

    def close(self, expected: str) -> str:
        """The version. If one is expected, it must be that."""
        for module in list(sys.modules.values()):
            if isinstance(path := getattr(module, "__dict__", {}).get("__file__"), str):
                self._read_file(path)
        self._loaded = True
        files = sys.version, sys.flags.optimize, sorted((os.path.basename(p), _contents(p)) for p in self._files)
        version = "+".join(hashlib.sha256(repr(part).encode()).hexdigest()[:32]
                           for part in (files, sorted(self._variables.items())))
        if expected and version != expected:
            self._uncover("was not the same in all its processes")
        return version
