"""A circuit as rotations about Pauli axes and then one Clifford, with equal axes merged.

A Pauli is i^k X^x Z^z: a packed row holding x and then z, and its power k.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from phage.kernels import ZERO, Array, kernel, popcount, subkernel, widened, xor_row
from phage.polynomial import bits
from phage.polynomial.bits import find_slot
from phage.translate.pivots import find_pivots
from phage.translate.steps import (
    ARGUMENT,
    CNOT,
    HADAMARD,
    KIND,
    OBSTACLE,
    PHASE,
    ROTATION,
    WIRE,
    has_axis,
)

_STEP, _POWER, _LIVE, _BEFORE, _CLEAR = range(5)
"""What is noted of an axis: its step, its power, whether it is still there, the live axis before it
on the same Pauli, and how many of the pivots it is known to pass."""


@dataclass(frozen=True, eq=False)
class Rotations:
    wires: int
    steps: Array
    """The circuit's steps after merging: an earlier PHASE is now 0, and the later has the sum."""
    places: Array
    """The steps that are left with an axis, in order."""
    paulis: Array
    """Their axes, and then the final X and Z of each wire, all seen from the circuit's start."""
    powers: Array
    joins: Array
    """For each step merged into an earlier ROTATION: that step, and +1 or -1. Else 0, 0."""

    @classmethod
    def of(cls, steps: Array, wires: int, merge: bool = True) -> Rotations:
        steps, count, words = steps.copy(), int(has_axis(steps).sum()), bits.word_count(wires)
        paulis = np.zeros((2 * wires + count, 2 * words), np.uint64)
        paulis[0 : 2 * wires : 2, :words] = paulis[1 : 2 * wires : 2, words:] = bits.unit_rows(
            wires
        )
        notes = np.zeros((len(paulis), 5), np.int32)
        joins = np.zeros((len(steps), 2), np.int32)
        pivots = find_pivots(steps, wires) if merge else np.zeros(len(steps), np.bool_)
        slots = np.full(2 << count.bit_length(), -1, np.int32)
        pivot_rows = np.zeros(int(pivots.sum()), np.int32)
        used = np.empty(words, np.int64)
        _scan(steps, pivots, pivot_rows, paulis, notes, slots, joins, used, 2 * wires, merge)
        live = np.flatnonzero(notes[:, _LIVE])
        kept = np.concatenate([live, np.arange(2 * wires)])
        return cls(wires, steps, notes[live, _STEP], paulis[kept], notes[kept, _POWER], joins)

    def __len__(self) -> int:
        return len(self.places)

    @property
    def eighths(self) -> Array:
        return self.steps[:, ARGUMENT][self.places]


@kernel
def _scan(
    steps: Array,
    pivots: Array,
    pivot_rows: Array,
    paulis: Array,
    notes: Array,
    slots: Array,
    joins: Array,
    used: Array,
    rows: int,
    merge: bool,
) -> None:
    """Rows 2q and 2q + 1 are X and Z of wire q pulled back through the Cliffords so far.

    Axes are appended after those first `rows`, and `slots` finds the latest on each Pauli.
    """
    passed = 0
    for step in range(steps.shape[0]):
        kind, x, argument = steps[step, KIND], 2 * steps[step, WIRE], steps[step, ARGUMENT]
        z = x + 1
        if kind == HADAMARD:
            for word in range(paulis.shape[1]):
                paulis[x, word], paulis[z, word] = paulis[z, word], paulis[x, word]
            notes[x, _POWER], notes[z, _POWER] = notes[z, _POWER], notes[x, _POWER]
        elif kind == CNOT:
            _multiply(paulis, notes, x, 2 * argument)
            _multiply(paulis, notes, 2 * argument + 1, z)
        elif kind != PHASE or argument & 1:
            slot = find_slot(slots, paulis, paulis, z)
            twin = widened(slots[slot] if merge and kind != OBSTACLE else -1)
            if twin >= 0 and notes[twin, _LIVE] == 0:
                twin = -1
            if twin >= 0 and not _reaches(paulis, notes, twin, rows, pivot_rows[:passed], used):
                twin = -1
            if twin >= 0:
                earlier, sign = notes[twin, _STEP], 1 - (notes[twin, _POWER] ^ notes[z, _POWER])
                if kind == PHASE and steps[earlier, KIND] == PHASE:
                    steps[step, ARGUMENT] = (argument + sign * steps[earlier, ARGUMENT]) & 7
                    steps[earlier, ARGUMENT] = notes[twin, _LIVE] = 0
                    if notes[twin, _BEFORE] >= 0:
                        slots[slot] = notes[twin, _BEFORE]
                else:
                    steps[earlier, KIND], notes[twin, _CLEAR] = ROTATION, passed
                    joins[step, 0], joins[step, 1] = earlier, sign
            if twin < 0 or pivots[step]:
                xor_row(paulis, rows, paulis, z)
                notes[rows, _STEP], notes[rows, _POWER] = step, notes[z, _POWER]
                notes[rows, _LIVE], notes[rows, _BEFORE] = twin < 0, slots[slot]
                if pivots[step]:
                    pivot_rows[passed] = rows
                    passed += 1
                notes[rows, _CLEAR] = passed
                if twin < 0 and kind != OBSTACLE:
                    slots[slot] = rows
                rows += 1
        eighths = steps[step, ARGUMENT]
        if kind == PHASE and eighths & 1 == 0:
            if eighths & 2:
                _multiply(paulis, notes, x, z)
            notes[x, _POWER] = (notes[x, _POWER] + 3 * (eighths >> 1)) & 3


@subkernel
def _reaches(
    paulis: Array, notes: Array, axis: int, rows: int, pivot_rows: Array, used: Array
) -> bool:
    """Whether an axis commutes with every live one after it.

    It commutes with all up to the first pivot with which it does not, so only pivots are tried.
    `used` is room for a list of the words in which the axis has any wire.
    """
    half, count = paulis.shape[1] >> 1, 0
    for word in range(half if notes[axis, _CLEAR] < len(pivot_rows) else 0):
        used[count] = word
        count += (paulis[axis, word] | paulis[axis, half + word]) != ZERO
    for index in range(notes[axis, _CLEAR], len(pivot_rows)):
        pivot = widened(pivot_rows[index])
        if _anticommute(paulis, axis, pivot, used, count):
            for later in range(pivot, rows):
                if notes[later, _LIVE] and _anticommute(paulis, axis, later, used, count):
                    return False
            break
    return True


@subkernel
def _anticommute(paulis: Array, axis: int, other: int, used: Array, count: int) -> bool:
    half, both = paulis.shape[1] >> 1, ZERO
    for index in range(count):
        x, z = used[index], half + used[index]
        both ^= paulis[axis, z] & paulis[other, x] ^ paulis[axis, x] & paulis[other, z]
    return bool(popcount(both) & 1)


@subkernel
def _crossings(paulis: Array, left: int, right: int) -> int:
    """The parity of the number of wires on which `left` has Z and `right` has X."""
    half, both = paulis.shape[1] >> 1, ZERO
    for word in range(half):
        both ^= paulis[left, half + word] & paulis[right, word]
    return popcount(both) & 1


@subkernel
def _multiply(paulis: Array, notes: Array, row: int, by: int) -> None:
    power = notes[row, _POWER] + notes[by, _POWER] + 2 * _crossings(paulis, row, by)
    notes[row, _POWER] = power & 3
    xor_row(paulis, row, paulis, by)
