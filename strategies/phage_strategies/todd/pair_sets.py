"""For the pairs that `pair_scan` suspects, the sets that can be shifted by their difference."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import (
    ONE,
    ZERO,
    Array,
    bits,
    lean_kernel,
    lean_subkernel,
    popcount,
)
from phage_strategies.todd.moments import Moments, failing_probe

MOST_SETS = 8


class Scanned(NamedTuple):
    """What a scan reads."""

    coordinates: Array
    columns: Array
    """The coordinates by column, lightest first."""
    table: Array
    """F(p∧q), with shape (words, points, points)."""
    keys: Array
    slots: Array


class Scratch(NamedTuple):
    lists: Array
    """A column's points, a basis among them, and each lane's p and q."""
    work: Array
    owners: Array
    """The row of `work` that has each pivot."""
    marks: Array
    lanes: Array


@lean_subkernel
def release(owners: Array) -> None:
    for pivot in range(len(owners)):
        owners[pivot] = -1


@lean_subkernel
def _write_set(
    coordinates: Array,
    pivots: Array,
    holders: Array,
    suspects: Array,
    hit: int,
    work: Array,
    row: int,
    sets: Array,
    target: int,
) -> None:
    """The set whose moment agrees with z∧e at all pivots, where e ends the given row of `work`."""
    p, q, start = suspects[hit, 0], suspects[hit, 1], work.shape[1] - coordinates.shape[1]
    odd, spare = 0, len(sets) - 1
    for word in range(start, work.shape[1]):
        odd += popcount(work[row, word])
    for word in range(sets.shape[1]):
        sets[spare, word] = sets[target, word] = ZERO
    for j in range(len(pivots)):
        a, b = np.uint64(pivots[j, 0]), np.uint64(pivots[j, 1])
        if pivots[j, 0] >= 0:
            word_a, word_b, last = a >> np.uint64(6), b >> np.uint64(6), np.uint64(63)
            z_a = (coordinates[p, word_a] ^ coordinates[q, word_a]) >> (a & last)
            z_b = (coordinates[p, word_b] ^ coordinates[q, word_b]) >> (b & last)
            e_a = work[row, np.uint64(start) + word_a] >> (a & last)
            e_b = work[row, np.uint64(start) + word_b] >> (b & last)
            entry = (z_a & e_b) ^ (z_b & e_a) ^ (z_a & z_b & np.uint64(odd))
            sets[spare, j >> 6] |= (entry & ONE) << np.uint64(j & 63)
    for point in range(len(holders)):
        shared = ZERO
        for word in range(sets.shape[1]):
            shared ^= holders[point, word] & sets[spare, word]
        sets[target, point >> 6] |= np.uint64(popcount(shared) & 1) << np.uint64(point & 63)


@lean_kernel
def solve(
    scanned: Scanned, moments: Moments, scratch: Scratch, suspects: Array, spans: Array, sets: Array
) -> None:
    """Write each suspect's sets, and the null sets after them. A row of `work` is F(z∧e), then e.

    The points of the pairs go in first, so that the sets that only swap pairs are left out.
    """
    coordinates, columns, table, keys, slots = scanned
    lists, work, owners, marks, _ = scratch
    null_sets, pivots, holders, _ = moments
    prints, used, members, others = len(table), 0, lists[0], lists[1]
    for hit in range(len(suspects)):
        p, q = suspects[hit, 0], suspects[hit, 1]
        z, row, start = keys[p] ^ keys[q], 0, used
        size = bits.list_ones(columns, suspects[hit, 2], members)
        release(owners)
        for step in range(2 * size):
            r = members[step % size]
            if step < size and bits.find(keys, slots, keys[r] ^ z) < 0:
                continue
            for word in range(prints):
                work[row, word] = table[word, p, r] ^ table[word, q, r] ^ table[word, p, q]
            for word in range(coordinates.shape[1]):
                work[row, prints + word] = coordinates[r, word]
            pivot = bits.eliminate(work, row, 0, work.shape[1], owners)
            if step >= size and pivot >= 64 * prints and used < start + MOST_SETS:
                _write_set(coordinates, pivots, holders, suspects, hit, work, row, sets, used)
                count = bits.list_ones(sets, used, others)
                for index in range(count):
                    key = keys[others[index]]
                    marks[index] = key ^ z if key & z & (ZERO - z) else key
                used += failing_probe(marks, count) == ZERO
            row += pivot >= 0
        for null in range(len(null_sets) if used > start else 0):
            for word in range(sets.shape[1]):
                sets[used, word] = null_sets[null, word]
            used += 1
        spans[hit, 0], spans[hit, 1] = start, used
