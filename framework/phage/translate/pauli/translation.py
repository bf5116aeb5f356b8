"""The translation with the fewest internal Hadamards (arXiv:2302.07040).

Every Clifford is pushed to the end, which leaves Pauli rotations. They are made diagonal in order,
at one Hadamard for each that is not yet; a pass in reverse first chooses the opening Clifford.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from phage.circuit import Circuit, Operation, expand
from phage.circuit.rows import Rows, is_gate, joined
from phage.kernels import Array
from phage.polynomial import bits
from phage.translate.arrangement import Arrangement, Translation
from phage.translate.merging.fold import fold
from phage.translate.pauli.pivots import opening_group
from phage.views.parities import Stretch
from phage.views.paulis.packed import PackedFrame, PackedRotations, clifford_gates, extract
from phage.views.paulis.steps import steps_of


def rotations_of(circuit: Circuit, merge: bool = True) -> PackedRotations:
    opened = expand(circuit, "ccx", "ccz")
    return PackedRotations.of(steps_of(fold(opened) if merge else opened), circuit.wires)


def arrange(circuit: Circuit) -> Arrangement:
    rotations = rotations_of(circuit, merge=False)
    frame = PackedFrame(rotations.paulis, rotations.turns, circuit.wires)
    for gate, wires, *_ in _opening(rotations):
        frame.apply(gate, *wires)
    opening = frame.take_gates()
    stretch = _sweep(frame, 0, rotations.eighths)
    return Arrangement(opening, stretch, _closing(frame, len(rotations)))


def arrange_groups(
    rotations: PackedRotations, groups: Sequence[Sequence[int]]
) -> list[Arrangement]:
    """One arrangement for each group of rotations. Their order must keep the product."""
    order = [index for group in groups for index in (*group[::-1], *group)]
    order += range(len(rotations), len(rotations.paulis))
    frame = PackedFrame(rotations.paulis[order], rotations.turns[order], rotations.wires)
    arrangements, start, eighths = [], 0, rotations.eighths
    for group in groups:
        frame.diagonalise_each(start, start + len(group))
        opening = frame.take_gates()
        stretch = _sweep(frame, start + len(group), eighths[list(group)])
        start += 2 * len(group)
        last = group is groups[-1]
        closing = _closing(frame, start) if last else partial(joined, ())
        arrangements.append(Arrangement(opening, stretch, closing))
    return arrangements


def _opening(rotations: PackedRotations) -> list[Operation]:
    """Few gates that lead to the basis in which the pass in reverse ends."""
    wires, columns = rotations.wires, opening_group(rotations.steps, rotations.wires)[:-1]
    paulis = bits.reduced_echelon(
        np.hstack([extract(columns[part::2], 0, wires) for part in (0, 1)])
    )
    group = PackedFrame(paulis, np.zeros(wires, np.uint8), wires)
    group.diagonalise_each(0, wires)
    return group.gates


def _sweep(frame: PackedFrame, first: int, eighths: Array) -> Stretch:
    """Make the rotations from `first` on diagonal in turn, and read each off when it is."""
    wires, start, stop = len(frame.x), first, first + len(eighths)
    parities, signs = bits.zero_rows(len(eighths), wires), np.empty(len(eighths), np.int32)
    positions = np.empty(len(eighths), np.int64)
    while start < stop:
        pivot = frame.next_non_diagonal(start, stop)
        done = slice(start - first, pivot - first)
        parities[done], positions[done] = extract(frame.z, start, pivot), len(frame.gates)
        signs[done] = extract(frame.negative[None], start, pivot)[:, 0]
        if (start := pivot) < stop:
            frame.diagonalise(pivot)
    return _stretch(wires, frame.take_gates(), parities, eighths * (1 - 2 * signs) & 7, positions)


def _stretch(wires: int, gates: Rows, parities: Array, eighths: Array, positions: Array) -> Stretch:
    """With the S gates of the skeleton turned into gadgets."""
    phases = is_gate(gates, "s")
    if phases.any():
        units = bits.from_ints((1 << wire for wire in gates[phases, 1].tolist()), wires)
        parities = np.concatenate([parities, units])
        eighths = np.concatenate([eighths, np.full(len(units), 2)])
        positions = np.concatenate([positions, np.flatnonzero(phases)])
    kept_before = np.concatenate([[0], np.cumsum(~phases)])
    return Stretch(wires, gates[~phases], parities, eighths, kept_before[positions])


def _closing(frame: PackedFrame, start: int) -> Callable[[], Rows]:
    """The Paulis after the rotations describe the closing Clifford."""
    return partial(clifford_gates, frame.between(start, start + 2 * len(frame.x)))


PAULI = Translation("pauli", "Merge rotations, and use the fewest internal Hadamards.", arrange)
