"""Bit matrices packed into 64-bit words: bit j of a row is bit j % 64 of its word j // 64."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from phage.kernels import (
    ONE,
    ZERO,
    Array,
    bit_mask,
    flip_bit,
    lean_kernel,
    lean_subkernel,
    lowest_bit,
    row_hash,
    rows_equal,
    widened,
    xor_row,
)

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
"""2^64 over the golden ratio. Multiplying by it spreads words that have few ones."""


def word_count(bits: int) -> int:
    return max(1, (bits + 63) // 64)


def zero_rows(rows: int, bits: int) -> Array:
    return np.zeros((rows, word_count(bits)), np.uint64)


def unit_rows(bits: int) -> Array:
    """The identity matrix."""
    rows, index = zero_rows(bits, bits), np.arange(bits)
    rows[index, index >> 6] = ONE << (index & 63).astype(np.uint64)
    return rows


def pack(matrix: Array) -> Array:
    """Packed rows from a matrix of zeros and ones."""
    rows = zero_rows(*matrix.shape)
    octets = np.packbits(matrix, axis=1, bitorder="little")
    rows.view(np.uint8)[:, : octets.shape[1]] = octets
    return rows


def unpack(rows: Array, bits: int) -> Array:
    """A uint8 matrix of zeros and ones from packed rows."""
    octets = np.ascontiguousarray(rows).view(np.uint8)
    return np.unpackbits(octets, axis=-1, count=bits, bitorder="little")


def bits_at(rows: Array, positions: Array) -> Array:
    """Those columns of the rows, as uint8."""
    found: Array = rows[..., positions >> 6] >> (positions & 63).astype(np.uint64) & ONE
    return found.astype(np.uint8)


def from_ints(masks: Iterable[int], bits: int) -> Array:
    """Packed rows from Python integers."""
    words = word_count(bits)
    octets = bytearray().join(mask.to_bytes(8 * words, "little") for mask in masks)
    return np.frombuffer(octets, np.uint64).reshape(-1, words)


def to_ints(rows: Array) -> list[int]:
    """Python integers from packed rows."""
    octets, size = rows.tobytes(), 8 * rows.shape[-1]
    return [int.from_bytes(octets[at : at + size], "little") for at in range(0, len(octets), size)]


def weights(rows: Array) -> Array:
    """The number of ones in each row."""
    counts: Array = np.bitwise_count(rows).sum(axis=-1, dtype=np.int64)
    return counts


def transpose(rows: Array, bits: int) -> Array:
    """One packed row for each of the `bits` columns."""
    columns = zero_rows(bits, len(rows))
    _scatter(np.ascontiguousarray(rows), columns)
    return columns


def selected_sums(masks: Array, rows: Array) -> Array:
    """For each packed mask, the sum of the rows that it selects: a product of bit matrices."""
    sums = np.zeros((len(masks), rows.shape[1]), np.uint64)
    _add_selected(np.ascontiguousarray(masks), np.ascontiguousarray(rows), sums)
    return sums


def first_occurrences(rows: Array) -> Array:
    """For each row, the index of the first row that equals it."""
    first = np.empty(len(rows), np.int64)
    slots = np.full(2 << len(rows).bit_length(), -1, np.int32)
    _find_first(np.ascontiguousarray(rows), slots, first)
    return first


def odd_rows(rows: Array) -> Array:
    """The non-zero rows that occur an odd number of times, in order of first occurrence."""
    odd = np.bincount(first_occurrences(rows), minlength=len(rows)) & 1
    survivors: Array = rows[(odd == 1) & rows.any(axis=1)]
    return survivors


def rebase(rows: Array) -> tuple[Array, Array]:
    """The indices of the first basis among the rows, and each row's coordinates in that basis."""
    count, words = rows.shape
    tags = word_count(min(count, 64 * words))
    work = np.zeros((count, tags + words), np.uint64)
    work[:, tags:] = rows
    basis = np.empty(count, np.int64)
    coordinates = np.zeros((count, tags), np.uint64)
    rank = _rebase(work, np.full(64 * (tags + words), -1), basis, coordinates)
    return basis[:rank], np.ascontiguousarray(coordinates[:, : word_count(rank)])


def reduced_echelon(rows: Array) -> Array:
    """The reduced row echelon form of independent packed rows, in place."""
    for index, row in enumerate(rows):
        word = row.nonzero()[0][0]
        lowest = int(row[word]) & -int(row[word])
        others = (rows[:, word] & np.uint64(lowest)).nonzero()[0]
        rows[others[others != index]] ^= row
    return rows


def slots_of(keys: Array) -> Array:
    """A hash table in which `find` looks up these distinct words. Zeros are left out."""
    slots = np.full(4 << len(keys).bit_length(), -1, np.int32)
    _enter_all(keys, slots)
    return slots


@lean_subkernel
def find(keys: Array, slots: Array, key: np.uint64) -> int:
    """Where the key is among the keys, or -1."""
    return widened(slots[_slot(keys, slots, key)])


@lean_subkernel
def _slot(keys: Array, slots: Array, key: np.uint64) -> np.uint64:
    mask, half = np.uint64(len(slots) - 1), np.uint64(32)
    slot = (key ^ key >> half) * _GOLDEN >> half & mask
    while slots[slot] >= 0 and keys[np.uint64(slots[slot])] != key:
        slot = (slot + ONE) & mask
    return slot


@lean_kernel
def _enter_all(keys: Array, slots: Array) -> None:
    for place in range(len(keys)):
        if keys[place]:
            slots[_slot(keys, slots, keys[place])] = place


@lean_subkernel
def image(mask: np.uint64, basis: Array) -> np.uint64:
    """The sum of the words of `basis` that the mask selects."""
    total = ZERO
    while mask:
        total ^= basis[lowest_bit(mask)]
        mask &= mask - ONE
    return total


@lean_subkernel
def residue(word: np.uint64, echelon: Array, rank: int) -> np.uint64:
    """Zero just if the word is in the span of echelon[:rank], which were residues in their turn."""
    for index in range(rank):
        word = min(word, word ^ echelon[index])
    return word


@lean_kernel
def _scatter(rows: Array, columns: Array) -> None:
    for row in range(rows.shape[0]):
        for index in range(rows.shape[1]):
            word = rows[row, index]
            while word:
                flip_bit(columns, 64 * index + lowest_bit(word), row)
                word &= word - ONE


@lean_kernel
def _add_selected(masks: Array, rows: Array, sums: Array) -> None:
    for row in range(masks.shape[0]):
        for index in range(masks.shape[1]):
            word = masks[row, index]
            while word:
                xor_row(sums, row, rows, 64 * index + lowest_bit(word))
                word &= word - ONE


@lean_subkernel
def find_slot(slots: Array, table: Array, rows: Array, row: int) -> int:
    """Probe an open hash table of indices into `table` for rows[row]. Empty slots hold -1."""
    mask = len(slots) - 1
    slot = int(np.int64(row_hash(rows, row) >> ONE)) & mask
    while slots[slot] >= 0 and not rows_equal(table, slots[slot], rows, row):
        slot = (slot + 1) & mask
    return slot


@lean_kernel
def _find_first(rows: Array, slots: Array, first: Array) -> None:
    for row in range(rows.shape[0]):
        slot = find_slot(slots, rows, rows, row)
        if slots[slot] < 0:
            slots[slot] = row
        first[row] = slots[slot]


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
