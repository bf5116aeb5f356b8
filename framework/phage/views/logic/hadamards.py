"""Carrying Hadamards through gates, so that as much of a circuit as possible is classical.

A Hadamard waits on its wire, and exchanges the roles of control and target in the gates that it
passes. It is written out only before a gate that would otherwise have two targets, or before one
that it cannot pass. So H·CCZ·H becomes a Toffoli however far apart the Hadamards are.

Phase gates wait too, for as long as their wire is only a control. They may add up to a Z, which a
Hadamard can pass.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from phage.circuit import CODE, GATES, Circuit
from phage.circuit.gates import PHASE_GATES
from phage.circuit.rows import DETAIL
from phage.kernels import Array, lean_subkernel, widened
from phage.views.logic.tiers import tiered_kernel

_H, _X, _Y, _SWAP = (CODE[name] for name in ("h", "x", "y", "swap"))
_FLIPS = tuple(CODE[name] for name in ("x", "cx", "ccx"))
_SIGNS = tuple(CODE[name] for name in ("z", "cz", "ccz"))
_WIDE = CODE["barrier"], CODE["opaque"]
"""A row may not have all their wires, so they are taken to act on every wire."""
_EIGHTHS = np.array([gate.eighths or 0 for gate in GATES])
_PHASE_CODES = np.array([[*map(CODE.get, names), -1, -1][:2] for names in PHASE_GATES])
_WAITS, _PHASE, _NEXT = range(3)
"""For each wire: whether a Hadamard waits, the eighths that wait after it, and the next's place."""


def carry_hadamards(circuit: Circuit) -> Circuit:
    """The same operator, with each Hadamard as late as it can be. A Y becomes X·Z, which is −iY."""
    wires = np.zeros((circuit.wires, 3), np.int64)
    out = np.empty((2 * len(circuit), DETAIL + 1), np.int32)  # unwritten rows take no memory
    wires[:, _NEXT] = len(circuit)
    size = _carry(circuit.rows, wires, np.empty(len(circuit), np.int32), out)
    return replace(circuit, rows=out[:size])


@tiered_kernel
def _carry(rows: Array, wires: Array, following: Array, out: Array) -> int:
    """Like each helper, it returns the number of gates written so far."""
    for place in range(len(rows) - 1, -1, -1):
        if rows[place, 0] == _H and not rows[place, DETAIL]:
            following[place], wires[rows[place, 1], _NEXT] = wires[rows[place, 1], _NEXT], place
    size = 0
    for place, row in enumerate(rows):
        code, a, is_plain = row[0], widened(row[1]), not row[DETAIL]
        if is_plain and _EIGHTHS[code]:
            wires[a, _PHASE] += _EIGHTHS[code]
        elif is_plain and code == _H:
            size = _write_phase(a, wires, out, size)
            wires[a, _WAITS], wires[a, _NEXT] = not wires[a, _WAITS], following[place]
        elif code in _FLIPS or code in _SIGNS or (is_plain and code == _Y):
            wires[a, _PHASE] += 4 * (code == _Y)
            size = _pass_through(row, wires, out, size)
        elif code == _SWAP:
            size = _swap(row, wires, out, size)
        else:
            for k in range(len(wires) if code in _WIDE else 3):
                if (wire := k if code in _WIDE else widened(row[1 + k])) >= 0:
                    size = _write_hadamard(wire, wires, out, _write_phase(wire, wires, out, size))
            size = _copy(row, out, size)
    for wire in range(len(wires)):
        size = _write_hadamard(wire, wires, out, _write_phase(wire, wires, out, size))
    return size


@lean_subkernel
def _pass_through(row: Array, wires: Array, out: Array, size: int) -> int:
    """Of several targets, the gate's own stays, or else the one whose Hadamard ends first."""
    last, is_flip = 3 if row[3] >= 0 else 2 if row[2] >= 0 else 1, row[0] not in _SIGNS
    if is_flip:
        size = _write_phase(widened(row[last]), wires, out, size)
    target = last if is_flip != bool(wires[row[last], _WAITS]) else 0
    for place in range(0 if is_flip and target else last - 1, 0, -1):
        is_sooner = not target or wires[row[place], _NEXT] < wires[row[target], _NEXT]
        if wires[row[place], _WAITS] and is_sooner:
            target = place
    for place in range(1, last + 1 - is_flip):
        if place != target:
            size = _write_hadamard(widened(row[place]), wires, out, size)
    _copy(row, out, size)
    out[size, 0] = (_FLIPS if target else _SIGNS)[last - 1]
    for place in range(target or last, last):
        out[size, place], out[size, place + 1] = out[size, place + 1], out[size, place]
    return size + 1


@lean_subkernel
def _swap(row: Array, wires: Array, out: Array, size: int) -> int:
    """One with a condition lets only the same thing pass on both wires."""
    a, b = widened(row[1]), widened(row[2])
    if row[DETAIL]:
        size = _write_phase(b, wires, out, _write_phase(a, wires, out, size))
        if wires[a, _WAITS] != wires[b, _WAITS]:
            size = _write_hadamard(b, wires, out, _write_hadamard(a, wires, out, size))
    for column in (_WAITS, _PHASE):
        wires[a, column], wires[b, column] = wires[b, column], wires[a, column]
    return _copy(row, out, size)


@lean_subkernel
def _write_phase(wire: int, wires: Array, out: Array, size: int) -> int:
    for code in _PHASE_CODES[wires[wire, _PHASE] & 7]:
        if code == _SIGNS[0] and wires[wire, _WAITS]:
            size = _put(_X, wire, out, size)
        elif code >= 0:
            size = _put(code, wire, out, _write_hadamard(wire, wires, out, size))
    wires[wire, _PHASE] = 0
    return size


@lean_subkernel
def _write_hadamard(wire: int, wires: Array, out: Array, size: int) -> int:
    waits, wires[wire, _WAITS] = wires[wire, _WAITS], 0
    return _put(_H, wire, out, size) if waits else size


@lean_subkernel
def _put(code: int, wire: int, out: Array, size: int) -> int:
    out[size, 0], out[size, 1], out[size, 2], out[size, 3], out[size, 4] = code, wire, -1, -1, 0
    return size + 1


@lean_subkernel
def _copy(row: Array, out: Array, size: int) -> int:
    for column in range(len(row)):
        out[size, column] = row[column]
    return size + 1
