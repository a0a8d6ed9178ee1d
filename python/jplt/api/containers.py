"""Reads the containers of NumPy, SciPy, pandas and the like as lists, or refuses them."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from .program import InputError

MOST_ENTRIES = 1 << 25  # of a sparse matrix, written out: more than a matrix file can hold


def shown(value: Any) -> str:
    """For a message."""
    try:
        return " ".join(repr(value).split())[:60]
    except ValueError:  # an integer of thousands of digits
        return f"a huge {type(value).__name__}"


def _as_list(array: Any) -> Any:
    """An element of galois keeps its type, which names its field, and so does a float of few digits."""
    dtype = getattr(array, "dtype", None)
    if hasattr(type(array), "irreducible_poly") or getattr(dtype, "kind", "") == "f" and array.itemsize < 8:
        return list(getattr(array, "A", array)) if array.ndim else array  # the row of a numpy.matrix is a matrix
    return array.tolist()


def listed(value: Any, name: str, depth: int, ordered: bool = True) -> Any:
    """Lists within lists, at most so deep. Unless `ordered`, a set is sorted, and a range stays one."""
    if isinstance(value, (str, bytes, os.PathLike, type)) or isinstance(value, range) and not ordered:
        return value
    if hasattr(value, "toarray"):
        if math.prod(value.shape) > MOST_ENTRIES:
            raise InputError(f"{name}: a sparse matrix of the shape {value.shape} is too large to write out")
        value = value.toarray()
    elif hasattr(value, "to_numpy") and hasattr(value, "astype"):
        value = value.astype(object).to_numpy()  # beside a column of floats, integers would be rounded
    value = _as_list(value) if hasattr(value, "tolist") else value
    if not isinstance(value, Iterable) or isinstance(value, (str, bytes)) or hasattr(value, "__index__"):
        return value
    is_set = isinstance(value, (set, frozenset))
    if depth == 0 or isinstance(value, Mapping) or is_set and ordered:
        raise InputError(f"{name}: expected {'a list' if depth else 'a single value'}, found {shown(value)}")
    items = [listed(item, name, depth - 1, ordered) for item in value]
    return sorted(items, key=lambda item: (len(str(item)), str(item))) if is_set else items
