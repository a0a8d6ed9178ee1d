"""Builds a function again, in a protocol's process, from what `packing` wrote."""

from __future__ import annotations

import functools
import importlib
import linecache
import pickle
import sys
import types
from typing import Any

from ..calling import Protocol

# These ran when the caller made its classes, and what they did comes with the copy. So they are set last.
CLASS_HOOKS = {"__init_subclass__"}
METACLASS_HOOKS = {"__prepare__", "__new__", "__init__", "__setattr__"}
_hooks: list[tuple[type, dict[str, Any]]] = []


def unpack(path: str) -> Protocol:
    with open(path, "rb") as file:
        version, folders = pickle.load(file)
        if version != sys.implementation.cache_tag:
            raise SystemExit(f"a function of {version} runs in that Python only; leave out `python`")
        sys.path[1:1] = [folder for folder in folders if folder not in sys.path]
        function: Protocol = pickle.load(file)
        sources, sys.argv = pickle.load(file)
    while _hooks:
        fill(*_hooks.pop())
    for name, lines in sources.items():
        linecache.cache[name] = sum(map(len, lines)), None, lines, name
    return function


def same(thing: Any) -> Any:
    return thing


def new_module(name: str) -> types.ModuleType:
    return types.ModuleType(name)


def fill_module(module: types.ModuleType, members: dict[str, Any]) -> None:
    vars(module).update(members)
    sys.modules[module.__name__] = module


def member_of(module: str, name: str) -> Any:
    return getattr(importlib.import_module(module), name)


def new_cell() -> types.CellType:
    return types.CellType()


def new_function(code: types.CodeType, module: types.ModuleType, cells: Any) -> types.FunctionType:
    return types.FunctionType(code, vars(module), closure=cells)


def fill_function(function: types.FunctionType, state: tuple[Any, ...]) -> None:
    _modules, variables, contents, attributes = state
    function.__globals__.update(variables)
    for i, value in contents.items():
        (function.__closure__ or ())[i].cell_contents = value
    fill(function, attributes)


def new_cache(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def new_proxy(mapping: dict[Any, Any]) -> Any:
    return types.MappingProxyType(mapping)


def new_class(metaclass: Any, name: str, bases: tuple[type, ...], members: dict[str, Any]) -> type:
    def body(namespace: dict[str, Any]) -> None:
        for key, value in members.items():
            namespace[key] = value

    return types.new_class(name, bases, {"metaclass": metaclass}, body)


def fill(thing: Any, attributes: dict[str, Any]) -> None:
    for name, value in attributes.items():
        setattr(thing, name, value)


def fill_class(kind: Any, state: tuple[dict[str, Any], list[type]]) -> None:
    members, registered = state
    hooks = CLASS_HOOKS | METACLASS_HOOKS if issubclass(kind, type) else CLASS_HOOKS
    fill(kind, {name: value for name, value in members.items() if name not in hooks})
    _hooks.append((kind, {name: value for name, value in members.items() if name in hooks}))
    for other in registered:
        kind.register(other)


def fill_enum(kind: Any, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
    fill(kind, state[0])
    for name, attributes in state[1].items():
        vars(kind[name]).update(attributes)
