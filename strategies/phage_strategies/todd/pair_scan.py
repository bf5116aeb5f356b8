"""TODD's candidates: the differences z = p + q for which a set has the moment z∧e, for some e.

Here z∧e stands for z⊗e + e⊗z, plus z⊗z if e is a sum of an odd number of points. A fingerprint F
is a random linear map on moments that is zero on every p⊗p, so a set with that moment exists just
when F(z∧e) = 0. For a point r, F(z∧r) = F(p∧r) + F(q∧r) + F(p∧q), read from one table.

If a coordinate is 1 at p and 0 at q, then e is in the span of the points where it is 1. So each
pair costs a rank test on as many words as the lightest such coordinate has points.
"""

from __future__ import annotations

from collections.abc import Iterator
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
    widened,
)
from phage_strategies.todd.moments import Moments
from phage_strategies.todd.pair_sets import MOST_SETS, Scanned, Scratch, release, solve
from phage_strategies.todd.points import Points

_LANES = 64
"""Rank tests run side by side in vector registers, this many at a time."""
_ROWS_PER_WORD = 48
"""So that one test in 2^16 finds a dependency by chance. Those are weeded out later."""
_CACHED_WORDS = 1 << 21
"""A larger table does not fit the processor's cache, and reading it counts as more work."""


class Hits(NamedTuple):
    pairs: Array
    spans: Array
    """For each pair, the range of rows of `sets` that can be shifted by its difference."""
    sets: Array
    tries: int
    work: int


class _Cursor(NamedTuple):
    """Where a batch of tests has stopped, and what it did."""

    column: int = 0
    place: int = 0
    suspects: int = 0
    tries: int = 0
    work: int = 0


def can_scan(points: Points) -> bool:
    """Whether the table of fingerprints is sure to fit in 512 MB."""
    return len(points) ** 2 * -(-(points.wires + 1) // _ROWS_PER_WORD) <= 1 << 26


def scan(
    points: Points, coordinates: Array, moments: Moments, batch: int, rng: np.random.Generator
) -> Iterator[Hits]:
    """Test all pairs, cheapest first, and yield the hits after every `batch` units of work."""
    count, width = len(coordinates), int(moments.pivots.max()) + 1
    columns = bits.transpose(coordinates, width)
    weights = bits.weights(columns)
    columns = columns[weights.argsort(kind="stable")]
    most = min(int(weights.max()), width)
    table = _fingerprints(coordinates, moments, width, -(-most // _ROWS_PER_WORD), rng)
    untested = np.full((count, columns.shape[1]), ~ZERO)
    untested[:, -1] >>= np.uint64(-count % 64)
    lanes = np.empty((most + 2) * len(table) * _LANES + 2 * _LANES, np.uint64)
    work = np.empty((most + count + 2, len(table) + coordinates.shape[1]), np.uint64)
    lists, suspects = (
        np.empty((4, max(count, _LANES)), np.int64),
        np.empty((4 * count + _LANES, 3), np.int64),
    )
    owners, marks = np.full(64 * work.shape[1], -1), np.empty(count, np.uint64)
    scanned = Scanned(coordinates, columns, table, points.keys, points.slots)
    scratch = Scratch(lists, work, owners, marks, lanes)
    cursor, setup, moments = (
        _Cursor(),
        table.size,
        moments._replace(null_sets=moments.null_sets[:2]),
    )
    while cursor.column < len(columns):
        cursor = _Cursor(*_test_pairs(scanned, scratch, cursor, batch, untested, suspects))
        found = suspects[: cursor.suspects]
        spans = np.empty((len(found), 2), np.int64)
        sets = bits.zero_rows(len(found) * (MOST_SETS + 2) + 1, count)
        solve(scanned, moments, scratch, found, spans, sets)
        real = spans[:, 1] > spans[:, 0]
        cost = setup + cursor.work + len(found) * 30 * count
        yield Hits(found[real, :2].copy(), spans[real], sets, cursor.tries, cost)
        setup = 0


def _fingerprints(
    coordinates: Array, moments: Moments, width: int, words: int, rng: np.random.Generator
) -> Array:
    """F(p∧q), with shape (words, points, points)."""
    count = len(coordinates)
    table = np.empty((words, count, count), np.uint64)
    for word in range(words):
        form = rng.bit_generator.random_raw(width * width).reshape(width, width)
        scratch = np.empty(width, np.int64), np.zeros(count, np.uint64)
        _vanish_on_squares(coordinates, moments.pivots, moments.holders, form, *scratch)
        table[word] = bits.selected_sums(coordinates, bits.selected_sums(coordinates, form).T)
    return table


@lean_kernel
def _vanish_on_squares(
    coordinates: Array, pivots: Array, holders: Array, form: Array, ones: Array, errors: Array
) -> None:
    """Make a random form alternating, and correct it at the pivots so that F(p⊗p) = 0."""
    for a in range(len(form)):
        form[a, a] = ZERO
        for b in range(a):
            form[b, a] = form[a, b]
    for point in range(len(coordinates)):
        value = ZERO
        for first in range(bits.list_ones(coordinates, point, ones)):
            for second in range(first):
                value ^= form[np.uint64(ones[first]), np.uint64(ones[second])]
        for index in range(holders.shape[1] if value else 0):
            held = holders[point, index]
            while held:
                errors[np.uint64(64 * index + lowest_bit(held))] ^= value
                held &= held - ONE
    for j in range(len(pivots)):
        a, b = pivots[j, 0], pivots[j, 1]
        if a != b:
            form[a, b] ^= errors[j]
            form[b, a] ^= errors[j]


@lean_subkernel
def _independent(coordinates: Array, lists: Array, size: int, work: Array, owners: Array) -> int:
    """Write a basis among the points of lists[0] to lists[1], and return its size."""
    rank = 0
    release(owners)
    for index in range(size):
        for word in range(coordinates.shape[1]):
            work[rank, word] = coordinates[lists[0, index], word]
        if bits.eliminate(work, rank, 0, coordinates.shape[1], owners) >= 0:
            lists[1, rank] = lists[0, index]
            rank += 1
    return rank


@lean_subkernel
def _nullities(table: Array, lists: Array, rank: int, filled: int, lanes: Array) -> None:
    """For each lane's pair, the number of dependencies among F(z∧r) for r in the basis.

    `lanes` holds those numbers, then the pivots of the row at hand, then the rows word by word.
    """
    words, size = (rank + _ROWS_PER_WORD - 1) // _ROWS_PER_WORD, np.uint64(_LANES)
    stride, used = np.uint64(rank) * size, np.uint64(filled)
    for word in range(words):
        for lane in range(used):
            p, q = np.uint64(lists[2, lane]), np.uint64(lists[3, lane])
            both, at = table[word, p, q], np.uint64(2) * size + np.uint64(word) * stride + lane
            for row in range(rank):
                r = np.uint64(lists[1, row])
                lanes[at] = table[word, p, r] ^ table[word, q, r] ^ both
                at += size
    for lane in range(used):
        lanes[lane] = ZERO
    for row in range(rank):
        lead = row // _ROWS_PER_WORD
        pivot_at = np.uint64((2 + lead * rank + row) * _LANES)
        for lane in range(used):
            value = lanes[pivot_at + lane]
            lanes[lane] += np.uint64(value == ZERO)
            lanes[size + lane] = value & (ZERO - value)
        at = pivot_at
        for _ in range(row + 1, rank):
            at += size
            for word in range(1, words - lead):
                offset = np.uint64(word) * stride
                for lane in range(used):
                    source = lanes[pivot_at + offset + lane]
                    lanes[at + offset + lane] ^= (
                        source if lanes[at + lane] & lanes[size + lane] else ZERO
                    )
            for lane in range(used):
                value, source = lanes[at + lane], lanes[pivot_at + lane]
                lanes[at + lane] = value ^ source if value & lanes[size + lane] else value


@lean_subkernel
def _is_suspect(
    keys: Array, slots: Array, lists: Array, size: int, lane: int, nullity: int
) -> bool:
    """Whether the pairs with this difference, one dependency each, leave any unexplained.

    Only the first of those pairs is a suspect.
    """
    p = lists[2, lane]
    z = keys[p] ^ keys[lists[3, lane]]
    for index in range(size):
        point = lists[0, index]
        if bits.find(keys, slots, keys[point] ^ z) >= 0:
            nullity -= 1
            if point < p or nullity == 0:
                return False
    return True


@lean_kernel
def _test_pairs(
    scanned: Scanned, scratch: Scratch, start: _Cursor, batch: int, untested: Array, suspects: Array
) -> tuple[int, int, int, int, int]:
    """List suspects as (p, q, column), from `start` on. Returns the next cursor's fields."""
    coordinates, columns, table, keys, slots = scanned
    lists, work, owners, _, lanes = scratch
    column, place = start.column, start.place
    found, tries, spent, room = 0, 0, 0, len(suspects) - len(keys) - _LANES
    lookup = 3 if table.size < _CACHED_WORDS else 100
    while column < len(columns) and spent < batch and found <= room:
        filled = 0
        size = bits.list_ones(columns, column, lists[0])
        rank = _independent(coordinates, lists, size, work, owners)
        index, word, going = place, 0, True
        while going:
            going = index < size and (word > 0 or (spent < batch and found <= room))
            if going:
                p = lists[0, index]
                partners = untested[p, word] & ~columns[column, word]
                while partners and filled < _LANES:
                    q = 64 * word + lowest_bit(partners)
                    untested[p, word] ^= bit_mask(q)
                    untested[q, p >> 6] ^= bit_mask(p)
                    lists[2, filled], lists[3, filled] = p, q
                    partners &= partners - ONE
                    filled += 1
                if partners == ZERO:
                    word += 1
                    if word == columns.shape[1]:
                        index, word = index + 1, 0
            if filled == _LANES or (filled and not going):
                _nullities(table, lists, rank, filled, lanes)
                for lane in range(filled):
                    nullity = widened(lanes[lane])
                    if nullity > 1 and _is_suspect(keys, slots, lists, size, lane, nullity):
                        suspects[found, 0], suspects[found, 1] = lists[2, lane], lists[3, lane]
                        suspects[found, 2] = column
                        found += 1
                words = (rank + _ROWS_PER_WORD - 1) // _ROWS_PER_WORD
                spent += 200 + filled * rank * words * (lookup + rank // 8)
                tries, filled = tries + filled, 0
        column, place = (column + 1, 0) if index == size else (column, index)
    return column, place, found, tries, spent
