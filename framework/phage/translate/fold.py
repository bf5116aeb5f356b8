"""Merging rotations where they stand: two on one axis, with only commuting ones between."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from phage.circuit import CODE, Angle, Circuit, CircuitBuilder, Detail
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import is_gate, part, touched_wires, with_phases
from phage.kernels import Array
from phage.polynomial.bits import word_count
from phage.translate.rotations import Rotations
from phage.translate.steps import ARGUMENT, CNOT, KIND, ORIGIN, PHASE, WIRE, steps_of

MAX_WIRES = 32_768
MAX_AXIS_BYTES = 2 << 30
"""A circuit past either is treated in slices, since time and memory grow with both."""


def slices(circuit: Circuit, most_wires: int) -> Iterator[Circuit]:
    """The circuit in consecutive parts that are each within the limits."""
    wires = len(touched_wires(circuit))
    axes = int(is_gate(circuit.rows, "t", "tdg", "p").sum())
    axes += 7 * int(is_gate(circuit.rows, "ccx", "ccz").sum())
    if len(circuit) < 2 or (
        wires <= most_wires and 16 * word_count(wires) * axes <= MAX_AXIS_BYTES
    ):
        yield circuit
    else:
        yield from slices(part(circuit, slice(len(circuit) // 2)), most_wires)
        yield from slices(part(circuit, slice(len(circuit) // 2, None)), most_wires)


def fold(circuit: Circuit, make_t: bool = True) -> Circuit:
    """Merge the rotations of a circuit of core gates without Toffolis, up to a global phase.

    With `make_t`, other angles may add up to a T gate.
    """
    again = True
    while again:
        builder, again = CircuitBuilder(), False
        for piece in slices(circuit, MAX_WIRES):
            if len(piece) > 1:
                again |= _fold_into(builder, piece, make_t)
            else:
                builder.extend(piece.rows, piece.details)
        circuit = builder.build(circuit.layout)
    return circuit


def _fold_into(builder: CircuitBuilder, circuit: Circuit, make_t: bool) -> bool:
    """Whether other angles added up to a multiple of π/4, which may open the way for more."""
    steps, wires = steps_of(circuit), touched_wires(circuit)
    steps[:, WIRE] = np.searchsorted(wires, steps[:, WIRE])
    cnots = steps[:, KIND] == CNOT
    steps[cnots, ARGUMENT] = np.searchsorted(wires, steps[cnots, ARGUMENT])
    rotations = Rotations.of(steps, len(wires))
    eighths = np.full(len(circuit), -1, np.int32)
    changed = rotations.steps[:, ARGUMENT] != steps[:, ARGUMENT]
    eighths[steps[changed, ORIGIN]] = rotations.steps[changed, ARGUMENT]
    rows, details, again = circuit.rows.copy(), list(circuit.details), False
    for gates, total in _sums(circuit, steps, rotations.joins):
        if make_t or (total.eighths or 0) % 2 == 0:
            eighths[gates] = 0
            eighths[gates[0]] = -1 if total.eighths is None else total.eighths
            rows[gates[0], GATE], rows[gates[0], DETAIL] = CODE["p"], len(details)
            details.append(Detail((total,)))
            again |= total.eighths is not None
    builder.extend(with_phases(rows, eighths), details)
    return again


def _sums(circuit: Circuit, steps: Array, joins: Array) -> Iterator[tuple[list[int], Angle]]:
    """Each group of gates that merges into a free rotation, and its total angle."""

    def angle(step: int) -> Angle:
        if steps[step, KIND] == PHASE:
            return Angle.pi(int(steps[step, ARGUMENT]), 4)
        return circuit[steps[step, ORIGIN]].angles[0]

    groups: dict[int, list[int]] = {}
    for step in np.flatnonzero(joins[:, 1]).tolist():
        groups.setdefault(int(joins[step, 0]), []).append(step)
    for first, others in groups.items():
        total = sum((angle(step) * int(joins[step, 1]) for step in others), angle(first))
        yield steps[[first, *others], ORIGIN].tolist(), total.snapped()
