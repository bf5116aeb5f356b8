"""Many Paulis at once, carried through Clifford gates."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from phage.plugin import Operation, gf2

CLIFFORDS = frozenset({"h", "x", "y", "z", "s", "sdg", "cx", "cz", "swap"})
_INVERSE = {"s": "sdg", "sdg": "s"}


def is_clifford(operation: Operation) -> bool:
    return operation.gate in CLIFFORDS and operation.condition is None


def inverse(cliffords: Iterable[Operation]) -> list[Operation]:
    return [Operation(_INVERSE.get(gate, gate), wires) for gate, wires, *_ in cliffords][::-1]


class Paulis:
    """Bit i of `x[w]` and of `z[w]` give Pauli i on wire w, and bit i of `minus` its sign.

    So `x[w]` is also the set of those that anticommute with Z on wire w.
    """

    def __init__(self) -> None:
        self.x: defaultdict[int, int] = defaultdict(int)
        self.z: defaultdict[int, int] = defaultdict(int)
        self.minus = 0

    def conjugate(self, gate: str, wires: tuple[int, ...]) -> None:
        """Replace each P by G·P·G†."""
        x, z, a, b = self.x, self.z, wires[0], wires[-1]
        if gate == "cx":
            self.minus ^= x[a] & z[b] & ~(x[b] ^ z[a])
            x[b] ^= x[a]
            z[a] ^= z[b]
        elif gate == "h":
            self.minus ^= x[a] & z[a]
            x[a], z[a] = z[a], x[a]
        elif gate in ("s", "sdg"):
            self.minus ^= x[a] & (z[a] if gate == "s" else ~z[a])
            z[a] ^= x[a]
        elif gate == "cz":
            self.minus ^= x[a] & x[b] & (z[a] ^ z[b])
            z[a] ^= x[b]
            z[b] ^= x[a]
        elif gate == "swap":
            x[a], x[b], z[a], z[b] = x[b], x[a], z[b], z[a]
        else:
            self.minus ^= (0 if gate == "z" else z[a]) ^ (0 if gate == "x" else x[a])

    def only(self, chosen: int) -> Paulis:
        """A copy of those whose bits are in `chosen`."""
        copy = Paulis()
        copy.x.update((wire, part) for wire, all_ in self.x.items() if (part := all_ & chosen))
        copy.z.update((wire, part) for wire, all_ in self.z.items() if (part := all_ & chosen))
        copy.minus = self.minus & chosen
        return copy

    def diagonalise(self) -> list[Operation]:
        """Turn commuting Paulis into products of Z, and return the gates that do so."""
        gates: list[Operation] = []

        def apply(gate: str, *wires: int) -> None:
            gates.append(Operation(gate, wires))
            self.conjugate(gate, wires)

        for wire in sorted(self.x):
            if self.x[wire] and self.z[wire] in (0, self.x[wire]):
                if self.z[wire]:
                    apply("s", wire)
                apply("h", wire)
        while left := sorted(wire for wire, column in self.x.items() if column):
            pauli = self.x[left[0]] & -self.x[left[0]]
            for wire in left[1:]:
                if self.x[wire] & pauli:
                    apply("cx", left[0], wire)
            if self.z[left[0]] & pauli:
                apply("s", left[0])
            apply("h", left[0])
        return gates

    def parities(self) -> dict[int, int]:
        """Diagonal Paulis as sums of wires: bit w + 1 is wire w, and bit 0 the constant 1."""
        sums: defaultdict[int, int] = defaultdict(int)
        for place in gf2.ones(self.minus):
            sums[place] = 1
        for wire, column in self.z.items():
            for place in gf2.ones(column):
                sums[place] |= 2 << wire
        return sums
