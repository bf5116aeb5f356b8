"""The Clifford part of a phase."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field, replace

from phage.verification.algebra.linear import CONSTANT, ones


@dataclass
class Quadratic:
    """The phase ω^eighths · i^{uᵀBu} · (−1)^{z·u}, with ω = e^{iπ/4} and B symmetric.

    `rows` are those of B, and `s` is its diagonal. No term holds the constant bit.
    """

    rows: defaultdict[int, int] = field(default_factory=lambda: defaultdict(int))
    s: int = 0
    z: int = 0
    eighths: int = 0

    @property
    def is_constant(self) -> bool:
        return not self.z and not any(self.rows.values())

    def copy(self) -> Quadratic:
        return replace(self, rows=self.rows.copy())

    def add_s(self, parity: int, power: int) -> None:
        """Multiply by i^{power·parity}."""
        if parity & CONSTANT:
            self.eighths += 2 * power
            parity, power = parity ^ CONSTANT, -power
        if power & 2:
            self.z ^= parity
        if power & 1:
            self.z ^= self.s & parity
            self.s ^= parity
            self._add_outer(parity, parity)

    def add_cz(self, first: int, second: int) -> None:
        """Multiply by (−1)^{first·second}."""
        if first & CONSTANT:
            self.add_s(second, 2)
            first ^= CONSTANT
        if second & CONSTANT:
            self.z ^= first
            second ^= CONSTANT
        if first and second:
            self.z ^= first & second
            self._add_outer(first, second)
            self._add_outer(second, first)

    def add(self, other: Quadratic) -> None:
        for index, row in other.rows.items():
            self.rows[index] ^= row
        self.z ^= other.z ^ (self.s & other.s)
        self.s ^= other.s
        self.eighths += other.eighths

    def derivative(self, direction: int) -> tuple[int, int]:
        """(k, p) such that a step along the direction multiplies by i^k·(−1)^p."""
        power, parity = 2 * (self.z & direction).bit_count(), 0
        for index in ones(direction):
            row = self.rows[index]
            power += (row & direction).bit_count()
            parity ^= row
        return power & 3, parity

    def shear(self, direction: int, parity: int) -> None:
        """Replace u by u + parity(u)·direction."""
        power, slope = self.derivative(direction)
        self.add_s(parity, power)
        self.add_cz(parity, slope)

    def remove(self, variable: int) -> tuple[int, int]:
        """Drop the variable's terms y·(k + 2p), and return k and p."""
        power, parity = self.derivative(variable)
        parity &= ~variable
        self._add_outer(parity, variable)
        del self.rows[variable.bit_length() - 1]
        self.s &= ~variable
        self.z &= ~variable
        return power, parity

    def _add_outer(self, chosen: int, parity: int) -> None:
        rows = self.rows
        while chosen:
            top = chosen.bit_length() - 1
            rows[top] ^= parity
            chosen ^= 1 << top
