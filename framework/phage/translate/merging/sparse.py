"""The X and Z of each wire, pulled back through the Cliffords so far, as sparse rows.

A Pauli is i^k X^x Z^z. Its row lists, in rising order, only the words of 64 wires in which it acts,
so a gate costs what its Paulis weigh and not what the circuit is wide.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, lean_subkernel, popcount
from phage.polynomial import bits

START, LENGTH, ROOM, POWER = range(4)
"""The columns of `Tableau.rows`."""
WORD, X, Z = range(3)
"""The columns of `Tableau.entries`."""
_FIRST_ROOM = 2


class Tableau(NamedTuple):
    rows: Array
    """Rows 2q and 2q + 1 are X and Z of wire q. Each has a stretch of `entries` to itself."""
    entries: Array
    filled: Array
    """One number: how many entries have been handed out."""

    @classmethod
    def identity(cls, wires: int) -> Tableau:
        rows, index = np.zeros((2 * wires, 4), np.int64), np.arange(2 * wires)
        rows[:, START], rows[:, LENGTH], rows[:, ROOM] = _FIRST_ROOM * index, 1, _FIRST_ROOM
        entries = np.zeros((4 * _FIRST_ROOM * wires + 1024, 3), np.uint64)
        entries[rows[:, START], WORD] = index >> 7
        entries[rows[:, START], X + (index & 1)] = ONE << (index >> 1 & 63).astype(np.uint64)
        return cls(rows, entries, np.array([2 * _FIRST_ROOM * wires]))

    def rebased(self) -> Tableau:
        """Rows on 2n wires, however many resets there were, whose products have the same powers.

        A product's power depends only on the parity of z·x' between its factors.
        """
        count, starts, lengths = len(self.rows), self.rows[:, START], self.rows[:, LENGTH]
        dense = np.zeros(
            (count, 1 + int(self.entries[starts + lengths - 1, WORD].max()), 3), np.uint64
        )
        for row, (start, length) in enumerate(zip(starts, lengths, strict=True)):
            dense[row, self.entries[start : start + length, WORD]] = self.entries[
                start : start + length
            ]
        crossings = np.array([bits.weights(z & dense[:, :, X]) & 1 for z in dense[:, :, Z]])
        words = bits.word_count(count)
        numbers = np.tile(np.arange(words, dtype=np.uint64), (count, 1))
        entries = np.stack([numbers, bits.unit_rows(count), bits.pack(crossings)], axis=2)
        rows = self.rows.copy()
        rows[:, START], rows[:, LENGTH], rows[:, ROOM] = words * np.arange(count), words, words
        return Tableau(rows, entries.reshape(-1, 3), np.array([count * words])).enlarged()

    def enlarged(self) -> Tableau:
        return self._replace(entries=np.concatenate([self.entries, np.empty_like(self.entries)]))


@lean_subkernel
def multiply(tableau: Tableau, row: int, by: int) -> None:
    """Multiply a row on the right by another. Twice their two lengths must be free in `entries`."""
    rows, entries, free = tableau.rows, tableau.entries, tableau.filled[0]
    left, right, end, crossings = rows[row, START], rows[by, START], free, ZERO
    left_end, right_end = left + rows[row, LENGTH], right + rows[by, LENGTH]
    while left < left_end or right < right_end:
        has_left = left < left_end and (
            right == right_end or entries[left, WORD] <= entries[right, WORD]
        )
        has_right = right < right_end and (
            left == left_end or entries[right, WORD] <= entries[left, WORD]
        )
        word, x, z = ZERO, ZERO, ZERO
        if has_left:
            word, x, z = entries[left, WORD], entries[left, X], entries[left, Z]
            left += 1
        if has_right:
            crossings ^= z & entries[right, X]
            word, x, z = entries[right, WORD], x ^ entries[right, X], z ^ entries[right, Z]
            right += 1
        entries[end, WORD], entries[end, X], entries[end, Z] = word, x, z
        end += (x | z) != ZERO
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
def renew(tableau: Tableau, wire: int, fresh: int) -> None:
    """Let a wire stand from now on for the wire `fresh`, which nothing has touched."""
    rows, entries, bit = tableau.rows, tableau.entries, ONE << np.uint64(fresh & 63)
    for part in range(2):
        row = 2 * wire + part
        start, rows[row, LENGTH], rows[row, POWER] = rows[row, START], 1, 0
        entries[start, WORD], entries[start, X + part], entries[start, Z - part] = (
            fresh >> 6,
            bit,
            ZERO,
        )
