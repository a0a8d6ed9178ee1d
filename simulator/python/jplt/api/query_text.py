"""Writes a query, in any form that Python has it in, as the text of a matrix file."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterable, Mapping
from typing import Any

from ..protocol import Query
from .program import InputError
from .rows import Verdict, Witness


def _entry(value: Any) -> str:
    if hasattr(value, "__index__"):
        return str(operator.index(value))
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    raise InputError(f"query: expected an integer for each entry, found {value!r:.60}")


def _listed(value: Any) -> Any:
    """Lists within lists, of any array."""
    value = value.tolist() if hasattr(value, "tolist") else value
    is_list = isinstance(value, Iterable) and not isinstance(value, (str, bytes)) and not hasattr(value, "__index__")
    return [_listed(item) for item in value] if is_list else value


def _blocks_of(query: Any) -> list[Any]:
    if isinstance(query, Query):
        return query.members.get("blocks") or [query.members["G"]]
    rows = _listed(query)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"query: expected a list of rows, or a list of such matrices; found {rows!r:.60}")
    blocks = rows if rows and all(isinstance(entry, list) for row in rows for entry in row) else [rows]
    if not all(row for block in blocks for row in block):
        raise InputError("query: a row has no entries")
    return blocks


def _shown_by(witness: Witness | None) -> Any:
    if not witness or not witness.blocks:
        raise InputError("query: no query was found to leak there; a verdict may hold, or its abort may tell most")
    if not witness.coalition or not witness.block_counts:
        return witness.blocks
    blocks = iter(witness.blocks)
    return {server: list(itertools.islice(blocks, count))
            for server, count in zip(witness.coalition, witness.block_counts)}


def query_text(query: Any, messages: Any) -> str:
    """The number of messages, which may be None, is needed only if no block has a row."""
    parts = getattr(query, "parts", None) or 1
    if isinstance(query, (Verdict, Witness)):
        query = _shown_by(query.privacy_witness if isinstance(query, Verdict) else query)
    if hasattr(query, "each"):
        query = dict(enumerate(query.each, 1))
    sections = ({f"# server {server}\n": _blocks_of(one) for server, one in query.items()}
                if isinstance(query, Mapping) else {"": _blocks_of(query)})
    widths = (len(row) for blocks in sections.values() for block in blocks for row in block)
    no_rows = f"[](0x{next(widths, (messages or 0) * parts)})\n"
    return f"# parts {parts}\n" * (parts > 1) + "".join(
        title + "\n".join("".join(",".join(map(_entry, row)) + "\n" for row in block) or no_rows for block in blocks)
        for title, blocks in sections.items())
