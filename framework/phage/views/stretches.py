"""Cutting a circuit into stretches, which are runs of consecutive gates on the same wires."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from phage.circuit import GATES, Circuit
from phage.circuit.rows import is_gate, part, touched_wires

__all__ = ["cut", "runs", "zeros_after"]

_CONTROLS = {"cx": 1, "cz": 2, "ccx": 2, "ccz": 3, "p": 1, "measure": 1}
DIAGONAL_OPERANDS = np.array([_CONTROLS.get(gate.name, bool(gate.eighths)) for gate in GATES])
"""By a gate's code: how many of its first operands keep their values."""


def cut(circuit: Circuit, places: Iterable[int]) -> list[Circuit]:
    """The stretches that come of a cut before each of these gates, which are in rising order."""
    ends = pairwise([0, *places, len(circuit)])
    return [part(circuit, slice(start, stop)) for start, stop in ends if start < stop]


def runs(
    circuit: Circuit, kinds: NDArray[Any], longest: int = sys.maxsize
) -> Iterator[tuple[Circuit, Any]]:
    """Given a kind for each gate: each stretch of one kind, and that kind. Long ones are cut."""
    changes = np.flatnonzero(kinds[1:] != kinds[:-1]) + 1
    ends = pairwise([0, *changes.tolist(), len(circuit)])
    starts = [first for start, stop in ends for first in range(start, stop, longest)]
    return zip(cut(circuit, starts), kinds[starts].tolist(), strict=True)


def zeros_after(stretch: Circuit, zeros: Iterable[int]) -> set[int]:
    """Given the wires in |0⟩ before it: those that it leaves alone, and those that it resets."""
    acting = part(stretch, ~is_gate(stretch.rows, "barrier", "measure"))
    left = set(zeros)
    if not is_gate(acting.rows, "reset").any():
        return left.difference(touched_wires(acting).tolist()) if left else left
    for operation in acting:
        left.difference_update(operation.wires)
        if operation.gate == "reset" and operation.condition is None:
            left.update(operation.wires)
    return left
