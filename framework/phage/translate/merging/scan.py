"""Finding, in one sweep, each rotation's latest twin that it can commute back to.

Each wire's X and Z carry a random 128-bit key, and a product of Paulis has the sum of their keys.
A rotation about Z adds a random tag of its own to the key of that wire's X, and so to the key of
every Pauli that does not commute with it. Two rotations therefore have the same key exactly when
they have the same axis, and it commutes with every rotation left between them. A Z that is known
to be +1 starts with the key 0, which makes axes that differ by it equal too.

Keys cannot tell an axis from its negative, so the signs come from a sparse tableau.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phage.kernels import ZERO, Array, lean_kernel, lean_subkernel, mix, widened, xor_row
from phage.polynomial.bits import word_count
from phage.views.paulis.sparse import LENGTH, POWER, SparseTableau, absorb, has_room, renew
from phage.views.paulis.steps import (
    ARGUMENT,
    CNOT,
    HADAMARD,
    KIND,
    OBSTACLE,
    ORIGIN,
    PHASE,
    RESET,
    WIRE,
)

MAX_ENTRIES = 1 << 25
"""With more entries in the tableau, the sweep starts afresh, and loses the merges across there."""
SPARE_WORDS, MOST_REBASED = 32, 256
"""Resets lengthen the rows. Past so many more words, a tableau on so few wires is rebased, which
loses nothing. A wider one is allowed eight times as many, and then starts afresh."""

GATE, EIGHTHS, SIGN = range(3)
"""What is noted of an axis. Its eighths are odd, or GONE, or FREE for any other angle."""
GONE, FREE = 0, 8
UNCHANGED = -1


class Axes(NamedTuple):
    """The rotations so far, in an open hash table by their keys."""

    slots: Array
    keys: Array
    notes: Array
    filled: Array
    """One number: how many there are."""


class Merges(NamedTuple):
    """What becomes of each gate."""

    eighths: Array
    """Its new angle, or UNCHANGED."""
    joins: Array
    """If it is added to an earlier gate that then has a free angle: ±(1 + that gate). Else 0."""


class Sweep:
    """Follows a circuit's steps. Rows 2q and 2q + 1 of the keys are X and Z of wire q."""

    _tableau: SparseTableau
    _keys: Array
    _fresh: Array

    def __init__(self, wires: int, gates: int, rotations: int, zeros: Sequence[int]) -> None:
        slots = np.full(2 << rotations.bit_length(), -1, np.int32)
        table = np.empty((rotations, 2), np.uint64), np.empty((rotations, 3), np.int32)
        self.merges = Merges(np.full(gates, UNCHANGED, np.int8), np.zeros(gates, np.int32))
        self._axes = Axes(slots, *table, np.zeros(1, np.int64))
        self._wires, self._rng = wires, np.random.default_rng(0)
        self._start_afresh()
        self._keys[2 * np.array(zeros, np.int64) + 1] = 0

    def follow(self, steps: Array) -> None:
        """Take the next steps of the circuit."""
        is_narrow = self._wires <= MOST_REBASED
        longest = word_count(2 * self._wires) + 2 + SPARE_WORDS * (1 if is_narrow else 8)
        while True:
            tableau, state = self._tableau, (self._keys, self._fresh, self._axes, self.merges)
            if not len(steps := steps[_advance(steps, tableau, *state, longest) :]):
                return
            is_long = tableau.rows[:, LENGTH].max() > longest
            if is_long and is_narrow:
                self._tableau, self._fresh[0] = tableau.rebased(), 2 * self._wires
            elif is_long or 2 * len(tableau.entries) > MAX_ENTRIES + 16 * self._wires:
                self._start_afresh()
            else:
                self._tableau = tableau.enlarged()

    def _start_afresh(self) -> None:
        self._tableau, self._fresh = SparseTableau.identity(self._wires), np.array([self._wires])
        self._keys = self._rng.integers(1 << 64, size=(2 * self._wires, 2), dtype=np.uint64)


@lean_kernel
def _advance(
    steps: Array,
    tableau: SparseTableau,
    keys: Array,
    fresh: Array,
    axes: Axes,
    merges: Merges,
    longest: int,
) -> int:
    """How many steps were taken before the tableau ran out of room."""
    for step in range(steps.shape[0]):
        kind, argument = widened(steps[step, KIND]), widened(steps[step, ARGUMENT])
        x = 2 * steps[step, WIRE]
        z = x + 1
        if not has_room(tableau, kind, x, argument, longest):
            return step
        if kind == HADAMARD:
            for half in range(2):
                keys[x, half], keys[z, half] = keys[z, half], keys[x, half]
        elif kind == CNOT:
            xor_row(keys, x, keys, 2 * argument)
            xor_row(keys, 2 * argument + 1, keys, z)
        elif kind == RESET:
            renew(tableau, x >> 1, fresh[0])
            fresh[0] += 1
            keys[x, 0] = keys[x, 1] = keys[z, 0] = keys[z, 1] = ZERO
            _tag(keys, x, widened(steps[step, ORIGIN]), 1)
        elif kind == OBSTACLE:
            _tag(keys, x, widened(steps[step, ORIGIN]), 2 + x + argument)
        elif kind != PHASE or argument & 1:
            angle, gate = argument if kind == PHASE else FREE, widened(steps[step, ORIGIN])
            argument = _rotate(keys, x, tableau.rows[z, POWER], angle, gate, axes, merges)
        if kind == PHASE and argument & 2:
            xor_row(keys, x, keys, z)
        absorb(tableau, kind, x, argument)
    return len(steps)


@lean_subkernel
def _rotate(
    keys: Array, x: int, power: int, angle: int, gate: int, axes: Axes, merges: Merges
) -> int:
    """Merge or note a rotation about the Z after row x. Returns the Clifford that it has become."""
    low, high, notes = keys[x + 1, 0], keys[x + 1, 1], axes.notes
    if low == ZERO and high == ZERO:
        merges.eighths[gate] = 0
        return 0
    slot = _slot(axes, low, high)
    twin = widened(axes.slots[slot])
    if twin < 0:
        twin = axes.slots[slot] = axes.filled[0]
        axes.filled[0] += 1
        axes.keys[twin, 0], axes.keys[twin, 1], notes[twin, EIGHTHS] = low, high, GONE
    if notes[twin, EIGHTHS] == GONE:
        notes[twin, GATE], notes[twin, EIGHTHS], notes[twin, SIGN] = gate, angle, power
        _tag(keys, x, gate, 0)
        return 0
    earlier, sign = widened(notes[twin, GATE]), 1 - (notes[twin, SIGN] ^ power)
    if angle == FREE or notes[twin, EIGHTHS] == FREE:
        merges.joins[gate], notes[twin, EIGHTHS] = sign * (1 + earlier), FREE
        return 0
    total: int = (angle + sign * notes[twin, EIGHTHS]) & 7
    merges.eighths[gate], merges.eighths[earlier], notes[twin, EIGHTHS] = total, 0, GONE
    _tag(keys, x, earlier, 0)
    return total


@lean_subkernel
def _slot(axes: Axes, low: np.uint64, high: np.uint64) -> int:
    mask = len(axes.slots) - 1
    slot = int(widened(low & np.uint64(mask)))
    while axes.slots[slot] >= 0:
        if axes.keys[axes.slots[slot], 0] == low and axes.keys[axes.slots[slot], 1] == high:
            break
        slot = (slot + 1) & mask
    return slot


@lean_subkernel
def _tag(keys: Array, row: int, gate: int, part: int) -> None:
    """Add the tag of that part of a gate to a key, or take it away again."""
    seed = mix(np.uint64((1 + gate) << 32 | part))
    keys[row, 0] ^= mix(seed)
    keys[row, 1] ^= mix(~seed)
