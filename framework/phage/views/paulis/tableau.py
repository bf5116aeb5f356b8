"""A Clifford, as what it makes of each wire's X and Z."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from phage.support.gf2 import ones


class Pauli(NamedTuple):
    """i^turns times the X's of the wires in the mask `x`, times the Z's of those in `z`."""

    x: int
    z: int
    turns: int = 0

    @classmethod
    def of(cls, letters: Mapping[int, str], negative: bool = False) -> Pauli:
        """From an X, a Y or a Z for each of some wires."""
        x, z = (sum(1 << wire for wire, p in letters.items() if p != other) for other in "ZX")
        return cls(x, z, (2 * negative + (x & z).bit_count()) % 4)

    def times(self, other: Pauli, turns: int = 0) -> Pauli:
        turns += self.turns + other.turns + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, turns % 4)

    def commutes_with(self, other: Pauli) -> bool:
        return (self.x & other.z ^ self.z & other.x).bit_count() % 2 == 0

    def __str__(self) -> str:
        """Its sign and its factors, as in `-1 X0 Y2`."""
        xs, zs = set(ones(self.x)), set(ones(self.z))
        factors = (f"{'XZY'[(w in xs) + 2 * (w in zs) - 1]}{w}" for w in sorted(xs | zs))
        return " ".join([str(1 - (self.turns - len(xs & zs)) % 4), *factors])


class Tableau(dict[tuple[str, int], Pauli]):
    """C†·P·C, for C the gates so far and P a key such as ("X", 3). A missing one is P itself."""

    def __missing__(self, key: tuple[str, int]) -> Pauli:
        return Pauli(1 << key[1], 0) if key[0] == "X" else Pauli(0, 1 << key[1])

    def of(self, letters: str, wires: tuple[int, ...]) -> Pauli:
        """The image of a product on one or two wires, such as "ZX" or "IZ"."""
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
        elif gate == "swap":
            self.update({(p, w): self[p, a + b - w] for p in "XZ" for w in wires})
        else:
            for letter in {"x": "Z", "y": "XZ", "z": "X"}[gate]:
                self[letter, a] = self[letter, a].times(Pauli(0, 0, 2))

    def changed(self) -> list[tuple[str, int]]:
        return [key for key in sorted(self) if self[key] != self.__missing__(key)]
