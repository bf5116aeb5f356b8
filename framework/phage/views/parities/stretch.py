"""Consecutive gates, split into their phase gadgets and the gates that change the wires."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.circuit import GATES, Circuit, expand
from phage.circuit.circuit import DETAIL
from phage.circuit.rows import Rows, gate_rows, is_gate
from phage.errors import InputError
from phage.kernels import ONE, Array
from phage.polynomial import bits

_Gadgets = list[tuple[tuple[int, ...], int]]
_CZ: _Gadgets = [((0,), 2), ((1,), 2), ((0, 1), 6)]
_CCZ: _Gadgets = [((0,), 1), ((1,), 1), ((2,), 1), ((0, 1, 2), 1)]
_CCZ += [((0, 1), 7), ((0, 2), 7), ((1, 2), 7)]
_DIAGONAL: dict[str, _Gadgets] = {"cz": _CZ, "ccz": _CCZ, "y": [((0,), 4)]}
_DIAGONAL |= {gate.name: [((0,), gate.eighths)] for gate in GATES if gate.core and gate.eighths}


@dataclass(frozen=True, eq=False)
class Stretch:
    """Phase gadgets set among X, CNOT and Hadamard gates. Each Hadamard will cost an ancilla."""

    wires: int
    skeleton: Rows
    parities: Array
    """One packed row for each gadget, over the wires as they are where it stands."""
    eighths: Array
    positions: Array
    """How many gates of the skeleton precede each gadget."""

    @classmethod
    def of(cls, body: Circuit) -> Stretch:
        """From unconditioned Clifford, T and Toffoli gates, up to a global phase."""
        rows = expand(body, "ccx", "swap").rows
        linear = is_gate(rows, "h", "x", "y", "cx")
        if rows[:, DETAIL].any() or not (linear | is_gate(rows, *_DIAGONAL)).all():
            raise InputError("only unconditioned Clifford, T and Toffoli gates can be translated")
        skeleton, flips = rows[linear], is_gate(rows[linear], "y")
        skeleton[flips] = gate_rows("x", skeleton[flips, 1])
        origins, operands, eighths = _gadgets(rows)
        parities = bits.zero_rows(len(origins), body.wires)
        for wires in operands.T:
            used = np.flatnonzero(wires >= 0)
            parities[used, wires[used] >> 6] ^= ONE << (wires[used] & 63).astype(np.uint64)
        return cls(body.wires, skeleton, parities, eighths, (np.cumsum(linear) - linear)[origins])

    @property
    def ancillas(self) -> int:
        return int(is_gate(self.skeleton, "h").sum())


def _gadgets(rows: Rows) -> tuple[Array, Array, Array]:
    """For each gadget, in order: its gate, up to three wires, and its angle."""
    tables = [np.empty((0, 5), np.int32)]
    for name, gadgets in _DIAGONAL.items():
        origins = np.flatnonzero(is_gate(rows, name))
        for places, eighths in gadgets if len(origins) else ():
            table = np.full((len(origins), 5), -1, np.int32)
            table[:, 0], table[:, 4] = origins, eighths
            table[:, 1 : 1 + len(places)] = rows[origins, 1:][:, places]
            tables.append(table)
    table = np.concatenate(tables)
    table = table[np.argsort(table[:, 0], kind="stable")]
    return table[:, 0], table[:, 1:4], table[:, 4]
