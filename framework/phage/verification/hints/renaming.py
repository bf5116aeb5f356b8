"""Seeing that two circuits differ only in which ancillas and outcome bits they use.

After a reset an ancilla is as good as a new one, and so is a bit that is about to be overwritten.
So each use is named by the first use since then, and the two circuits are compared by those names.
"""

from __future__ import annotations

import numpy as np

from phage.circuit import Detail
from phage.circuit.rows import DETAIL, GATE, is_gate
from phage.verification.algebra.packed import Array
from phage.verification.program import Program


def is_renaming(first: Program, second: Program) -> bool:
    """They must have the same data wires and results. It is false if no wire differs."""
    ours, theirs = first.circuit.rows, second.circuit.rows
    if not np.array_equal(ours[:, GATE], theirs[:, GATE]) or first.kept or second.kept:
        return False
    details = [*first.circuit.details, *second.circuit.details]
    if np.array_equal(ours[:, :DETAIL], theirs[:, :DETAIL]) or any(
        wire >= first.data for detail in details for wire in detail.more_wires
    ):
        return False
    fixed = first.shared.union(*(detail.bits for detail in details if len(detail.bits) > 1))
    kinds: dict[object, int] = {}
    return np.array_equal(_operands(first), _operands(second)) and np.array_equal(
        _details(first, fixed, kinds), _details(second, fixed, kinds)
    )


def _operands(program: Program) -> Array:
    rows = program.circuit.rows
    found = rows[:, 1:DETAIL].astype(np.int64).ravel()
    uses = np.flatnonzero(found >= program.data)
    order = uses[np.argsort(found[uses], kind="stable")]
    is_reset = is_gate(rows, "reset") & (rows[:, DETAIL] == 0)
    is_fresh = (np.diff(found[order], prepend=-1) != 0) | np.roll(is_reset[order // 3], 1)
    found[order] = program.data + order[_latest(is_fresh)]
    return found


def _details(program: Program, fixed: frozenset[int], kinds: dict[object, int]) -> Array:
    """For each gate, a number for its detail, and the measurement that wrote its loose bit."""
    circuit, numbered = program.circuit, []
    for detail in circuit.details:
        bit = detail.bits[0] if detail.bits and detail.bits[0] not in fixed else -1
        numbered.append((kinds.setdefault(detail if bit < 0 else _blank(detail), len(kinds)), bit))
    found = np.array(numbered)[circuit.rows[:, DETAIL]]
    uses = np.flatnonzero(found[:, 1] >= 0)
    order = uses[np.argsort(found[uses, 1], kind="stable")]
    is_write = np.array([d.bit is not None for d in circuit.details])[circuit.rows[order, DETAIL]]
    latest = _latest(is_write | (np.diff(found[order, 1], prepend=-1) != 0))
    found[order, 1] = np.where(is_write[latest], order[latest], -2 - found[order, 1])
    return found


def _blank(detail: Detail) -> object:
    value = None if detail.condition is None else detail.condition.value
    return detail.angles, value, detail.label, detail.more_wires


def _latest(is_marked: Array) -> Array:
    """For each place, the last marked one up to it."""
    return np.maximum.accumulate(np.where(is_marked, np.arange(len(is_marked)), 0))
