"""Calling a SAT solver without losing Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

__all__ = ["solve"]


class _OtherThread:
    """Stands in for PySAT's test of whether it runs on the main thread."""

    @staticmethod
    def check() -> bool:
        return False


def solve(solver: Any, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
    """Whether a PySAT solver's clauses can be met. None if so many conflicts did not tell.

    On the main thread PySAT would put in a handler of its own, which turns Ctrl-C into an error
    and leaves the solver broken. Here the signal takes its usual effect when the call returns.
    """
    from pysat import solvers

    solver.conf_budget(conflicts)
    usual = solvers.MainThread
    if is_main := threading.current_thread() is threading.main_thread():
        solvers.MainThread = _OtherThread
    try:
        answer: bool | None = solver.solve_limited(assumptions=list(assumptions))
    finally:
        if is_main:
            solvers.MainThread = usual
    return answer
