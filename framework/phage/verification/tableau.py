"""What each wire's X and Z were at the start, before the Clifford gates so far."""

from __future__ import annotations

from collections.abc import Sequence

from phage.circuit import GATES

Pauli = tuple[int, int, int, int]
"""i^k·X^x·Z^z as (x, z, k), and a mask of the notes that anticommute with it."""

_COMMUTING = {"x": "X", "cx": "ZX", "cz": "ZZ", "ccx": "ZZX", "ccz": "ZZZ"}
_COMMUTING |= dict.fromkeys(["p", "measure", *(gate.name for gate in GATES if gate.eighths)], "Z")


def commuting_axes(gate: str, wires: Sequence[int]) -> list[tuple[int, str]]:
    """Paulis on its wires, of which the gate is a function."""
    axes = _COMMUTING.get(gate)
    return [(w, axis) for place, w in enumerate(wires) for axis in (axes[place] if axes else "XZ")]


def _times(p: Pauli, q: Pauli) -> Pauli:
    return p[0] ^ q[0], p[1] ^ q[1], p[2] + q[2] + 2 * (p[1] & q[0]).bit_count() & 3, p[3] ^ q[3]


def _turned(p: Pauli, quarters: int) -> Pauli:
    return p[0], p[1], p[2] + quarters & 3, p[3]


class Tableau:
    def __init__(self, wires: int) -> None:
        self.x = [self.fresh(wire)[0] for wire in range(wires)]
        self.z = [self.fresh(wire)[1] for wire in range(wires)]

    @staticmethod
    def fresh(wire: int) -> tuple[Pauli, Pauli]:
        return (1 << wire, 0, 0, 0), (0, 1 << wire, 0, 0)

    def clifford(self, gate: str, a: int, b: int = -1) -> bool:
        """Apply a Clifford that is no phase gate. False if it is some other gate."""
        x, z = self.x, self.z
        if gate == "cx":
            x[a], z[b] = _times(x[a], x[b]), _times(z[a], z[b])
        elif gate == "h":
            x[a], z[a] = z[a], x[a]
        elif gate == "cz":
            x[a], x[b] = _times(x[a], z[b]), _times(x[b], z[a])
        elif gate == "swap":
            x[a], z[a], x[b], z[b] = x[b], z[b], x[a], z[a]
        elif gate in ("x", "y"):
            x[a], z[a] = _turned(x[a], 2 * (gate == "y")), _turned(z[a], 2)
        else:
            return False
        return True

    def quarter_turns(self, wire: int, count: int) -> None:
        """Apply so many S gates."""
        if count & 1:
            self.x[wire] = _turned(_times(self.x[wire], self.z[wire]), 3)
        if count & 2:
            self.x[wire] = _turned(self.x[wire], 2)
