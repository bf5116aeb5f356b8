"""Dropping pairs of neighbouring gates that undo each other."""

from __future__ import annotations

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.circuit import DETAIL, GATE
from phage.circuit.rows import Rows, part
from phage.kernels import Array, lean_kernel

_INVERSES = np.array(
    [
        CODE[gate.inverse or gate.name] if gate.core and gate.unitary and not gate.angles else -1
        for gate in GATES
    ]
)


def cancel_pairs(circuit: Circuit) -> Circuit:
    kept = np.ones(len(circuit), np.bool_)
    wide = np.array([bool(detail.more_wires) for detail in circuit.details])
    below, tops = np.empty((len(circuit), 3), np.int32), np.full(circuit.wires, -1, np.int32)
    _cancel(np.ascontiguousarray(circuit.rows), _INVERSES, wide, below, tops, kept)
    return part(circuit, kept)


@lean_kernel
def _cancel(
    rows: Rows, inverses: Array, wide: Array, below: Array, tops: Array, kept: Array
) -> None:
    """The kept gates on each wire form a stack, from tops[wire] down through `below`."""
    fence = -1
    for gate in range(rows.shape[0]):
        if wide[rows[gate, DETAIL]] or rows[gate, 1] < 0:
            fence = gate
            continue
        other = tops[rows[gate, 1]]
        undoes = other > fence and rows[other, GATE] == inverses[rows[gate, GATE]]
        undoes = undoes and rows[gate, DETAIL] == 0 and rows[other, DETAIL] == 0
        for place in range(3):
            wire = rows[gate, place + 1]
            if wire >= 0:
                below[gate, place] = tops[wire]
                undoes = undoes and tops[wire] == other and rows[other, place + 1] == wire
        for place in range(3):
            wire = rows[gate, place + 1]
            if wire >= 0:
                tops[wire] = below[other, place] if undoes else gate
        if undoes:
            kept[gate] = kept[other] = False
