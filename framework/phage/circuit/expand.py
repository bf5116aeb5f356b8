"""Replacing gates without angles by their definitions, in bulk."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from phage.circuit.circuit import DETAIL, GATE, Circuit
from phage.circuit.gates import CODE, GATES


def expand(circuit: Circuit, *names: str) -> Circuit:
    """Replace each named gate, in the order given, by its definition. Conditions carry over."""
    rows = circuit.rows
    for name in names:
        rows = _expand_rows(rows, CODE[name])
    return replace(circuit, rows=rows)


def _expand_rows(rows: NDArray[np.int32], code: int) -> NDArray[np.int32]:
    chosen = rows[:, GATE] == code
    definition = GATES[code].definition
    if definition is None or not chosen.any():
        return rows
    steps = definition()
    lengths = np.where(chosen, len(steps), 1)
    starts = (np.cumsum(lengths) - lengths)[chosen]
    operands = rows[chosen, 1:DETAIL]
    expanded = np.repeat(rows, lengths, axis=0)
    for offset, step in enumerate(steps):
        head = np.full((len(starts), DETAIL), -1, np.int32)
        head[:, GATE] = CODE[step.gate]
        head[:, 1 : 1 + len(step.wires)] = operands[:, step.wires]
        expanded[starts + offset, :DETAIL] = head
    return expanded
