"""A tableau for kernels: each wire's X and Z, pulled back through the Cliffords so far.

A Pauli is i^k X^x Z^z, with x and z in words of 64 wires. Its row lists only the words at which
(x, z) changes, so a gate costs little on a few wires, and also on a long carry chain, however wide
the circuit is.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, lean_subkernel, popcount, widened
from phage.polynomial import bits
from phage.views.paulis.steps import CNOT, HADAMARD, PHASE

START, LENGTH, ROOM, POWER = range(4)
"""The columns of `rows`."""
WORD, X, Z = range(3)
"""The columns of `entries`. x and z hold from that word until the row's next entry. They
are zero before its first entry, and in its last."""
_FIRST_ROOM = 4


class SparseTableau(NamedTuple):
    rows: Array
    """Rows 2q and 2q + 1 are X and Z of wire q. Each has a stretch of `entries` to itself."""
    entries: Array
    filled: Array
    """One number: how many entries have been handed out."""

    @classmethod
    def identity(cls, wires: int) -> SparseTableau:
        rows, index = np.zeros((2 * wires, 4), np.int64), np.arange(2 * wires)
        rows[:, START], rows[:, LENGTH], rows[:, ROOM] = _FIRST_ROOM * index, 2, _FIRST_ROOM
        entries = np.zeros((4 * _FIRST_ROOM * wires + 1024, 3), np.uint64)
        entries[rows[:, START], WORD], entries[rows[:, START] + 1, WORD] = (
            index >> 7,
            1 + (index >> 7),
        )
        entries[rows[:, START], X + (index & 1)] = ONE << (index >> 1 & 63).astype(np.uint64)
        return cls(rows, entries, np.array([2 * _FIRST_ROOM * wires]))

    def rebased(self) -> SparseTableau:
        """Rows on 2n wires, however many resets there were, whose products have the same powers.

        A product's power depends only on the parity of z·x' between its factors.
        """
        dense, count = self._dense(), len(self.rows)
        crossings = np.array([bits.weights(z & dense[:, :, X]) & 1 for z in dense[:, :, Z]])
        length = bits.word_count(count) + 1
        entries = np.zeros((count, length, 3), np.uint64)
        entries[:, :, WORD] = np.arange(length)
        entries[:, :-1, X], entries[:, :-1, Z] = bits.unit_rows(count), bits.pack(crossings)
        rows = self.rows.copy()
        rows[:, START], rows[:, LENGTH], rows[:, ROOM] = length * np.arange(count), length, length
        return SparseTableau(rows, entries.reshape(-1, 3), np.array([count * length])).enlarged()

    def enlarged(self) -> SparseTableau:
        entries = np.empty((2 * len(self.entries), 3), np.uint64)
        entries[: self.filled[0]] = self.entries[: self.filled[0]]
        return self._replace(entries=entries)

    def _dense(self) -> Array:
        """An entry for every row and word."""
        rows = [self.entries[start : start + length] for start, length, _, _ in self.rows.tolist()]
        words = np.arange(max(int(row[-1, WORD]) for row in rows), dtype=np.uint64)
        return np.array([row[row[:, WORD].searchsorted(words, "right") - 1] for row in rows])


@lean_subkernel
def has_room(tableau: SparseTableau, kind: int, x: int, argument: int, longest: int) -> bool:
    """Whether a step on the wire of row x fits in `entries`, and none of its rows is too long."""
    rows, other = tableau.rows, 2 * argument if kind == CNOT else x
    length = max(rows[x, LENGTH], rows[x + 1, LENGTH], rows[other, LENGTH], rows[other + 1, LENGTH])
    return bool(length <= longest and tableau.filled[0] + 8 * length < tableau.entries.shape[0])


@lean_subkernel
def absorb(tableau: SparseTableau, kind: int, x: int, argument: int) -> None:
    """Take a step on the wire of row x. One that is no Clifford changes nothing."""
    rows, z = tableau.rows, x + 1
    if kind == HADAMARD:
        for column in range(4):
            rows[x, column], rows[z, column] = rows[z, column], rows[x, column]
    elif kind == CNOT:
        _multiply(tableau, x, 2 * argument)
        _multiply(tableau, 2 * argument + 1, z)
    elif kind == PHASE and argument & 1 == 0:
        if argument & 2:
            _multiply(tableau, x, z)
        rows[x, POWER] = (rows[x, POWER] + 3 * (argument >> 1)) & 3


@lean_subkernel
def write_row(tableau: SparseTableau, row: int, paulis: Array, at: int) -> None:
    """As paulis[at], which has all the words of x and then those of z."""
    entries, start, half = tableau.entries, tableau.rows[row, START], paulis.shape[1] >> 1
    for entry in range(start, start + tableau.rows[row, LENGTH] - 1):
        for word in range(widened(entries[entry, WORD]), widened(entries[entry + 1, WORD])):
            paulis[at, word], paulis[at, half + word] = entries[entry, X], entries[entry, Z]


@lean_subkernel
def _multiply(tableau: SparseTableau, row: int, by: int) -> None:
    """Multiply a row on the right by another. Twice their two lengths must be free in `entries`."""
    rows, entries, free = tableau.rows, tableau.entries, tableau.filled[0]
    left, right, end = rows[row, START], rows[by, START], free
    left_end, right_end = left + rows[row, LENGTH], right + rows[by, LENGTH]
    word = left_x = left_z = right_x = right_z = crossings = ZERO
    while left < left_end or right < right_end:
        left_word = entries[left, WORD] if left < left_end else ~ZERO
        right_word = entries[right, WORD] if right < right_end else ~ZERO
        previous, word = word, min(left_word, right_word)
        crossings ^= left_z & right_x if (word ^ previous) & ONE else ZERO
        x, z = left_x ^ right_x, left_z ^ right_z
        if left_word == word:
            left_x, left_z, left = entries[left, X], entries[left, Z], left + 1
        if right_word == word:
            right_x, right_z, right = entries[right, X], entries[right, Z], right + 1
        if x != left_x ^ right_x or z != left_z ^ right_z:
            entries[end, WORD] = word
            entries[end, X], entries[end, Z], end = left_x ^ right_x, left_z ^ right_z, end + 1
    rows[row, POWER] = (rows[row, POWER] + rows[by, POWER] + 2 * popcount(crossings)) & 3
    rows[row, LENGTH] = length = end - free
    if length > rows[row, ROOM]:
        rows[row, START], rows[row, ROOM] = free, 2 * length
        tableau.filled[0] += 2 * length
    else:
        for place in range(length):
            for column in range(3):
                entries[rows[row, START] + place, column] = entries[free + place, column]


@lean_subkernel
def renew(tableau: SparseTableau, wire: int, fresh: int) -> None:
    """Let a wire stand from now on for the wire `fresh`, which nothing has touched."""
    rows, entries = tableau.rows, tableau.entries
    for part in range(2):
        row = 2 * wire + part
        start, rows[row, LENGTH], rows[row, POWER] = rows[row, START], 2, 0
        for place in range(2):
            entries[start + place, WORD] = (fresh >> 6) + place
            entries[start + place, X] = entries[start + place, Z] = ZERO
        entries[start, X + part] = ONE << np.uint64(fresh & 63)
