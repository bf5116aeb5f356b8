"""The value of a sum that has no wires, by splitting it into cases that reduce."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from phage.verification.algebra.linear import CONSTANT, echelon, ones
from phage.verification.algebra.packed import Array, integers
from phage.verification.deadline import UndecidedError
from phage.verification.paths.pathsum import PathSum, radians

_ENUMERATED = 14
"""A sum over this many variables is added up term by term."""
_PRECISION = 1e-14
_RANGE = 400


class Amplitude(NamedTuple):
    value: complex
    error: float = 0.0
    """A bound on the distance to the true value."""

    @property
    def is_nonzero(self) -> bool:
        return abs(self.value) > 100 * self.error

    def times(self, other: Amplitude) -> Amplitude:
        size = (abs(self.value) + self.error) * (abs(other.value) + other.error)
        return Amplitude(
            self.value * other.value, size * (1 + _PRECISION) - abs(self.value * other.value)
        )

    def differs_from(self, other: Amplitude) -> bool:
        margin = 1e-11 * max(abs(self.value), abs(other.value))
        return Amplitude(self.value - other.value, self.error + other.error + margin).is_nonzero


def evaluate(state: PathSum) -> Amplitude:
    """Uses up the sum."""
    total, error, cases = 0j, 0.0, [state]
    splits: dict[tuple[int, int], int] = {}
    while cases:
        case = cases.pop()
        case.deadline.check()
        case.reduce()
        if case.is_zero:
            continue
        if (count := case.variables.bit_count()) <= _ENUMERATED:
            size = power_of_two(case.scale / 2 + count)
            total += size * cmath.exp(1j * radians(case.phase)) * _mean(case)
            error += size * (_PRECISION * (1 + len(case.rotations)) + case.error)
            continue
        key = case.variables, len(case.gadgets)
        if key not in splits:
            splits[key] = _best_split(case)
        other = case.copy()
        case.restrict(splits[key])
        other.restrict(splits[key] ^ CONSTANT)
        cases += [other, case]
    return Amplitude(total, error)


def power_of_two(exponent: float) -> float:
    if abs(exponent) > _RANGE:
        raise UndecidedError("an amplitude is beyond the range of floating point")
    return math.pow(2, exponent)


def _best_split(state: PathSum) -> int:
    """The parity that brings the most variables nearest to being Clifford."""
    slices = [
        echelon(state.gadgets.derivative(1 << i).rows.values()) for i in ones(state.variables)
    ]
    slices = sorted((basis for basis in slices if basis), key=len)
    if not slices:
        return next(iter(state.rotations))
    candidates = {1 << index for index in ones(state.variables)}
    for basis in slices[:8]:
        candidates |= _span(list(basis.values())[:4])
    scores: dict[int, float] = defaultdict(float)
    for basis in slices:
        state.deadline.check()
        for candidate in candidates:
            if _is_spanned(candidate, basis):
                scores[candidate] += 1 / len(basis)
    return max(scores, key=lambda parity: (scores[parity], parity))


def _span(rows: list[int]) -> set[int]:
    span = {0}
    for row in rows:
        span |= {row ^ other for other in span}
    return span - {0}


def _is_spanned(row: int, basis: dict[int, int]) -> bool:
    while (top := row.bit_length() - 1) in basis:
        row ^= basis[top]
    return not row


def _mean(state: PathSum) -> complex:
    """Of the terms, without the constant phase. An angle θ on p is θ/2 − (−1)^p·θ/2."""
    places = {index: 1 << place for place, index in enumerate(ones(state.variables))}
    if not places:
        return 1

    def dense(parity: int) -> int:
        return sum(places[index] for index in ones(parity))

    eighths, angles = np.zeros(1 << len(places), np.int64), np.zeros(1 << len(places))
    parities, amounts = state.gadgets.table()
    np.add.at(eighths, [dense(parity) for parity in integers(parities)], amounts)
    for parity, angle in state.rotations.items():
        angles[dense(parity)] += radians(angle)
    clifford, quarters = state.clifford, np.zeros(1, np.int64)
    for index in places:
        links = np.bitwise_count(np.arange(len(quarters)) & dense(clifford.rows[index]))
        own = (clifford.s >> index & 1) + 2 * (clifford.z >> index & 1)
        quarters = np.concatenate([quarters, quarters + 2 * links + own])
    phases = ((_on_each_path(eighths) + 2 * quarters) % 8) * (math.pi / 4)
    return complex(
        np.exp(1j * (phases + _on_each_path(angles) if state.rotations else phases)).mean()
    )


def _on_each_path(amounts: Array) -> Array:
    """For each u, the sum of amounts[p] over the p with p·u = 1."""
    signed = amounts
    for _ in range(len(amounts).bit_length() - 1):
        signed = np.concatenate([signed[::2] + signed[1::2], signed[::2] - signed[1::2]])
    total: Array = (signed[0] - signed) / 2
    return total
