"""Gates for a Clifford, from what it does to each wire's X and Z."""

from __future__ import annotations

import numpy as np

from phage.circuit.rows import Rows
from phage.kernels import Array
from phage.polynomial import bits
from phage.translate.pauli.frame import Frame, bit, support

_RANKINGS = 32


def clifford_gates(paulis: Array, powers: Array, wires: int) -> Rows:
    """Gates for the Clifford C whose C†·X·C and C†·Z·C on wire q are Paulis 2q and 2q + 1.

    They are the gates that turn those Paulis back into X and Z, the lightest wires first.
    """
    frame, waiting = Frame.of(paulis, powers, wires), np.arange(wires)
    batch = 1 + wires // _RANKINGS
    while len(waiting):
        weights = bits.unpack((frame.x | frame.z)[waiting], 2 * wires).sum(axis=0, dtype=np.int32)
        costs = weights[2 * waiting] + weights[2 * waiting + 1]
        waiting = waiting[np.argsort(costs, kind="stable")]
        taken = max(batch, int((costs == 2).sum()))
        for wire in waiting[:taken].tolist():
            _restore_x(frame, wire)
            _restore_z(frame, wire)
        waiting = waiting[taken:]
    for wire in range(wires):
        if bit(frame.negative, 2 * wire):
            frame.pauli("z", wire)
        if bit(frame.negative, 2 * wire + 1):
            frame.pauli("x", wire)
    return frame.take_gates()


def _restore_x(frame: Frame, wire: int) -> None:
    for other in support(frame.z, 2 * wire):
        (frame.s if bit(frame.x[other], 2 * wire) else frame.h)(other)
    others = support(frame.x, 2 * wire)
    if wire not in others:
        frame.cx(others[0], wire)
    for other in others:
        if other != wire:
            frame.cx(wire, other)


def _restore_z(frame: Frame, wire: int) -> None:
    """These gates all leave X on the wire as it is."""
    index = 2 * wire + 1
    for other in support(frame.x, index):
        if other == wire:
            frame.h(wire)
        if bit(frame.z[other], index):
            frame.s(other)
        frame.h(other)
    for other in support(frame.z, index):
        if other != wire:
            frame.cx(other, wire)
