"""A product of two binary polynomials, as a cubic form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from phage.plugin import gf2

from .rings import degree

Ccz = tuple[int, int, int]


@dataclass(frozen=True)
class Product:
    """The CCZs on a[i], b[j] and outs[i + j], for all i and j. Each entry is a parity."""

    a: Sequence[int]
    b: Sequence[int]
    outs: Sequence[int]
    modulus: int = 0
    """If not 0, a polynomial that the outs obey as a linear recurrence."""

    def cczs(self) -> list[Ccz]:
        """The schoolbook way to multiply."""
        cells = (
            (a, b, self.outs[i + j]) for i, a in enumerate(self.a) for j, b in enumerate(self.b)
        )
        return [cell for cell in cells if all(cell)]

    def swapped(self) -> Product:
        return Product(self.b, self.a, self.outs)

    def reversed(self) -> Product:
        """With x and 1/x exchanged."""
        return Product(self.a[::-1], self.b[::-1], self.outs[::-1])

    def compacted(self) -> Product:
        """The same CCZs with the shortest factors. Outs that are empty at both ends make a
        better factor than the longer one, which then serves as the result.
        """
        if len(self.a) < len(self.b):
            return min(self, self.swapped().compacted(), key=lambda p: len(p.a) * len(p.b))
        used = [k for k, parity in enumerate(self.outs) if parity]
        if not used or used[-1] - used[0] + 1 >= len(self.a):
            return self
        padding = [0] * (len(self.b) - 1)
        outs = [*padding, *self.a, *padding][used[0] : used[-1] + len(self.b)]
        return Product(self.outs[used[0] : used[-1] + 1], self.b[::-1], outs)

    def resized(self, n: int, m: int) -> Product:
        """With factors of n and m terms: cut off, or filled up with empty parities."""
        return Product(window(self.a, 0, n), window(self.b, 0, m), window(self.outs, 0, n + m - 1))

    def recurrence(self) -> int:
        """The polynomial modulo which the product is taken, or 0 if there is none."""
        modulus = next(gf2.relations(self.outs), 0)
        shifts = range(len(self.outs) - degree(modulus))
        return 0 if any(gf2.combine(modulus << k, self.outs) for k in shifts) else modulus


def window(parities: Sequence[int], start: int, size: int) -> list[int]:
    """`size` parities from `start` on, with empty ones past the end."""
    taken = list(parities[start : start + size])
    return taken + [0] * (size - len(taken))
