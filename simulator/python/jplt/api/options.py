"""Writes Python's values as the words of a command. The program judges them."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable, Mapping
from typing import Any

from .program import InputError


def _text_of(name: str, value: Any) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, range) and len(value[:3]) == 3 and value.step > 0:
        return f"{value[0]}..{value[-1]}" + (f":{value.step}" if value.step > 1 else "")
    if not isinstance(value, Iterable) or getattr(value, "ndim", None) == 0:
        return str(value)
    texts = [_text_of(name, item) for item in value]
    if not texts:
        raise InputError(f"{name} is empty: {value!r}")
    if isinstance(value, (set, frozenset)):
        texts.sort(key=lambda text: (len(text), text))
    return shlex.join(texts) if name in ("command", "python") else ",".join(texts)


def words_of(options: Mapping[str, Any]) -> list[str]:
    """`time_limit=5` is `--time-limit 5`. True turns a switch on, and False and None leave an option out."""
    words = []
    for name, value in options.items():
        if value is None or value is False:
            continue
        words.append(("-" if len(name) == 1 else "--") + name.replace("_", "-"))
        if value is not True:
            text = _text_of(name, value)
            if "\0" in text:
                raise InputError(f"{name} holds a null character")
            words += [text] if len(name) == 1 or not text.startswith("-") else [words.pop() + "=" + text]
        elif len(name) == 1:
            raise InputError(f"{name} needs a value, and was given True")
    return words
