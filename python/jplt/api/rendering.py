"""Has `jplt table` show rows again, in any format or as a chart."""

from __future__ import annotations

import json
import os
from typing import Any

from .containers import shown
from .options import words_of
from .program import InputError, run

Path = str | os.PathLike[str]


def rendered(rows: list[dict[str, Any]], /, **options: Any) -> str:
    return run(["table", "-", *words_of(options)], stdin=json.dumps(rows)).output


class Chart:
    """A picture, which a notebook shows. `svg` is its text."""

    def __init__(self, svg: str, rows: list[dict[str, Any]] | None = None) -> None:
        self.svg, self._rows = svg, rows

    def save(self, path: Path) -> None:
        """Writes it as an SVG file. A name that promises another format, such as `map.pdf`, raises `InputError`."""
        if not isinstance(path, (str, bytes, os.PathLike)):
            raise InputError(f"path: expected the name of a file, found {shown(path)}")
        if self._rows is not None:  # the program judges the name
            rendered(self._rows, plot=path, output=os.devnull)
        with open(path, "w", encoding="utf-8") as file:
            file.write(self.svg)

    def _repr_svg_(self) -> str:
        return self.svg

    def __str__(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<chart; save(path) writes it as SVG>"
