"""The matrices of a few gates on one or two wires, and the distance between two of them."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from phage.plugin import Angle, Operation
from phage_strategies.rotations.angles import radians

Matrix = NDArray[np.complex128]

_ROOT = math.sqrt(0.5)
_ROWS: dict[str, list[list[complex]]] = {
    "h": [[_ROOT, _ROOT], [_ROOT, -_ROOT]],
    "x": [[0, 1], [1, 0]],
    "y": [[0, -1j], [1j, 0]],
    "z": [[1, 0], [0, -1]],
    "s": [[1, 0], [0, 1j]],
    "sdg": [[1, 0], [0, -1j]],
    "t": [[1, 0], [0, complex(_ROOT, _ROOT)]],
    "tdg": [[1, 0], [0, complex(_ROOT, -_ROOT)]],
    "cx": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]],
    "cz": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, -1]],
    "swap": [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]],
}
MATRICES: dict[str, Matrix] = {name: np.array(rows, complex) for name, rows in _ROWS.items()}


def rounding(gates: int) -> float:
    """A margin for what floating point loses in multiplying out so many gates."""
    return 3e-16 * (3 + math.sqrt(gates))


@lru_cache(maxsize=1 << 12)
def _placed(gate: str, angles: tuple[Angle, ...], places: tuple[int, ...], wires: int) -> Matrix:
    own = np.diag([1, cmath.exp(1j * radians(angles[0]))]) if angles else MATRICES[gate]
    if len(places) < wires:
        own = np.kron(own, np.eye(2))
    return np.asarray(MATRICES["swap"] @ own @ MATRICES["swap"] if places[0] else own, complex)


def matrix(operations: Iterable[Operation], wires: Sequence[int]) -> Matrix:
    """The first wire is the most significant."""
    product = np.eye(2 ** len(wires), dtype=complex)
    for gate, on, angles, *_ in operations:
        product = _placed(gate, angles, tuple(map(wires.index, on)), len(wires)) @ product
    return product


def distance(first: Matrix, second: Matrix) -> float:
    """In operator norm, at the best global phase. It is accurate for nearby unitaries."""
    ratio = first.conj().T @ second
    values = np.linalg.eigvals(ratio)
    phases = np.angle(values * values[0].conjugate())
    return 2 * math.sin(min(float(np.ptp(phases)) / 4, math.pi / 2))
