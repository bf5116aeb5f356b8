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
        if not self.radians or abs(self.radians) > 1000:
            return self
        steps = round(float(self.radians) / math.pi * 2**FINEST_SNAP)
        if abs(float(self.radians) - steps * math.pi / 2**FINEST_SNAP) > TOLERANCE:
            return self
        return Angle(self.pis + Fraction(steps, 2**FINEST_SNAP))

    @property
    def eighths(self) -> int | None:
        """k in 0..7 if this is kπ/4 modulo 2π, else None."""
        quarters = self.pis * 4
        return None if self.radians or quarters.denominator != 1 else quarters.numerator % 8

    def __add__(self, other: Angle) -> Angle:
        return Angle(self.pis + other.pis, self.radians + other.radians)

    def __sub__(self, other: Angle) -> Angle:
        return self + -other

    def __neg__(self) -> Angle:
        return self * -1

    def __mul__(self, factor: int | Fraction) -> Angle:
        return Angle(self.pis * factor, self.radians * factor)

    def __truediv__(self, divisor: int | Fraction) -> Angle:
        return self * (1 / Fraction(divisor))

    def __float__(self) -> float:
        return float(self.pis) * math.pi + float(self.radians)
