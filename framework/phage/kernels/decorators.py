"""The decorators that compile a function with Numba."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np

from phage.kernels.cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

INTERPRETED = bool(numba.config.DISABLE_JIT)
"""With NUMBA_DISABLE_JIT=1 kernels stay Python functions, which a debugger can step through."""
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_in_kernel = ContextVar("in_kernel", default=False)


def kernel(function: Function) -> Function:
    """Compile on first call, cache on disk, and run without the interpreter's lock."""
    return _callable(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that counts no references. It compiles faster, but cannot make an array."""
    return _callable(function, _nrt=False)


def _callable(function: Function, **options: bool) -> Function:
    if INTERPRETED:
        return cast(Function, _interpreted(function))
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache = KernelCache(compiled)
    return cast(Function, compiled)


def subkernel(function: Function) -> Function:
    """A helper for kernels. It compiles faster than a kernel, but Python must not call it."""
    return _helper(function)


def lean_subkernel(function: Function) -> Function:
    """A subkernel that counts no references. It cannot make or return an array, and is faster."""
    return _helper(function, _nrt=False)


def _helper(function: Function, **options: bool) -> Function:
    if INTERPRETED:
        return function
    compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS, **options)(function)
    compiled.__class__ = _Subkernel
    return cast(Function, compiled)


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """As when compiled, words wrap in silence, and a caller in Python gets Python's numbers."""

    @wraps(function)
    def run(*args: Any, **kwargs: Any) -> Any:
        if _in_kernel.get():
            return function(*args, **kwargs)
        token = _in_kernel.set(True)
        try:
            with np.errstate(all="ignore"):
                return _boxed(function(*args, **kwargs))
        finally:
            _in_kernel.reset(token)

    return run


def _boxed(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_boxed, value))
    return value.item() if isinstance(value, np.generic) else value


class _Subkernel(numba.core.registry.CPUDispatcher):  # type: ignore[misc]
    def __call__(self, *args: Any) -> Any:
        raise TypeError(f"{self.py_func.__name__} can only be called from a kernel")

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for all constants, where Numba would compile once for each."""
        return super().get_call_template([numba.types.unliteral(arg) for arg in args], kws)
