"""Making and moving blocks of gate rows in bulk."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike, NDArray

from phage.circuit.circuit import DETAIL as DETAIL
from phage.circuit.circuit import GATE as GATE
from phage.circuit.circuit import ROW_WIDTH, Circuit
from phage.circuit.gates import CODE, PHASE_GATES
from phage.circuit.layout import Layout

Rows = NDArray[np.int32]
"""Shape (gates, 5), with the columns `GATE`, three wires, and `DETAIL`."""

_PHASE_CODES = np.array([[*map(CODE.get, names), -1, -1][:2] for names in PHASE_GATES], np.int8)
_PHASE_LENGTHS = np.array([len(names) for names in PHASE_GATES], np.int8)


def gate_rows(name: str, *operands: ArrayLike) -> Rows:
    """One gate for each entry of the operands, which are broadcast against each other."""
    rows = np.full((np.broadcast(*operands).size, ROW_WIDTH), -1, np.int32)
    rows[:, GATE], rows[:, DETAIL] = CODE[name], 0
    for place, wires in enumerate(operands, 1):
        rows[:, place] = wires
    return rows


def joined(parts: Iterable[Rows]) -> Rows:
    return np.concatenate([np.empty((0, ROW_WIDTH), np.int32), *parts])


def with_phases(rows: Rows, eighths: NDArray[np.integer]) -> Rows:
    """Where `eighths` is not negative, put that multiple of π/4 on the row's wire in its place."""
    chosen = np.flatnonzero(eighths >= 0)
    codes = _PHASE_CODES[eighths[chosen]]
    counts = np.ones(len(rows), np.int8)
    counts[chosen] = _PHASE_LENGTHS[eighths[chosen]]
    result, ends = np.repeat(rows, counts, axis=0), np.cumsum(counts, dtype=np.int32)[chosen]
    for place in range(2):
        has = codes[:, place] >= 0
        found = (ends - counts[chosen] + place)[has]
        result[found, GATE], result[found, DETAIL] = codes[has, place], 0
    return result


def is_gate(rows: Rows, *names: str) -> NDArray[np.bool_]:
    wanted = np.zeros(len(CODE), np.bool_)
    wanted[[CODE[name] for name in names]] = True
    return wanted[rows[:, GATE]]


def census(circuit: Circuit) -> dict[str, int]:
    """How many there are of each gate."""
    counts = np.bincount(circuit.rows[:, GATE], minlength=len(CODE))
    return dict(zip(CODE, counts.tolist(), strict=True))


def is_conditioned(circuit: Circuit) -> NDArray[np.bool_]:
    found: NDArray[np.bool_] = np.array([bool(detail.condition) for detail in circuit.details])
    return found[circuit.rows[:, DETAIL]]


def is_obstacle(rows: Rows) -> NDArray[np.bool_]:
    """Which core gates are not plain Clifford+T: those with a detail, resets and barriers."""
    found: NDArray[np.bool_] = is_gate(rows, "reset", "barrier") | (rows[:, DETAIL] != 0)
    return found


def relabelled(rows: Rows, wires: ArrayLike) -> Rows:
    """With wire w replaced by wires[w]."""
    moved = rows.copy()
    moved[:, 1:DETAIL] = np.append(wires, -1).astype(np.int32)[rows[:, 1:DETAIL]]
    return moved


def touched_wires(circuit: Circuit) -> NDArray[np.intp]:
    """The wires that some gate acts on, in rising order."""
    used = np.zeros(circuit.wires + 1, np.bool_)
    used[circuit.rows[:, 1:DETAIL]] = True
    if len(circuit.details) > 1:
        for index in np.unique(circuit.rows[:, DETAIL]):
            used[list(circuit.details[index].more_wires)] = True
    return np.flatnonzero(used[:-1])


def packed_rows(circuit: Circuit, kept: int) -> tuple[Rows, int]:
    """The rows with the idle wires past the first `kept` left out, and how many wires that leaves.

    Gates on more than three wires keep every wire.
    """
    if any(detail.more_wires for detail in circuit.details):
        return circuit.rows, circuit.wires
    is_kept = np.arange(circuit.wires) < kept
    is_kept[touched_wires(circuit)] = True
    return relabelled(circuit.rows, np.cumsum(is_kept) - 1), int(is_kept.sum())


def plain(rows: Rows, wires: int) -> Circuit:
    """A circuit of rows that have no details."""
    return Circuit(Layout.plain(wires), rows)


def part(circuit: Circuit, chosen: slice | NDArray[np.intp] | NDArray[np.bool_]) -> Circuit:
    return replace(circuit, rows=circuit.rows[chosen])


def compacted(circuit: Circuit) -> Circuit:
    """With only the details that its rows use."""
    is_used = np.bincount(circuit.rows[:, DETAIL], minlength=len(circuit.details)) > 0
    is_used[0], rows = True, circuit.rows.copy()
    rows[:, DETAIL] = (np.cumsum(is_used) - 1)[rows[:, DETAIL]]
    return replace(circuit, rows=rows, details=tuple(compress(circuit.details, is_used.tolist())))


def without(circuit: Circuit, *gates: str) -> Circuit:
    """The circuit itself, and no copy, if it has none of these gates."""
    dropped = is_gate(circuit.rows, *gates)
    return part(circuit, ~dropped) if dropped.any() else circuit


def without_global_phase(circuit: Circuit) -> Circuit:
    return without(circuit, "gphase")
