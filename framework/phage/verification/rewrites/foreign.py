"""Hiding the gates that cannot be followed product by product, where two circuits share them.

Those are the opaque gates, and all that write or read the first circuit's bits. If both circuits
have the same ones in the same order, and each finds the same values on its wires, then it does not
matter what they do. So each becomes a mark on each of its wires.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phage.circuit import CODE, Circuit, Detail, Operation
from phage.circuit.rows import DETAIL, gate_rows, is_gate, part
from phage.kernels import Array


class Marked(NamedTuple):
    circuit: Circuit
    """A one-wire `barrier` marks a value that is kept, and an `opaque` one that is replaced."""
    hidden: list[Operation]
    places: Array
    """What each number of gates has become."""


def marked(circuit: Circuit, bits: int) -> Marked:
    """`bits` is the number of the first circuit's."""
    rows, is_idle = circuit.rows, is_gate(circuit.rows, "barrier")
    uses_bits = np.array([_uses(detail, bits) for detail in circuit.details])
    is_foreign = (uses_bits[rows[:, DETAIL]] | is_gate(rows, "opaque")) & ~is_idle
    hidden, counts = list(part(circuit, is_foreign)), (~is_idle).astype(np.int32)
    counts[is_foreign] = [len(operation.wires) for operation in hidden]
    marks = gate_rows("opaque", [wire for operation in hidden for wire in operation.wires])
    marks[np.repeat(is_gate(rows[is_foreign], "measure"), counts[is_foreign]), 0] = CODE["barrier"]
    rows = np.repeat(rows, counts, axis=0)
    rows[np.repeat(is_foreign, counts)] = marks
    return Marked(replace(circuit, rows=rows), hidden, np.cumsum(np.r_[0, counts]))


def _uses(detail: Detail, bits: int) -> bool:
    read = detail.condition.bits if detail.condition else ()
    return min((*read, bits if detail.bit is None else detail.bit)) < bits
