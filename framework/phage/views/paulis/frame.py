"""Many Paulis as bit columns, so that a Clifford gate acts on all of them at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from phage.circuit import Operation
from phage.support.gf2 import ones
from phage.views.paulis.tableau import Pauli

_CLIFFORDS = frozenset({"h", "x", "y", "z", "s", "sdg", "cx", "cz", "swap"})
_INVERSE = {"s": "sdg", "sdg": "s"}


def is_clifford(operation: Operation) -> bool:
    """Whether it is a gate that a `Frame` and a `Tableau` take."""
    return operation.gate in _CLIFFORDS and operation.condition is None


def inverse(cliffords: Iterable[Operation]) -> list[Operation]:
    return [Operation(_INVERSE.get(gate, gate), wires) for gate, wires, *_ in cliffords][::-1]


class Frame:
    """Pauli j is i^k X^x Z^z. Bit j of `x[w]` and `z[w]` is its factor on wire w, and bit j of
    `odd` and `negative` are the digits of k.

    So `x[w]` is also the set of those that anticommute with Z on wire w. A column is an integer,
    or in a `PackedFrame` an array of words.
    """

    def __init__(self, paulis: Iterable[Pauli] = ()) -> None:
        self.x: Any = defaultdict(int)
        self.z: Any = defaultdict(int)
        self.odd: Any = 0
        self.negative: Any = 0
        self.gates: list[Operation] = []
        """Those given to `apply`."""
        for index, (x, z, turns) in enumerate(paulis):
            for columns, wires in ((self.x, x), (self.z, z)):
                for wire in ones(wires):
                    columns[wire] |= 1 << index
            self.odd |= (turns & 1) << index
            self.negative |= (turns >> 1) << index

    def only(self, chosen: int) -> Frame:
        """A copy of those whose bits are in `chosen`."""
        copy = Frame()
        copy.x.update((wire, own) for wire, column in self.x.items() if (own := column & chosen))
        copy.z.update((wire, own) for wire, column in self.z.items() if (own := column & chosen))
        copy.odd, copy.negative = self.odd & chosen, self.negative & chosen
        return copy

    def conjugate(self, gate: str, wires: tuple[int, ...]) -> None:
        """Replace each P by G·P·G†."""
        x, z, a, b = self.x, self.z, wires[0], wires[-1]
        if gate == "cx":
            x[b] ^= x[a]
            z[a] ^= z[b]
        elif gate == "h":
            self.negative ^= x[a] & z[a]
            x[a], z[a] = z[a], +x[a]  # which copies an array
        elif gate in ("s", "sdg"):
            self.negative ^= x[a] & (self.odd if gate == "s" else ~self.odd)
            self.odd ^= x[a]
            z[a] ^= x[a]
        elif gate == "cz":
            self.negative ^= x[a] & x[b]
            z[a] ^= x[b]
            z[b] ^= x[a]
        elif gate == "swap":
            x[a], x[b], z[a], z[b] = x[b], +x[a], z[b], +z[a]
        else:
            self.negative ^= z[a] if gate == "x" else x[a] if gate == "z" else x[a] ^ z[a]

    def apply(self, gate: str, *wires: int) -> None:
        """Conjugate by a gate, and add it to `gates`."""
        self.gates.append(Operation(gate, wires))
        self.conjugate(gate, wires)

    def has(self, column: Any, index: int) -> bool:
        return bool(column >> index & 1)

    def support(self, columns: Any, index: int) -> list[int]:
        """The wires on which a Pauli has an X, if `columns` is `x`, or a Z, if it is `z`."""
        bit = 1 << index
        return sorted(wire for wire, column in columns.items() if column & bit)

    def diagonalise(self, index: int) -> None:
        """Clear a Pauli's X part with one Hadamard. Diagonal ones that commute with it stay so."""
        pivot, *others = self.support(self.x, index)
        for other in others:
            self.apply("cx", pivot, other)
        if self.has(self.z[pivot], index):
            self.apply("s", pivot)
        self.apply("h", pivot)

    def diagonalise_all(self) -> None:
        """Turn commuting Paulis into products of Z, wire by wire as far as that goes."""
        for wire, column in sorted(self.x.items()):
            if column and self.z[wire] in (0, column):
                if self.z[wire]:
                    self.apply("s", wire)
                self.apply("h", wire)
        while left := [wire for wire, column in self.x.items() if column]:
            self.diagonalise(next(ones(self.x[min(left)])))

    def parities(self) -> dict[int, int]:
        """For each diagonal Pauli, the mask of its wires."""
        masks: defaultdict[int, int] = defaultdict(int)
        for wire, column in self.z.items():
            for index in ones(column):
                masks[index] |= 1 << wire
        return masks
