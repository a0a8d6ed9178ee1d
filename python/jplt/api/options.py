"""Writes Python's values as the words of a command. The program judges them."""

from __future__ import annotations

import numbers
import operator
import os
import shlex
from collections.abc import Mapping
from typing import Any

from .containers import listed, shown
from .program import InputError

LONGEST_WORD = 131_000  # Linux takes no argument over 128 KiB


def _text_of(name: str, value: Any) -> str:
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsdecode(value)
    if isinstance(value, range) and len(value[:3]) == 3 and value.step > 0:
        return f"{value[0]}..{value[-1]}" + (f":{value.step}" if value.step > 1 else "")
    if not isinstance(value, (list, range)):
        if hasattr(value, "__index__") and not isinstance(value, bool):
            return str(operator.index(value))
        if isinstance(value, numbers.Number) or getattr(type(value), "__str__") is not object.__str__:
            return str(value)
        raise InputError(f"{name}: expected a number, a string or a list of them; found {shown(value)}")
    texts = [_text_of(name, item) for item in value]
    if not texts:
        raise InputError(f"{name} is empty: {value!r}")
    return shlex.join(texts) if name in ("command", "python") else ",".join(texts)


def word_of(name: str, value: Any) -> str:
    try:
        text = _text_of(name, value)
        size = len(os.fsencode(text))
    except InputError:
        raise
    except ValueError as error:  # a lone surrogate, or an integer of thousands of digits
        raise InputError(f"{name} cannot be written as an argument: {error}") from None
    if "\0" in text:
        raise InputError(f"{name} holds a null character")
    if size > LONGEST_WORD:
        raise InputError(f"{name} is too long, at {size:,} bytes; give many numbers as a range")
    return text


def words_of(options: Mapping[str, Any]) -> list[str]:
    """`time_limit=5` is `--time-limit 5`. True turns a switch on, and False and None leave an option out."""
    words = []
    for name, given in options.items():
        value = listed(given, name, 3, ordered=False)
        if value is None or value is False:
            continue
        words.append(("-" if len(name) == 1 else "--") + name.replace("_", "-"))
        if value is not True:
            text = word_of(name, value)
            words += [text] if len(name) == 1 or not text.startswith("-") else [words.pop() + "=" + text]
        elif len(name) == 1:
            raise InputError(f"{name} needs a value, and was given True")
    return words
