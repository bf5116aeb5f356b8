"""Angles that an exporter has rounded: finding them, and reading them as what they stood for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from phage.circuit.angle import FINEST_SNAP, Angle
from phage.circuit.builder import with_details
from phage.circuit.circuit import DETAIL, Circuit
from phage.circuit.rows import is_gate
from phage.errors import InputError, counted

MOST_TOLERANCE = 0.1
_SUSPICIOUS = 1e-6
"""Single precision and seven printed digits both come this near."""
_SPACING = 1000
"""A grid finer than π/4 is used only if its points are this many tolerances apart."""


def rounded(circuit: Circuit, tolerance: float | None) -> Circuit:
    """With each decimal angle moved to the multiple of π/2^k within `tolerance`, if there is one.

    The result has a notice and a comment that say so. Exact dyadic angles never move.
    """
    if tolerance is None:
        return circuit
    number = isinstance(tolerance, int | float) and not isinstance(tolerance, bool)
    if not number or not 0 <= tolerance <= MOST_TOLERANCE:
        raise InputError(
            f"the angle tolerance must be from 0 to {MOST_TOLERANCE} radians, not {tolerance!r}"
        )
    moves = {a: near for a in _gate_angles(circuit) if (near := _nearest(a, tolerance)) is not None}
    if not moves:
        return circuit
    circuit = with_details(
        circuit,
        ~is_gate(circuit.rows, "opaque"),
        lambda detail: detail._replace(angles=tuple(moves.get(a, a) for a in detail.angles)),
    )
    furthest = max(abs(float(angle) - float(near)) for angle, near in moves.items())
    line = (
        f"rounded {counted(len(moves), 'angle')} to multiples of pi/2^k, by at most {furthest:.1e}"
    )
    return replace(circuit, layout=circuit.layout.telling(line))


def near_misses(circuit: Circuit) -> dict[Angle, float]:
    """The angles that look like a multiple of π/4 with too few digits, and how far off each is."""
    misses = {}
    for angle in _gate_angles(circuit):
        steps = round((value := float(angle)) * 4 / math.pi)
        error = abs(value - steps * math.pi / 4)
        if steps and error < 1e-3 and error < max(_SUSPICIOUS, _last_digit(angle)):
            misses[angle] = error
    return misses


def _gate_angles(circuit: Circuit) -> Iterator[Angle]:
    """The angles that are no dyadic multiples of π. An opaque gate's numbers may be anything."""
    if len(circuit.details) == 1:
        return
    used = circuit.rows[~is_gate(circuit.rows, "opaque"), DETAIL]
    for index in np.flatnonzero(np.bincount(used)).tolist():
        for angle in circuit.details[index].angles:
            if (angle.radians or angle.pis.denominator.bit_count() > 1) and abs(float(angle)) < 1e3:
                yield angle


def _nearest(angle: Angle, tolerance: float) -> Angle | None:
    """The multiple of π on the coarsest grid that has one within the tolerance."""
    value = float(angle)
    for power in range(2, FINEST_SNAP + 1):
        spacing = math.pi / 2**power
        if power > 2 and spacing < _SPACING * tolerance:
            break
        if abs(value - (steps := round(value / spacing)) * spacing) <= tolerance:
            return Angle(Fraction(steps, 2**power))
    return None


def _last_digit(angle: Angle) -> float:
    """The worth of the last digit of a number of radians with three to six decimals, or else 0."""
    places = (k for k in range(7) if 10**k % angle.radians.denominator == 0)
    return 10.0**-digits if not angle.pis and (digits := next(places, 0)) >= 3 else 0
