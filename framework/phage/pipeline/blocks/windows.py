"""Cutting a circuit into windows of plain Clifford+T gates, and what lies between them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from phage.circuit import GATES, Circuit, expand
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import is_gate, is_obstacle, part, plain, relabelled, touched_wires
from phage.kernels import Array
from phage.polynomial.bits import word_count
from phage.translate.pivots import find_pivots
from phage.translate.steps import ORIGIN, steps_of

_MOST_BYTES = 2 << 30
"""For the axes of a window's rotations."""

_DIAGONAL_OPERANDS = {"cx": 1, "cz": 2, "ccx": 2, "ccz": 3, "p": 1, "measure": 1} | {
    gate.name: 1 for gate in GATES if gate.eighths
}
"""How many of a gate's first operands it is diagonal on."""


@dataclass(frozen=True, eq=False)
class Window:
    circuit: Circuit
    """On the wires that it touches, numbered from 0."""
    wires: Array
    """Those wires' numbers in the whole circuit."""

    @classmethod
    def of(cls, circuit: Circuit, wires: Array | None = None) -> Window:
        touched = touched_wires(circuit)
        rows = relabelled(circuit.rows, np.searchsorted(touched, np.arange(circuit.wires)))
        return cls(plain(rows, len(touched)), touched if wires is None else wires[touched])

    def pivots(self) -> Array:
        """For each internal Hadamard that the window needs, the gate that calls for it."""
        rows = self.circuit.rows.copy()
        rows[:, DETAIL] = np.arange(len(rows))
        expanded = expand(plain(rows, len(self.wires)), "ccx", "ccz")
        origins = expanded.rows[:, DETAIL].copy()
        expanded.rows[:, DETAIL] = 0
        steps = steps_of(expanded)
        return origins[steps[find_pivots(steps, len(self.wires)), ORIGIN]]  # type: ignore[no-any-return]

    def cut(self, width: int, whole: int = 0) -> list[Window]:
        """Windows of at most `width` internal Hadamards, unless all are within `whole`."""
        if len(pivots := self.pivots()) <= max(width, whole):
            return [self]
        starts, count = [0], 0
        for gate, needed in zip(*np.unique(pivots, return_counts=True), strict=True):
            if (count := count + needed) > width:
                starts.append(gate)
                count = 0
        spans = pairwise([*starts, len(self.circuit)])
        return [Window.of(part(self.circuit, slice(*span)), self.wires) for span in spans]


def sections(circuit: Circuit, most_wires: int = 8192) -> Iterator[Window | Circuit]:
    """Windows as large as commuting allows, and between them the gates that no search may touch.

    A window has at most `most_wires`, as the time for a block grows with the square of its wires.
    """
    obstacles = is_obstacle(circuit.rows)
    levels = _levels(circuit, obstacles) if obstacles.any() else np.zeros(len(circuit), np.int64)
    order = np.argsort(levels, kind="stable")
    for gates in np.split(order, np.flatnonzero(np.diff(levels[order])) + 1):
        if not len(gates) or obstacles[gates[0]]:
            yield part(circuit, gates)
        else:
            yield from map(Window.of, _slices(part(circuit, gates), most_wires))


def _slices(circuit: Circuit, most_wires: int) -> Iterator[Circuit]:
    """The circuit, halved until each part is within the limits."""
    wires = len(touched_wires(circuit))
    axes = int(
        is_gate(circuit.rows, "t", "tdg").sum() + 7 * is_gate(circuit.rows, "ccx", "ccz").sum()
    )
    if len(circuit) < 2 or (wires <= most_wires and 16 * word_count(wires) * axes <= _MOST_BYTES):
        yield circuit
    else:
        yield from _slices(part(circuit, slice(len(circuit) // 2)), most_wires)
        yield from _slices(part(circuit, slice(len(circuit) // 2, None)), most_wires)


def _levels(circuit: Circuit, obstacles: Array) -> Array:
    """For each gate, the lowest level that it can commute down to: odd for obstacles, else even.

    Obstacles keep their order, but for plain rotations.
    """
    any_gate, non_diagonal = [0] * circuit.wires, [0] * circuit.wires
    levels, ordered = [], 0
    for operation, obstructs in zip(circuit, obstacles.tolist(), strict=True):
        count = _DIAGONAL_OPERANDS.get(operation.gate, 0)
        diagonal, others = operation.wires[:count], operation.wires[count:]
        level = max([0, *(non_diagonal[w] for w in diagonal), *(any_gate[w] for w in others)])
        level += (level + obstructs) & 1
        if obstructs and (operation.gate != "p" or operation.condition):
            level = ordered = max(level, ordered)
        for wire in operation.wires:
            any_gate[wire] = max(any_gate[wire], level)
        for wire in others:
            non_diagonal[wire] = level
        levels.append(level)
    return np.array(levels)
