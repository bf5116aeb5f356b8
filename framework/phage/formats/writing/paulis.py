"""Moving Clifford gates to the end of a circuit, by following what they make of each X and Z."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple


class Pauli(NamedTuple):
    """i^turns times the X's of the wires in `x` times the Z's of those in `z`."""

    x: int
    z: int
    turns: int = 0

    def times(self, other: Pauli, turns: int = 0) -> Pauli:
        turns += self.turns + other.turns + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, turns % 4)

    def __str__(self) -> str:
        sign = 1 - (self.turns - (self.x & self.z).bit_count()) % 4
        return " ".join([str(sign), *self._factors()])

    def _factors(self) -> Iterator[str]:
        xs, zs = set(wires_of(self.x)), set(wires_of(self.z))
        for wire in sorted(xs | zs):
            yield f"{'Z' if wire not in xs else 'X' if wire not in zs else 'Y'}{wire}"


class Images(dict[tuple[str, int], Pauli]):
    """C†·P·C, for C the Cliffords so far and P the X or Z of a wire. A missing one is P itself."""

    def __missing__(self, key: tuple[str, int]) -> Pauli:
        return Pauli(1 << key[1], 0) if key[0] == "X" else Pauli(0, 1 << key[1])

    def of(self, letters: str, wires: tuple[int, ...]) -> Pauli:
        first, *rest = (self[key] for key in zip(letters, wires, strict=True) if key[0] != "I")
        return first.times(rest[0]) if rest else first

    def absorb(self, gate: str, wires: tuple[int, ...]) -> None:
        """Make a Clifford gate the last factor of C."""
        a, b = wires[0], wires[-1]
        if gate == "h":
            self["X", a], self["Z", a] = self["Z", a], self["X", a]
        elif gate == "cx":
            self["X", a], self["Z", b] = self.of("XX", wires), self.of("ZZ", wires)
        elif gate == "cz":
            self["X", a], self["X", b] = self.of("XZ", wires), self.of("ZX", wires)
        elif gate in ("s", "sdg"):
            self["X", a] = self["X", a].times(self["Z", a], 3 if gate == "s" else 1)
        else:
            key = ("Z" if gate == "x" else "X", a)
            self[key] = self[key].times(Pauli(0, 0, 2))

    def changed(self) -> list[tuple[str, int]]:
        return [key for key in sorted(self) if self[key] != self.__missing__(key)]


def wires_of(mask: int) -> Iterator[int]:
    digits, wire = f"{mask:b}"[::-1], -1
    while (wire := digits.find("1", wire + 1)) >= 0:
        yield wire
