"""Multiplying gates out in integers that count in units of 2^-192."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import numpy as np

from phage.circuit import CODE, GATES, Angle, Operation
from phage.verification.algebra.packed import Array
from phage.verification.deadline import UndecidedError

BITS = 192
ROUNDING = 2.0 ** (16 - BITS)
"""More than one gate's rounding can move a matrix on a few wires."""

Number = tuple[int, int]
"""The real and the imaginary part."""
_Row = list[Number]


@lru_cache(maxsize=1 << 12)
def unit(angle: Angle) -> Number:
    """e^(i·angle)."""
    import mpmath  # type: ignore[import-untyped]

    pis, radians = angle.pis % 2, angle.radians
    with mpmath.workprec(BITS + 32 + int(abs(radians)).bit_length()):
        value = mpmath.expjpi(mpmath.mpf(pis.numerator) / pis.denominator)
        value *= mpmath.expj(mpmath.mpf(radians.numerator) / radians.denominator)
        return int(mpmath.ldexp(value.real, BITS)), int(mpmath.ldexp(value.imag, BITS))


@lru_cache(maxsize=8)
def _eighth(eighths: int) -> Number:
    return unit(Angle.pi(eighths, 4))


def times(row: Iterable[Number], factor: Number) -> _Row:
    c, d = factor
    return [(a * c - b * d >> BITS, a * d + b * c >> BITS) for a, b in row]


class Matrix:
    """From the first wires to all of them, with the others starting in |0⟩. Wire w is bit w."""

    def __init__(self, inputs: int, wires: int) -> None:
        self.rows: list[_Row] = [
            [((row == column) << BITS, 0) for column in range(1 << inputs)]
            for row in range(1 << wires)
        ]

    def copy(self) -> Matrix:
        twin = Matrix(0, 0)
        twin.rows = self.rows.copy()
        return twin

    def apply(self, operation: Operation) -> None:
        """A unitary core gate, whatever its condition."""
        name, wires = operation.gate, operation.wires
        mask = sum(1 << wire for wire in wires)
        chosen = [index for index in range(len(self.rows)) if index & mask == mask]
        if eighths := 4 if name in ("cz", "ccz") else GATES[CODE[name]].eighths:
            self._scale(chosen, _eighth(eighths))
        elif name in ("p", "gphase"):
            self._scale(chosen, unit(operation.angles[0]))
        elif name == "swap":
            self._exchange((one ^ 1 << wires[0], one ^ 1 << wires[1]) for one in chosen)
        elif name == "h":
            for one in chosen:
                self._mix(one ^ mask, one)
        elif name in ("x", "y", "cx", "ccx"):
            self._scale(chosen if name == "y" else [], _eighth(4))
            self._exchange((one ^ 1 << wires[-1], one) for one in chosen)
        else:
            raise UndecidedError(f"a '{name}' cannot be multiplied out")

    def project(self, wire: int, value: int) -> None:
        """Keep one value of the wire, and make up for a probability of one half."""
        root = 2 * _eighth(1)[0]
        for index, row in enumerate(self.rows):
            self.rows[index] = times(row, (root * (index >> wire & 1 == value), 0))

    def _scale(self, chosen: list[int], factor: Number) -> None:
        for index in chosen:
            self.rows[index] = times(self.rows[index], factor)

    def _exchange(self, pairs: Iterable[tuple[int, int]]) -> None:
        for first, second in pairs:
            self.rows[first], self.rows[second] = self.rows[second], self.rows[first]

    def _mix(self, zero: int, one: int) -> None:
        half, pairs = _eighth(1)[0], list(zip(self.rows[zero], self.rows[one], strict=True))
        self.rows[zero] = [
            ((a + c) * half >> BITS, (b + d) * half >> BITS) for (a, b), (c, d) in pairs
        ]
        self.rows[one] = [
            ((a - c) * half >> BITS, (b - d) * half >> BITS) for (a, b), (c, d) in pairs
        ]


def distance(wanted: Matrix, found: Matrix) -> float:
    """An upper bound on the operator norm of e^(iφ)·found − wanted, for a well-chosen φ.

    The difference is taken in integers, and only then rounded, so small distances keep their
    digits. The best φ centres the arc that the eigenvalues of wanted†·found lie on.
    """
    a, b = _floats(wanted.rows), _floats(found.rows)
    phases = np.sort(np.angle(np.linalg.eigvals(a.conj().T @ b)))
    gaps = np.diff(phases, append=phases[0] + 2 * np.pi)
    turn = np.pi - phases[gaps.argmax()] - gaps.max() / 2
    rows = [times(row, unit(Angle(radians=Fraction(turn)))) for row in found.rows]
    for _ in range(2):  # each round gains the digits of a float
        overlap = a.conj().T @ _difference(rows, wanted.rows)
        sines = np.linalg.eigvalsh((overlap - overlap.conj().T) / 2j)
        if abs(sines).max() < 1e-6:
            factor = unit(Angle(radians=Fraction(-(sines[0] + sines[-1]) / 2)))
            rows = [times(row, factor) for row in rows]
    return float(np.linalg.norm(_difference(rows, wanted.rows), 2)) * (1 + 1e-12)


def _difference(first: list[_Row], second: list[_Row]) -> Array:
    pairs = (zip(row, other, strict=True) for row, other in zip(first, second, strict=True))
    return _floats([[(a - c, b - d) for (a, b), (c, d) in row] for row in pairs])


def _floats(rows: list[_Row]) -> Array:
    return np.array([[complex(a, b) * 2.0**-BITS for a, b in row] for row in rows])
