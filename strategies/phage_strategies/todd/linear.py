"""Linear algebra over GF(2) on packed rows."""

from __future__ import annotations

import numpy as np

from phage.plugin import (
    ONE,
    Array,
    bit_mask,
    bits,
    lean_kernel,
    lean_subkernel,
    lowest_bit,
    widened,
)


def rebase(rows: Array) -> tuple[Array, Array]:
    """The indices of the first basis among the rows, and each row's coordinates in that basis."""
    count, words = rows.shape
    tags = bits.word_count(min(count, 64 * words))
    work = np.zeros((count, tags + words), np.uint64)
    work[:, tags:] = rows
    basis = np.empty(count, np.int64)
    coordinates = np.zeros((count, tags), np.uint64)
    rank = _rebase(work, np.full(64 * (tags + words), -1), basis, coordinates)
    return basis[:rank], np.ascontiguousarray(coordinates[:, : bits.word_count(rank)])


@lean_subkernel
def add_words(target: Array, row: int, source: Array, other: int, start: int, stop: int) -> None:
    """target[row, start:stop] ^= source[other, start:stop]"""
    for word in range(np.uint64(start), np.uint64(stop)):
        target[np.uint64(row), word] ^= source[np.uint64(other), word]


@lean_subkernel
def eliminate(work: Array, row: int, start: int, stop: int, owners: Array) -> int:
    """Reduce words start:stop of a row by the rows that own pivots; earlier words ride along.

    Returns the pivot that the row now owns, or -1 if those words became zero.
    """
    for index in range(np.uint64(start), np.uint64(stop)):
        while work[np.uint64(row), index]:
            pivot = np.uint64(64) * index + np.uint64(lowest_bit(work[np.uint64(row), index]))
            owner = owners[pivot]
            if owner < 0:
                owners[pivot] = row
                return widened(pivot)
            for word in range(np.uint64(stop)):
                work[np.uint64(row), word] ^= work[np.uint64(owner), word]
    return -1


@lean_subkernel
def list_ones(rows: Array, row: int, positions: Array) -> int:
    """Write the positions of a row's ones, and return how many they are."""
    count = 0
    for index in range(rows.shape[1]):
        word = rows[row, index]
        while word:
            positions[np.uint64(count)] = 64 * index + lowest_bit(word)
            count += 1
            word &= word - ONE
    return count


@lean_kernel
def _rebase(work: Array, owners: Array, basis: Array, coordinates: Array) -> int:
    """Each row of `work` starts with a tag: the basis rows that have been added to it."""
    rank, tags = 0, coordinates.shape[1]
    for row in range(work.shape[0]):
        if eliminate(work, row, tags, work.shape[1], owners) >= 0:
            work[row, rank >> 6] ^= bit_mask(rank)
            coordinates[row, rank >> 6] = bit_mask(rank)
            basis[rank] = row
            rank += 1
        else:
            for word in range(tags):
                coordinates[row, word] = work[row, word]
    return rank
