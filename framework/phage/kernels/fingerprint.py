"""A hash of all that Numba builds into a kernel: its code, its helpers and its constants.

It follows names from function to function, whatever files they are in. It takes in neither the
rest of those files nor line numbers, so an edit that cannot change a kernel costs no compiling.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_VERSIONED = ("builtins", "math", "numba", "numpy", "operator")
"""Packages whose functions Numba supplies itself. Their versions stand for their code."""


def fingerprint(function: Any) -> str:
    return hashlib.sha256("\0".join(_Walk().facts(function)).encode()).hexdigest()


class _Walk:
    def __init__(self) -> None:
        self._seen: set[object] = set()

    def facts(self, value: Any, names: tuple[str, ...] = ()) -> Iterator[str]:
        """`names` are the attributes that the code at hand may take from a module."""
        if isinstance(value, ModuleType):
            yield from self._module(value, names)
        elif isinstance(value, type):
            yield from self._class(value)
        elif isinstance(value, FunctionType):
            yield from self._function(value)
            yield _file_digest(value)
        elif isinstance(value, CodeType):
            yield f"{value.co_code.hex()} {value.co_exceptiontable.hex()} {value.co_names}"
            yield f"{value.co_argcount} {value.co_varnames} {value.co_freevars}"
            yield from self.facts(value.co_consts)
        elif isinstance(value, np.ndarray):
            yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
        elif isinstance(value, tuple):
            yield f"{len(value)} of {getattr(value, '_fields', '')}"
            yield from (fact for member in value for fact in self.facts(member, names))
        elif isinstance(value, frozenset):
            yield repr(sorted(map(repr, value)))
        elif isinstance(
            getattr(value, "__wrapped__", None), FunctionType
        ):  # another kernel, or an intrinsic
            yield repr(sorted(getattr(value, "targetoptions", {}).items()))
            yield from self._function(value.__wrapped__)
        else:
            yield repr(value)

    def _is_new(self, key: object) -> bool:
        count = len(self._seen)
        self._seen.add(key)
        return len(self._seen) > count

    def _module(self, module: ModuleType, names: tuple[str, ...]) -> Iterator[str]:
        yield module.__name__
        if not _is_versioned(module.__name__) and self._is_new((module, names)):
            yield from self._lookups(vars(module), names)

    def _class(self, kind: type) -> Iterator[str]:
        yield f"{kind.__module__}.{kind.__qualname__} {getattr(kind, '_fields', '')}"
        yield from self.facts(tuple(getattr(kind, "_field_defaults", {}).items()))
        if issubclass(kind, Enum):
            yield repr(list(kind))

    def _function(self, function: FunctionType) -> Iterator[str]:
        yield f"{function.__module__}.{function.__qualname__}"
        if _is_versioned(function.__module__) or not self._is_new(function):
            return
        names = tuple(dict.fromkeys(_names(function.__code__)))
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        yield from self.facts((function.__code__, function.__defaults__, cells), names)
        yield from self._lookups(function.__globals__, names)

    def _lookups(self, scope: dict[str, Any], names: tuple[str, ...]) -> Iterator[str]:
        for name in names:
            if name in scope:
                yield name
                yield from self.facts(scope[name], names)


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that it names, with those of the functions inside it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _file_digest(function: FunctionType) -> str:
    """A plain function is compiled from an `overload`, which is as a rule in the same file."""
    if _is_versioned(function.__module__):
        return ""
    return hashlib.sha256(Path(function.__code__.co_filename).read_bytes()).hexdigest()


def _is_versioned(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _VERSIONED
