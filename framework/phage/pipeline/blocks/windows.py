"""Cutting a circuit into windows of plain Clifford+T gates, and what lies between them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phage.circuit import Circuit, expand
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import is_gate, is_obstacle, part, plain, relabelled, touched_wires
from phage.kernels import Array, lean_kernel
from phage.polynomial.bits import word_count
from phage.translate.pauli.pivots import find_pivots
from phage.views.paulis.steps import ORIGIN, steps_of
from phage.views.stretches import DIAGONAL_OPERANDS, cut

_MOST_BYTES = 2 << 30
"""For the axes of a window's rotations."""


@dataclass(frozen=True, eq=False)
class Window:
    circuit: Circuit
    """On the wires that it touches, numbered from 0."""
    wires: Array
    """Those wires' numbers in the whole circuit."""

    @classmethod
    def of(cls, circuit: Circuit, wires: Array | None = None) -> Window:
        rows = circuit.rows.copy()
        operands = rows[:, 1:DETAIL]
        if 3 * len(rows) < circuit.wires:
            touched = np.unique(operands[operands >= 0]).astype(np.intp)
            operands[operands >= 0] = touched.searchsorted(operands[operands >= 0])
        else:
            touched = touched_wires(circuit)
            rows = relabelled(rows, np.searchsorted(touched, np.arange(circuit.wires)))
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

    @property
    def _hadamards(self) -> int:
        """At least as many as its internal ones."""
        return int(
            is_gate(self.circuit.rows, "h").sum() + 2 * is_gate(self.circuit.rows, "ccx").sum()
        )

    def cut(self, width: int, whole: int = 0) -> list[Window]:
        """Windows of at most `width` internal Hadamards, unless all are within `whole`."""
        if self._hadamards <= max(width, whole) or len(pivots := self.pivots()) <= max(
            width, whole
        ):
            return [self]
        starts, count = [0], 0
        for gate, needed in zip(*np.unique(pivots, return_counts=True), strict=True):
            if (count := count + needed) > width:
                starts.append(gate)
                count = 0
        return [Window.of(stretch, self.wires) for stretch in cut(self.circuit, starts)]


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
        for half in cut(circuit, [len(circuit) // 2]):
            yield from _slices(half, most_wires)


def _levels(circuit: Circuit, obstacles: Array) -> Array:
    """For each gate, the lowest level that it can commute down to: odd for obstacles, else even.

    Obstacles keep their order, but for plain rotations.
    """
    rows, details = np.ascontiguousarray(circuit.rows), circuit.details
    is_free = np.array([detail.condition is None for detail in details])[rows[:, DETAIL]]
    kinds = obstacles.astype(np.int8) + (obstacles & ~(is_free & is_gate(rows, "p")))
    bounds = np.cumsum([0, *(len(detail.more_wires) for detail in details)])
    more = np.array([wire for detail in details for wire in detail.more_wires], np.int64)
    levels, reached = np.empty(len(rows), np.int32), np.zeros((circuit.wires, 2), np.int64)
    _sink(rows, kinds, DIAGONAL_OPERANDS, bounds, more, reached, levels)
    return levels


@lean_kernel
def _sink(
    rows: Array,
    kinds: Array,
    diagonal: Array,
    bounds: Array,
    more: Array,
    reached: Array,
    levels: Array,
) -> None:
    """A gate's kind is 0, or 1 for an obstacle, or 2 for one that keeps its order.

    reached[w] holds the highest level of any gate on wire w, and of any that is not diagonal on it.
    The further wires of detail d are more[bounds[d]:bounds[d + 1]].
    """
    ordered = 0
    for gate in range(rows.shape[0]):
        first, count = bounds[rows[gate, DETAIL]], diagonal[rows[gate, GATE]]
        operands, level = 3 + bounds[rows[gate, DETAIL] + 1] - first, 0
        for place in range(operands):
            wire = rows[gate, 1 + place] if place < 3 else more[first + place - 3]
            if wire >= 0:
                level = max(level, reached[wire, 1 if place < count else 0])
        level += (level + (kinds[gate] > 0)) & 1
        if kinds[gate] == 2:
            level = ordered = max(level, ordered)
        for place in range(operands):
            wire = rows[gate, 1 + place] if place < 3 else more[first + place - 3]
            if wire >= 0:
                reached[wire, 0] = max(reached[wire, 0], level)
                reached[wire, 1] = reached[wire, 1] if place < count else level
        levels[gate] = level
