"""Many Paulis as bit columns, so that a Clifford gate acts on all of them at once."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from phage.circuit import CODE
from phage.circuit.circuit import ROW_WIDTH
from phage.circuit.rows import Rows
from phage.kernels import ONE, Array
from phage.polynomial import bits

_SEARCH_WORDS = 16


@dataclass(eq=False)
class Frame:
    """Pauli j is i^k X^x Z^z, with x, z and k's two digits in bit j of each packed row."""

    x: Array
    z: Array
    odd: Array
    negative: Array
    gates: list[tuple[int, ...]] = field(default_factory=list)
    """The rows of the gates by which all have been conjugated since the last `take_gates`."""

    @classmethod
    def of(cls, paulis: Array, powers: Array, wires: int) -> Frame:
        half = 32 * paulis.shape[1]
        columns = bits.transpose(paulis, 2 * half)
        odd, negative = bits.pack(np.stack([powers & 1, powers >> 1]).astype(np.uint8))
        return cls(columns[:wires], columns[half : half + wires], odd, negative)

    def h(self, wire: int) -> None:
        x, z = self.x[wire].copy(), self.z[wire]
        self.negative ^= x & z
        self.x[wire], self.z[wire] = z, x
        self._note("h", wire)

    def s(self, wire: int) -> None:
        x = self.x[wire]
        self.negative ^= self.odd & x
        self.odd ^= x
        self.z[wire] ^= x
        self._note("s", wire)

    def cx(self, control: int, target: int) -> None:
        self.x[target] ^= self.x[control]
        self.z[control] ^= self.z[target]
        self._note("cx", control, target)

    def pauli(self, name: str, wire: int) -> None:
        self.negative ^= self.z[wire] if name == "x" else self.x[wire]
        self._note(name, wire)

    def take_gates(self) -> Rows:
        rows, self.gates = np.array(self.gates, np.int32).reshape(-1, ROW_WIDTH), []
        return rows

    def next_non_diagonal(self, start: int, stop: int) -> int:
        """The first Pauli in the range that has an X, or else `stop`."""
        while start < stop:
            first = start >> 6
            words = np.bitwise_or.reduce(self.x[:, first : first + _SEARCH_WORDS], axis=0)
            if found := int.from_bytes(words.tobytes(), "little") >> (start & 63):
                return min(stop, start + (found & -found).bit_length() - 1)
            start = 64 * (first + _SEARCH_WORDS)
        return stop

    def diagonalise(self, index: int) -> None:
        """Clear a Pauli's X part with one Hadamard. Diagonal ones that commute with it stay so."""
        pivot, *others = support(self.x, index)
        for other in others:
            self.cx(pivot, other)
        if bit(self.z[pivot], index):
            self.s(pivot)
        self.h(pivot)

    def diagonalise_each(self, start: int, stop: int) -> None:
        while (start := self.next_non_diagonal(start, stop)) < stop:
            self.diagonalise(start)

    def replay(self, gates: Rows) -> None:
        """Conjugate by gates that another frame has made."""
        for code, first, second, _, _ in gates.tolist():
            if code == CODE["cx"]:
                self.cx(first, second)
            else:
                (self.h if code == CODE["h"] else self.s)(first)

    def _note(self, name: str, first: int, second: int = -1) -> None:
        self.gates.append((CODE[name], first, second, -1, 0))


def bit(row: Array, index: int) -> bool:
    return bool(int(row[index >> 6]) >> (index & 63) & 1)


def support(columns: Array, index: int) -> list[int]:
    """The columns that have bit `index`."""
    wires: list[int] = (
        (columns[:, index >> 6] & (ONE << np.uint64(index & 63))).nonzero()[0].tolist()
    )
    return wires


def extract(columns: Array, start: int, stop: int) -> Array:
    """The bits `start` to `stop` of the columns, as one packed row for each."""
    words = columns[:, start >> 6 : (stop + 63) >> 6]
    return bits.transpose(words, 64 * words.shape[1])[start & 63 :][: stop - start]
