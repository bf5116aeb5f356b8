"""Exact angles: a rational multiple of π plus a rational number of radians."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

TOLERANCE = 1e-12
"""A decimal this near to a multiple of π/2^FINEST_SNAP, in radians, is read as that multiple."""
FINEST_SNAP = 12


@dataclass(frozen=True)
class Angle:
    """`pis`·π + `radians`. Sums are exact, so rotations merge without rounding."""

    pis: Fraction = Fraction(0)
    radians: Fraction = Fraction(0)

    @classmethod
    def pi(cls, numerator: int = 1, denominator: int = 1) -> Angle:
        return cls(Fraction(numerator, denominator))

    @classmethod
    def of(cls, radians: float | Fraction) -> Angle:
        """The angle that a decimal stands for."""
        exact = Fraction(repr(float(radians))) if isinstance(radians, float) else Fraction(radians)
        return cls(radians=exact).snapped()

    def snapped(self) -> Angle:
        """The dyadic multiple of π within `TOLERANCE` of this angle, if there is one."""
        top, bottom = self.radians.as_integer_ratio()
        if not top or abs(top) > 1000 * bottom:
            return self
        radians = top / bottom
        steps = round(radians / math.pi * 2**FINEST_SNAP)
        if abs(radians - steps * math.pi / 2**FINEST_SNAP) > TOLERANCE:
            return self
        return Angle(self.pis + Fraction(steps, 2**FINEST_SNAP))

    @property
    def eighths(self) -> int | None:
        """k in 0..7 if this is kπ/4 modulo 2π, else None."""
        top, bottom = self.pis.as_integer_ratio()
        return None if 4 % bottom or self.radians else top * (4 // bottom) % 8

    # Arithmetic on fractions is slow and one part is nearly always 0, so these skip that part.

    def __hash__(self) -> int:
        return hash((self.pis.as_integer_ratio(), self.radians.as_integer_ratio()))

    def __add__(self, other: Angle) -> Angle:
        return Angle(_sum(self.pis, other.pis), _sum(self.radians, other.radians))

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def __neg__(self) -> Angle:
        return Angle(self.pis and -self.pis, self.radians and -self.radians)

    def __mul__(self, factor: int | Fraction) -> Angle:
        return Angle(self.pis and self.pis * factor, self.radians and self.radians * factor)

    def __truediv__(self, divisor: int | Fraction) -> Angle:
        return self * Fraction(divisor.denominator, divisor.numerator)

    def __float__(self) -> float:
        return float(self.pis) * math.pi + float(self.radians)


def _sum(a: Fraction, b: Fraction) -> Fraction:
    return a + b if a and b else a or b
