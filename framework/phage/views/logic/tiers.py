"""Kernels that small circuits never have to compile."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, wraps
from types import FunctionType
from typing import Any, TypeVar, cast

import numpy as np

from phage.kernels import Array, lean_kernel

Function = TypeVar("Function", bound=Callable[..., Any])

MOST_INTERPRETED = 2000
"""Gates, over the life of a process. They take about as long as loading a compiled kernel."""


def tiered_kernel(function: Function) -> Function:
    """A lean kernel over rows of gates, which runs as plain Python until it has met many."""
    compiled, met = lean_kernel(function), 0

    @wraps(function)
    def run(rows: Array, *others: Any) -> Any:
        nonlocal met
        if (met := met + len(rows)) > MOST_INTERPRETED:
            return compiled(np.ascontiguousarray(rows), *others)
        with np.errstate(over="ignore"):
            return _interpreted(function)(rows, *others)

    return cast(Function, run)


@cache
def _interpreted(function: FunctionType) -> FunctionType:
    """A copy that calls the Python source of each subkernel."""
    known = function.__globals__
    helpers = (name for name in function.__code__.co_names if hasattr(known.get(name), "py_func"))
    sources = {name: _interpreted(known[name].py_func) for name in helpers}
    return FunctionType(function.__code__, known | sources)
