"""The second moments Q(Y) = Σ p⊗p of sets Y of points, and the null sets, whose moment is zero."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.plugin import (
    ONE,
    ZERO,
    Array,
    bit_mask,
    bits,
    lean_kernel,
    lean_subkernel,
    lowest_bit,
)


class Moments(NamedTuple):
    """Gauss-Jordan elimination of the squares p⊗p. It ends with one set Y_j for each point j.

    Either Y_j is null, or its moment is 1 at pivot j and 0 at all other pivots.
    """

    null_sets: Array
    """A basis of the null sets, as packed rows with a bit for each point."""
    pivots: Array
    """Shape (points, 2): the entry (a, b) of the moment that is pivot j, or (-1, -1)."""
    holders: Array
    """Bit j of row p says whether Y_j holds p. Only a `complete` elimination fills it in."""
    work: int


class _Scratch(NamedTuple):
    sets: Array
    members: Array
    marks: Array


def eliminate_squares(coordinates: Array, keys: Array, complete: bool) -> Moments:
    """`keys` are random linear hashes of the points, which have the given coordinates."""
    count = len(coordinates)
    columns = bits.transpose(coordinates, 64 * coordinates.shape[1])
    holders, null_sets = bits.unit_rows(count), bits.zero_rows(count, count)
    pivots = np.full((count, 2), -1)
    scratch = _Scratch(
        bits.zero_rows(66, count), np.empty(count, np.int64), np.empty(count, np.uint64)
    )
    blank = Moments(null_sets, pivots, holders, 0)
    nullity, work = _eliminate_squares(coordinates, columns, keys, complete, blank, scratch)
    return Moments(null_sets[:nullity], pivots, holders, work)


@lean_subkernel
def failing_probe(keys: Array, count: int) -> np.uint64:
    """Of the 64 functionals x that make up the keys, the mask of one with Qx ≠ 0, or else zero.

    A moment Q that is not zero passes all 64 with a chance of about 2^-62.
    """
    probe = ONE
    while probe:
        image = ZERO
        for index in range(count):
            image ^= keys[index] if keys[index] & probe else ZERO
        if image:
            break
        probe <<= ONE
    return probe


@lean_subkernel
def _first_one_of_sum(
    coordinates: Array, members: Array, count: int, marks: Array, mark: np.uint64
) -> int:
    """The last coordinate that is 1 in the sum of the members whose entry of `marks` has `mark`."""
    for word in range(coordinates.shape[1] - 1, -1, -1):
        total = ZERO
        for index in range(count):
            value = coordinates[np.uint64(members[index]), np.uint64(word)]
            total ^= value if marks[index] & mark else ZERO
        if total:
            return 64 * word + lowest_bit(total)
    return -1


@lean_subkernel
def _load_block(holders: Array, block: int, sets: Array) -> None:
    """Write Y_j for 64 consecutive j as the first rows of `sets`."""
    for row in range(64):
        for word in range(sets.shape[1]):
            sets[row, word] = ZERO
    for point in range(holders.shape[0]):
        held = holders[point, block]
        while held:
            sets[lowest_bit(held), point >> 6] |= bit_mask(point)
            held &= held - ONE


@lean_kernel
def _eliminate_squares(
    coordinates: Array,
    columns: Array,
    keys: Array,
    complete: bool,
    moments: Moments,
    scratch: _Scratch,
) -> tuple[int, int]:
    """Moments are never stored: entry (a, b) of all of them is a sum of rows of `holders`."""
    null_sets, pivots, holders, _ = moments
    sets, members, marks = scratch
    words, nullity, work = holders.shape[1], 0, 0
    for j in range(holders.shape[0]):
        if j & 63 == 0:
            _load_block(holders, j >> 6, sets)
        size = bits.list_ones(sets, j & 63, members)
        for index in range(size):
            marks[index] = keys[np.uint64(members[index])]
        probe = failing_probe(marks, size)
        if probe == ZERO:
            for word in range(words):
                null_sets[nullity, word] = sets[j & 63, word]
            nullity += 1
            work += 300 + 20 * size
            continue
        a = _first_one_of_sum(coordinates, members, size, marks, probe)
        for index in range(size):
            marks[index] = coordinates[np.uint64(members[index]), np.uint64(a >> 6)]
        b = _first_one_of_sum(coordinates, members, size, marks, bit_mask(a))
        pivots[j, 0], pivots[j, 1] = a, b
        start, touched = 0 if complete else j >> 6, size
        for word in range(words):
            sets[64, word] = ZERO
        for index in range(words):
            both = columns[a, index] & columns[b, index]
            while both:
                bits.add_words(sets, 64, holders, 64 * index + lowest_bit(both), start, words)
                both &= both - ONE
                touched += 1
        sets[64, j >> 6] ^= bit_mask(j)
        for index in range(size):
            bits.add_words(holders, members[index], sets, 64, start, words)
        later = sets[64, j >> 6] & ~(bit_mask(j) - ONE)
        while later:
            bits.add_words(sets, lowest_bit(later), sets, j & 63, 0, words)
            later &= later - ONE
        work += 60 + words + touched * (8 + (words - start) // 3)
    return nullity, work
