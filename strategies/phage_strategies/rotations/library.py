"""What is asked of Qiskit, which is loaded on first need. Its answers are measured, not trusted."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from phage.plugin import MissingExtraError

if TYPE_CHECKING:
    from phage_strategies.rotations.unitaries import Matrix

_OLDEST = (2, 6)
"""In earlier releases `gridsynth_rz` is missing, or panics."""


@cache
def _synthesis() -> Any:
    try:
        version = tuple(map(int, import_module("qiskit").__version__.split(".")[:2]))
    except ImportError:
        version = ()
    if version < _OLDEST:
        raise MissingExtraError.of("epsilon", "approximating rotations")
    return import_module("qiskit.synthesis")


def ross_selinger(angle: float, error: float) -> list[str]:
    """Clifford+T gates within `error` of a Z rotation, up to a global phase."""
    return [gate.name for gate in _synthesis().gridsynth_rz(angle, 2 * error)]


def weyl_parts(
    unitary: Matrix, tolerance: float
) -> tuple[Sequence[Matrix], Sequence[float], Sequence[Matrix]]:
    """Two runs, then the (a, b, c) of exp(i(a·XX + b·YY + c·ZZ)), and then two more runs."""
    fidelity = 1 - max(tolerance**2, 4e-15)
    parts = _synthesis().TwoQubitWeylDecomposition(unitary, fidelity=fidelity)
    return (parts.K2l, parts.K2r), (parts.a, parts.b, parts.c), (parts.K1l, parts.K1r)
