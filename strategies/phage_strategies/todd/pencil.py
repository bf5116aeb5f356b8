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
    kernel,
    lean_subkernel,
    lowest_bit,
    popcount,
    widened,
)
from phage_strategies.todd.linear import eliminate, list_ones
from phage_strategies.todd.moments import Moments, failing_probe
from phage_strategies.todd.points import Points, find, random_words

_LANES = 64
"""Rank tests run side by side in vector registers, this many at a time."""
_ROWS_PER_WORD = 48
"""So that one test in 2^16 finds a dependency by chance. Those are weeded out later."""
_MOST_SETS = 8
_CACHED_WORDS = 1 << 21
"""A larger table does not fit the processor's cache, and reading it counts as more work."""


class Hits(NamedTuple):
    pairs: Array
    spans: Array
    """For each pair, the range of rows of `sets` that can be shifted by its difference."""
    sets: Array
    tries: int
    work: int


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
    cursor, setup = np.zeros(4, np.int64), table.size
    while cursor[0] < len(columns):
        found = _test_pairs(
            coordinates, columns, table, points.keys, points.slots, batch,
            cursor, untested, lanes, lists, work, owners, suspects,
        )  # fmt: skip
        spans = np.empty((found, 2), np.int64)
        sets = bits.zero_rows(found * (_MOST_SETS + 2) + 1, count)
        _solve(
            coordinates, columns, table, points.keys, points.slots, moments.pivots, moments.holders,
            moments.null_sets[:2], suspects[:found], lists, work, owners, marks, spans, sets,
        )  # fmt: skip
        real = spans[:, 1] > spans[:, 0]
        cost = setup + int(cursor[3]) + found * 30 * count
        yield Hits(suspects[:found][real, :2].copy(), spans[real], sets, int(cursor[2]), cost)
        setup = 0


def _fingerprints(
    coordinates: Array, moments: Moments, width: int, words: int, rng: np.random.Generator
) -> Array:
    """F(p∧q), with shape (words, points, points)."""
    count = len(coordinates)
    table = np.empty((words, count, count), np.uint64)
    for word in range(words):
        form = random_words(rng, width * width).reshape(width, width)
        scratch = np.empty(width, np.int64), np.zeros(count, np.uint64)
        _vanish_on_squares(coordinates, moments.pivots, moments.holders, form, *scratch)
        table[word] = bits.selected_sums(coordinates, bits.selected_sums(coordinates, form).T)
    return table


@kernel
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
        for first in range(list_ones(coordinates, point, ones)):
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
def _release(owners: Array) -> None:
    for pivot in range(len(owners)):
        owners[pivot] = -1


@lean_subkernel
def _independent(coordinates: Array, lists: Array, size: int, work: Array, owners: Array) -> int:
    """Write a basis among the points of lists[0] to lists[1], and return its size."""
    rank = 0
    _release(owners)
    for index in range(size):
        for word in range(coordinates.shape[1]):
            work[rank, word] = coordinates[lists[0, index], word]
        if eliminate(work, rank, 0, coordinates.shape[1], owners) >= 0:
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
        if find(keys, slots, keys[point] ^ z) >= 0:
            nullity -= 1
            if point < p or nullity == 0:
                return False
    return True


@kernel
def _test_pairs(
    coordinates: Array,
    columns: Array,
    table: Array,
    keys: Array,
    slots: Array,
    batch: int,
    cursor: Array,
    untested: Array,
    lanes: Array,
    lists: Array,
    work: Array,
    owners: Array,
    suspects: Array,
) -> int:
    """List suspects as (p, q, column). The cursor holds the column, the place in it, tries, work.

    `lists` holds the column's points, a basis among them, and each lane's p and q.
    """
    found, tries, spent, room = 0, 0, 0, len(suspects) - len(keys) - _LANES
    lookup = 3 if table.size < _CACHED_WORDS else 100
    while cursor[0] < len(columns) and spent < batch and found <= room:
        column, filled = cursor[0], 0
        size = list_ones(columns, column, lists[0])
        rank = _independent(coordinates, lists, size, work, owners)
        index, word, going = cursor[1], 0, True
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
        cursor[0], cursor[1] = (column + 1, 0) if index == size else (column, index)
    cursor[2], cursor[3] = tries, spent
    return found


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


@kernel
def _solve(
    coordinates: Array,
    columns: Array,
    table: Array,
    keys: Array,
    slots: Array,
    pivots: Array,
    holders: Array,
    null_sets: Array,
    suspects: Array,
    lists: Array,
    work: Array,
    owners: Array,
    marks: Array,
    spans: Array,
    sets: Array,
) -> None:
    """Write each suspect's sets, and the null sets after them. A row of `work` is F(z∧e), then e.

    The points of the pairs go in first, so that the sets that only swap pairs are left out.
    """
    prints, used, members, others = len(table), 0, lists[0], lists[1]
    for hit in range(len(suspects)):
        p, q = suspects[hit, 0], suspects[hit, 1]
        z, row, start = keys[p] ^ keys[q], 0, used
        size = list_ones(columns, suspects[hit, 2], members)
        _release(owners)
        for step in range(2 * size):
            r = members[step % size]
            if step < size and find(keys, slots, keys[r] ^ z) < 0:
                continue
            for word in range(prints):
                work[row, word] = table[word, p, r] ^ table[word, q, r] ^ table[word, p, q]
            for word in range(coordinates.shape[1]):
                work[row, prints + word] = coordinates[r, word]
            pivot = eliminate(work, row, 0, work.shape[1], owners)
            if step >= size and pivot >= 64 * prints and used < start + _MOST_SETS:
                _write_set(coordinates, pivots, holders, suspects, hit, work, row, sets, used)
                count = list_ones(sets, used, others)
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
