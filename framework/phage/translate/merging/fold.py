"""A circuit with its rotations merged."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from phage.circuit import CODE, GATES, Angle, Circuit, Detail
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import compacted, is_gate, part, with_phases
from phage.kernels import Array
from phage.translate.merging.scan import UNCHANGED, Merges, Sweep
from phage.views.paulis.steps import ORIGIN, steps_of

_CHUNK = 1 << 16


def fold(circuit: Circuit, *, zeros: Sequence[int] | None = None, make_t: bool = True) -> Circuit:
    """Merge the rotations of a circuit of core gates, up to a global phase. Toffolis stay whole.

    Given `zeros`, the wires that start in |0⟩, it also uses what resets show, and lets rotations
    pass the Toffolis and conditioned gates that they commute with. With `make_t`, other angles may
    add up to a T gate.
    """
    again = True
    while again:
        circuit, again = _merged(circuit, _merges(circuit, zeros), make_t)
    return circuit


def _merges(circuit: Circuit, zeros: Sequence[int] | None) -> Merges:
    rotations = int(is_gate(circuit.rows, "t", "tdg", "p").sum())
    sweep = Sweep(circuit.wires, len(circuit), rotations, zeros or ())
    for start in range(0, len(circuit) * bool(rotations), _CHUNK):
        steps = steps_of(part(circuit, slice(start, start + _CHUNK)), zeros is not None)
        steps[:, ORIGIN] += start
        sweep.follow(steps)
    return sweep.merges


def _merged(circuit: Circuit, merges: Merges, make_t: bool) -> tuple[Circuit, bool]:
    """Also whether other angles added up to a multiple of π/4, which may open the way for more."""
    eighths, details, again = merges.eighths, list(circuit.details), False
    rows = circuit.rows.copy() if merges.joins.any() else circuit.rows
    for gates, total in _sums(circuit, merges.joins):
        if make_t or (total.eighths or 0) % 2 == 0:
            eighths[gates] = 0
            eighths[gates[0]] = UNCHANGED if total.eighths is None else total.eighths
            rows[gates[0], GATE], rows[gates[0], DETAIL] = CODE["p"], len(details)
            details.append(Detail((total,)))
            again |= total.eighths is not None
    if (eighths == UNCHANGED).all():
        return circuit, False
    merged = replace(circuit, rows=with_phases(rows, eighths), details=tuple(details))
    return compacted(merged) if len(details) > 1 else merged, again


def _sums(circuit: Circuit, joins: Array) -> Iterator[tuple[list[int], Angle]]:
    """Each group of gates that merges into a free rotation, and its total angle."""

    def angle(gate: int) -> Angle:
        code, *_, detail = circuit.rows[gate].tolist()
        eighths = GATES[code].eighths
        return Angle.pi(eighths, 4) if eighths else circuit.details[detail].angles[0]

    groups: dict[int, list[int]] = {}
    for gate in np.flatnonzero(joins).tolist():
        groups.setdefault(abs(int(joins[gate])) - 1, []).append(gate)
    for first, others in groups.items():
        terms = (angle(gate) if joins[gate] > 0 else -angle(gate) for gate in others)
        yield [first, *others], sum(terms, angle(first)).snapped()
