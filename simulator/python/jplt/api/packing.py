"""Writes a function to a file, with all that it uses, for the protocol's own processes to load.

It is a pickle. Libraries go by name. The user's own functions, classes and modules go by value, since a notebook has no
file, and a module's file may differ from what is in memory. So what is verified is what the caller would run.
"""

from __future__ import annotations

import abc
import contextlib
import copyreg
import dis
import enum
import functools
import importlib
import io
import linecache
import marshal
import os
import pickle
import sys
import typing
import warnings
from collections.abc import Iterator
from types import (CellType, CodeType, FunctionType, GetSetDescriptorType, MappingProxyType, MemberDescriptorType,
                   ModuleType)
from typing import Any

from ..origins import is_own
from . import unpacking
from .program import InputError

CACHED = type(functools.lru_cache(len))
MADE_AT_RUN_TIME = 1 << 9  # a flag of a class
READ_ANY_GLOBAL = {"globals", "eval", "exec"}
# With these words a function can reach what it does not name.
REACH_ANY_MODULE = {"import_module", "__import__", "resolve_name", "getmodule", "f_globals", "__globals__"}
REACH_ANY_CLASS = {"__subclasses__"}
# Python sets these itself.
MODULE_MACHINERY = {"__builtins__", "__spec__", "__loader__", "__cached__", "__warningregistry__"}
CLASS_MACHINERY = {"__dict__", "__weakref__", "_abc_impl", "__slotnames__"}


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


def _names_in(code: CodeType, *operations: str) -> dict[str, None]:
    return {step.argval: None for part in _codes(code) for step in dis.get_instructions(part)
            if step.opname in operations}


def _file_of(module: Any) -> str:
    members = getattr(module, "__dict__", {})
    return str(members.get("__file__") or next(iter(members.get("__path__") or ()), ""))


def _registered_with(kind: type) -> list[type]:
    """The classes that were given to its `register`."""
    known = getattr(abc, "_get_dump")(kind)[0] if isinstance(kind, abc.ABCMeta) else ()
    return sorted(filter(None, (reference() for reference in known)), key=repr)


class _Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.lines: dict[str, list[str]] = {}
        self.words: set[str] = set()
        self.variables: list[tuple[str, Any]] = []
        self.filled_caches: list[str] = []
        self._labels: dict[str, str] = {}
        self._scopes: dict[int, _Scope] = {}
        self._members: dict[str, dict[int, str]] = {}
        self._compiled: dict[str, bool] = {}

    def _is_library(self, name: Any) -> bool:
        """A package with compiled parts is one wherever it lies."""
        if name == "__main__" or name not in sys.modules:
            return False
        top = name.partition(".")[0]
        file = _file_of(sys.modules[name]) or _file_of(sys.modules.get(top))
        if top in sys.stdlib_module_names and not file or file and not is_own(file):
            return True
        if top not in self._compiled:
            self._compiled[top] = any(_file_of(module).endswith(".so") for other, module in list(sys.modules.items())
                                      if other.partition(".")[0] == top)
        return self._compiled[top]

    def _goes_by_name(self, thing: Any) -> bool:
        if not self._is_library(module := getattr(thing, "__module__", None)):
            return False
        found: Any = sys.modules[str(module)]
        for name in thing.__qualname__.split("."):
            found = getattr(found, name, None)
        return found is thing

    def _scope_of(self, variables: dict[str, Any]) -> Any:
        name = variables.get("__name__", "")
        if self._is_library(name) and vars(sys.modules[name]) is variables:
            return sys.modules[name]
        return self._scopes.setdefault(id(variables), _Scope(variables))

    def _note(self, variables: dict[str, Any]) -> dict[str, Any]:
        self.variables += variables.items()
        return variables

    def _label_of(self, code: CodeType) -> str:
        """A cell's own name has the kernel's process number, which would change the protocol's version."""
        file = code.co_filename
        if file not in self._labels:
            lines = linecache.getlines(file) if is_own(file) else []
            label = f"<cell of {code.co_name.strip('<>')}>" if lines and not os.path.isfile(file) else file
            self._labels[file] = f"{label[:-1]}, {len(self.lines) + 1}>" if label in self.lines else label
            if lines:
                self.lines[self._labels[file]] = lines
        return self._labels[file]

    def _relabelled(self, code: CodeType) -> CodeType:
        label = self._label_of(code)
        constants = tuple(self._relabelled(one) if isinstance(one, CodeType) else one for one in code.co_consts)
        return code.replace(co_filename=label, co_consts=constants)

    def _modules_for(self, function: FunctionType, values: list[Any]) -> list[ModuleType]:
        """The user's own that it imports, and the submodules that it may reach through a package."""
        words = {word for part in _codes(function.__code__) for word in part.co_names}
        self.words |= words
        is_users = isinstance(self._scope_of(function.__globals__), _Scope)
        if is_users and words & REACH_ANY_CLASS:
            raise InputError(f"{function.__name__} calls __subclasses__(), but a function is copied with only the "
                             "classes that it names; list them, or put the protocol in a file and give its path")
        if is_users and (words & REACH_ANY_MODULE or any(value is sys.modules for value in values)
                         or "modules" in words and ("sys" in words or any(value is sys for value in values))):
            return [module for name, module in sorted(sys.modules.items()) if isinstance(module, ModuleType)
                    and (name == "__main__" or _file_of(module) and not self._is_library(name))]
        package = function.__globals__.get("__package__")
        names = {".".join(path.split(".")[:end + 1]) for name in _names_in(function.__code__, "IMPORT_NAME")
                 for path in (name, f"{package}.{name}") for end in range(path.count(".") + 1)}
        found = [sys.modules[name] for name in sorted(names) if name in sys.modules and not self._is_library(name)]
        packages = [value.__name__ for value in values if isinstance(value, ModuleType)]
        for name in packages:
            inner = sorted(f"{name}.{word}" for word in words if f"{name}.{word}" in sys.modules)
            packages += inner
            found += [sys.modules[one] for one in inner]
        return found

    def _function(self, function: FunctionType) -> Any:
        scope, variables, contents = self._scope_of(function.__globals__), {}, {}
        if isinstance(scope, _Scope):
            names = _names_in(function.__code__, "LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
            if READ_ANY_GLOBAL & names.keys():
                names = {name: None for name in function.__globals__ if name not in MODULE_MACHINERY}
            variables = self._note({name: function.__globals__[name] for name in [*names, "__package__"]
                                    if name in function.__globals__})
        for i, cell in enumerate(function.__closure__ or ()):
            with contextlib.suppress(ValueError):  # it is empty
                contents[i] = cell.cell_contents
                self.variables.append((function.__code__.co_freevars[i], contents[i]))
        attributes = {name: getattr(function, name)
                      for name in ("__name__", "__qualname__", "__module__", "__defaults__", "__kwdefaults__")}
        modules = self._modules_for(function, [*variables.values(), *contents.values()])
        return (unpacking.new_function, (function.__code__, scope, function.__closure__),
                (modules, variables, contents, attributes | vars(function)), None, None, unpacking.fill_function)

    def _module(self, module: ModuleType) -> Any:
        if self._is_library(module.__name__):
            return importlib.import_module, (module.__name__,)
        members = {name: list(value) if name == "__path__" else value for name, value in vars(module).items()
                   if name not in MODULE_MACHINERY}
        return unpacking.same, (self._scope_of(vars(module)),), self._note(members), None, None, unpacking.fill_module

    def _class(self, kind: type) -> Any:
        """It is made empty and filled later, since its methods may refer to it."""
        members = {name: value for name, value in vars(kind).items() if name not in CLASS_MACHINERY
                   and not isinstance(value, (MemberDescriptorType, GetSetDescriptorType))}
        first = {name: members.pop(name) for name in ("__module__", "__slots__", "__orig_bases__") if name in members}
        first["__qualname__"] = kind.__qualname__
        made = unpacking.new_class, (type(kind), kind.__name__, kind.__bases__, first)
        if not isinstance(kind, enum.EnumMeta):
            return *made, (members, _registered_with(kind)), None, None, unpacking.fill_class
        values: dict[str, Any] = dict(kind.__members__)
        first.update({name: value.value for name, value in values.items()})
        methods = {name: value for name, value in members.items() if name not in values and name != "__new__"
                   and isinstance(value, (FunctionType, property, classmethod, staticmethod))}
        extras = {name: {key: one for key, one in vars(value).items() if key[0] != "_" or key[-1] != "_"}
                  for name, value in values.items()}
        return *made, (methods, extras), None, None, unpacking.fill_enum

    def _library_value(self, thing: Any) -> Any:
        """A library's one object stays that. A copy of the generator behind `random.random` would pass the guards."""
        module = type(thing).__module__
        if not self._is_library(module):
            return NotImplemented
        if module not in self._members:
            self._members[module] = {id(value): name for name, value in vars(sys.modules[module]).items()
                                     if type(value).__module__ == module != "builtins"}
        name = self._members[module].get(id(thing))
        return (unpacking.member_of, (module, name)) if name else NotImplemented

    def reducer_override(self, thing: Any) -> Any:
        kind = type(thing)
        if kind is FunctionType:
            return NotImplemented if self._goes_by_name(thing) else self._function(thing)
        if isinstance(thing, type):
            is_plain = thing.__flags__ & MADE_AT_RUN_TIME and kind not in copyreg.dispatch_table
            return self._class(thing) if is_plain and not self._goes_by_name(thing) else NotImplemented
        if isinstance(thing, ModuleType):
            return self._module(thing)
        if kind is CACHED and not self._goes_by_name(thing):
            self.filled_caches += [thing.__name__] if thing.cache_info().currsize else []
            return unpacking.new_cache, (thing.__wrapped__, thing.cache_parameters())
        if kind is CodeType:
            return marshal.loads, (marshal.dumps(self._relabelled(thing), 2),)  # later forms vary from run to run
        return PLAIN[kind](thing) if kind in PLAIN else self._library_value(thing)


class _Scope:
    """Stands for the globals of some functions, which each add those that they use."""

    def __init__(self, variables: dict[str, Any]) -> None:
        self.variables = variables


PLAIN: dict[type, Any] = {
    _Scope: lambda scope: (unpacking.new_module, (str(scope.variables.get("__name__")),)),
    CellType: lambda cell: (unpacking.new_cell, ()),
    MappingProxyType: lambda proxy: (unpacking.new_proxy, (dict(proxy),)),
    property: lambda one: (property, (one.fget, one.fset, one.fdel)),
    classmethod: lambda one: (classmethod, (one.__func__,)),
    staticmethod: lambda one: (staticmethod, (one.__func__,)),
    functools.cached_property: lambda one: (functools.cached_property, (one.func,), {"attrname": one.attrname}),
    typing.TypeVar: lambda one: (typing.TypeVar, (one.__name__,)),
}


def _can_be_packed(value: Any) -> bool:
    try:
        _Packer(io.BytesIO()).dump(value)
    except Exception:
        return False
    return True


def pack(function: Any, name: str) -> bytes:
    """Raises InputError, and names the variable, if it uses something like an open file."""
    file = io.BytesIO()
    pickle.dump((sys.implementation.cache_tag, [os.path.abspath(folder) for folder in sys.path]), file)
    packer = _Packer(file)
    try:
        packer.dump(function)
    except InputError:
        raise
    except Exception as error:
        culprits = (f"`{key}`" for key, value in reversed(packer.variables) if not _can_be_packed(value))
        culprit = next(culprits, "a value")
        raise InputError(f"{name} uses {culprit}, which cannot be copied to the processes that run it ({error}); make "
                         "that inside the function, or put the protocol in a file and give its path") from None
    for cached in packer.filled_caches:
        warnings.warn(f"{name} is verified with the cache of `{cached}` empty, as after its cache_clear()")
    # A kernel's arguments change with each start, and would change the version of a protocol that never reads them.
    pickle.dump((packer.lines, sys.argv if "argv" in packer.words else [name]), file)
    return file.getvalue()
