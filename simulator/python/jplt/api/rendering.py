"""Has `jplt table` show rows again, in any format or as a chart."""

from __future__ import annotations

import json
import os
import tempfile
from typing import Any

from .options import words_of
from .program import run

Path = str | os.PathLike[str]


def rendered(rows: list[dict[str, Any]], /, **options: Any) -> str:
    with tempfile.TemporaryFile() as file:
        file.write(json.dumps(rows).encode())
        file.seek(0)
        return run(["table", "-", *words_of(options)], stdin=file).output


class Chart:
    """A picture, which a notebook shows. `svg` is its text."""

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: Path) -> None:
        """Writes it as an SVG file."""
        with open(path, "w", encoding="utf-8") as file:
            file.write(self.svg)

    def _repr_svg_(self) -> str:
        return self.svg

    def __str__(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return "<chart; save(path) writes it as SVG>"
