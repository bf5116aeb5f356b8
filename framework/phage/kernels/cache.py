"""The disk cache of compiled kernels. Whatever is wrong with it costs time and nothing else.

Numba's own notices changes only in a kernel's own file, and trusts what it reads. This one keeps
Numba's folders and file names, and relies on its private parts: see the bound in pyproject.toml.
"""

from __future__ import annotations

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite.binding import address_of_symbol
from numba.core import caching, serialize
from numba.core.runtime import rtsys

from phage.kernels.fingerprint import fingerprint

_SURROUNDINGS = (
    f"{sys.version} {np.__version__} {llvmlite.__version__} "
    f"{numba.config.BOUNDSCHECK} {numba.config.OPT} {numba.config.DEBUGINFO_DEFAULT}"
)


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """It touches no file until the kernel is first called."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None if the kernel must be compiled."""
        with suppress(Exception):
            key = self._key(signature, context.codegen())
            seal, content = self._files.load(key)
            if seal == self._seal(key, content):
                return self._rebuilt(content, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if self._place.check_cachable(compiled):
                key = self._key(signature, compiled.codegen)
                reduced = serialize.dumps(self._place.reduce(compiled))
                content = pickle.dumps((_imported_symbols(compiled.library), reduced))
                self._place.locator.ensure_cache_path()
                self._files.save(key, (self._seal(key, content), content))

    @cached_property
    def _place(self) -> Any:
        """Raises `RuntimeError` if no folder can be written."""
        return _Place(self._dispatcher.py_func)

    @cached_property
    def _stamp(self) -> str:
        return f"{fingerprint(self._dispatcher)} {_SURROUNDINGS}"

    @cached_property
    def _files(self) -> Any:
        return _Files(self._place.locator.get_cache_path(), self._place.filename_base, self._stamp)

    def _key(self, signature: Any, codegen: Any) -> str:
        return f"{signature} {list(_fields(signature))} {codegen.magic_tuple()}"

    def _seal(self, key: str, content: bytes) -> bytes:
        """Damaged machine code would run, and so would another signature's after a lost race."""
        return hashlib.sha256(f"{self._stamp} {key}".encode() + content).digest()

    def _rebuilt(self, content: bytes, context: Any) -> Any:
        """Numba would first import all of its compiler, which doubles the time to start."""
        symbols, reduced = pickle.loads(content)
        rtsys.initialize(context)
        if not all(map(address_of_symbol, symbols)):
            context.refresh()
        return self._place.rebuild(context, pickle.loads(reduced))


class _Place(caching.CompileResultCacheImpl):  # type: ignore[misc]
    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        """Without the line number, so that a kernel may move within its file."""
        name = fullname.replace("<", "").replace(">", "")
        return f"{name}.py{sys.version_info.major}{sys.version_info.minor}{abiflags}"


class _Files(caching.IndexDataCacheFile):  # type: ignore[misc]
    def _load_index(self) -> Any:
        """A damaged index is an empty one, so that the next save replaces it."""
        with suppress(Exception):
            return dict(super()._load_index())
        return {}


def _fields(types: Any) -> Iterator[object]:
    """A named tuple's type is shown without its fields, whose order is compiled in."""
    for member in types:
        if isinstance(member, numba.types.BaseTuple):
            yield getattr(member, "instance_class", None), getattr(member, "fields", None)
            yield from _fields(member)


def _imported_symbols(library: Any) -> list[str]:
    """What the machine code expects the process to supply."""
    module = library._final_module
    values = (*module.functions, *module.global_variables)
    return [v.name for v in values if v.is_declaration and not v.name.startswith("llvm.")]
