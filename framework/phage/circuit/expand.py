"""Replacing gates without angles by their definitions, in bulk."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from phage.circuit.circuit import DETAIL, GATE, Circuit
from phage.circuit.definitions import ccx, ccz
from phage.circuit.gates import CODE, GATES
from phage.circuit.rows import census

_CHUNK = 1 << 12


def expand(circuit: Circuit, *names: str) -> Circuit:
    """Replace each named gate, in the order given, by its definition. Conditions carry over."""
    rows = circuit.rows
    for name in names:
        rows = _expand_rows(rows, CODE[name])
    return replace(circuit, rows=rows)


def expanded_size(core: Circuit) -> int:
    """The number of gates once Toffolis and CCZs are spelt out."""
    toffolis, cczs = (count := census(core))["ccx"], count["ccz"]
    return len(core) + toffolis * (len(ccx()) - 1) + (toffolis + cczs) * (len(ccz()) - 1)


def _expand_rows(rows: NDArray[np.int32], code: int) -> NDArray[np.int32]:
    chosen = rows[:, GATE] == code
    definition = GATES[code].definition
    if definition is None or not chosen.any():
        return rows
    steps = definition()
    lengths = np.where(chosen, np.int8(len(steps)), np.int8(1))
    expanded = np.repeat(rows, lengths, axis=0)
    places = np.flatnonzero(chosen)
    starts = places + (len(steps) - 1) * np.arange(len(places))
    columns = [[0, *(1 + wire for wire in step.wires), 0, 0][:DETAIL] for step in steps]
    for first in range(0, len(places), _CHUNK):
        operands = rows[places[first : first + _CHUNK]]
        operands[:, GATE] = -1
        block = operands[:, [[*column, DETAIL] for column in columns]]
        block[:, :, GATE] = [CODE[step.gate] for step in steps]
        expanded[starts[first : first + _CHUNK, None] + np.arange(len(steps))] = block
    return expanded
