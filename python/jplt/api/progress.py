"""Shows the program's line of progress in a notebook or on a terminal."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Callable
from typing import Any

from .containers import listed, shown
from .program import InputError

Progress = bool | Callable[[str], object] | None


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


class ProgressLine:
    """Call it with each line, and with an empty one to take the line away."""

    def __init__(self, wanted: Progress) -> None:
        if not (wanted is None or callable(wanted) or isinstance(listed(wanted, "progress", 0), int)):
            raise InputError(f"progress: expected True, False or a function; found {shown(wanted)}")
        self._wanted = wanted
        self._shown = False
        self._display: Any = None

    def __call__(self, line: str) -> None:
        if callable(self._wanted):
            if line:
                self._wanted(line)
        elif self._wanted is not False and (line or self._shown):
            self._shown = bool(line)
            self._draw(line)

    def _draw(self, line: str) -> None:
        if _in_notebook():
            content = {"text/plain": line} if line else {}
            if self._display:
                self._display.update(content, raw=True)
            else:
                self._display = sys.modules["IPython"].display.display(content, raw=True, display_id=True)
        elif self._wanted or sys.stderr and sys.stderr.isatty():
            print(end=f"\r{line[1 - shutil.get_terminal_size().columns:]}\x1b[K", file=sys.stderr, flush=True)
