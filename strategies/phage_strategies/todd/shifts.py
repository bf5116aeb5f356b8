"""Shifts: adding a difference z to a set Y of points, so that pairs p, p + z cancel."""

from __future__ import annotations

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
    random_word,
)
from phage_strategies.todd.linear import add_words, eliminate
from phage_strategies.todd.points import Points, Shift, find, random_words


def best_shifts(
    points: Points, pairs: Array, spans: Array, sets: Array, spread: bool, rng: np.random.Generator
) -> tuple[list[Shift], int]:
    """For each pair's difference, a shift by a combination of the sets in the pair's span of rows.

    With `spread`, that combination is a random one among those that cancel the same points.
    """
    count, words = len(points.keys), sets.shape[1]
    gains, moved = np.empty(len(pairs), np.int64), bits.zero_rows(len(pairs), count)
    work = np.empty((_MOST_PAIRS + 3, words + _MOST_PAIRS // 64 + 1), np.uint64)
    scratch = np.empty(64 * work.shape[1], np.int64), np.empty(count, np.int64)
    random = random_words(rng, 1)
    index = points.keys, points.slots, points.origin
    _choose_sets(*index, pairs, spans, sets, spread, random, gains, moved, work, *scratch)
    rows = zip(gains.tolist(), pairs.tolist(), moved[:, None], strict=True)
    shifts = [Shift(gain, first, second, row) for gain, (first, second), row in rows]
    return shifts, len(pairs) * (2000 + 8 * count) + 3 * words * int(np.diff(spans).sum())


_MOST_PAIRS = 511
"""No more pairs than this are weighed in choosing a set. Further ones cancel by luck."""


@lean_subkernel
def _number_pairs(
    keys: Array, slots: Array, origin: int, z: np.uint64, start: int, numbers: Array, work: Array
) -> int:
    """Number the pairs p, p + z, the origin's last, and mark their points in the last row."""
    count, point, last = 0, start, work.shape[0] - 1
    for word in range(work.shape[1]):
        work[last, word] = ZERO
    for _ in range(len(keys)):
        point = point + 1 if point + 1 < len(keys) else 0
        other = find(keys, slots, keys[point] ^ z)
        if other > point and point != origin and other != origin and count < _MOST_PAIRS:
            numbers[point] = numbers[other] = count
            work[last, point >> 6] |= bit_mask(point)
            work[last, other >> 6] |= bit_mask(other)
            count += 1
    other = find(keys, slots, keys[origin] ^ z)
    other = origin if other < 0 else other
    numbers[origin] = numbers[other] = count
    work[last, origin >> 6] |= bit_mask(origin)
    work[last, other >> 6] |= bit_mask(other)
    return count


@kernel
def _choose_sets(
    keys: Array,
    slots: Array,
    origin: int,
    pairs: Array,
    spans: Array,
    sets: Array,
    spread: bool,
    random: Array,
    gains: Array,
    moved: Array,
    work: Array,
    owners: Array,
    numbers: Array,
) -> None:
    """A row of `work` is a set, then a bit for each pair that it splits. Row 0 is the choice.

    Splitting a pair gains 2, or 1 if the origin is in it. Moving an unpaired origin loses 1.
    """
    words, last = sets.shape[1], work.shape[0] - 1
    for choice in range(len(pairs)):
        z = keys[pairs[choice, 0]] ^ keys[pairs[choice, 1]]
        start = np.int64(random_word(random) % np.uint64(len(keys)))
        count = _number_pairs(keys, slots, origin, z, start, numbers, work)
        stop, row, coins = words + (count >> 6) + 1, 1, ONE
        for pair in range(count + 1):
            owners[64 * words + pair] = -1
        for word in range(stop):
            work[0, word] = ZERO
        lone = find(keys, slots, keys[origin] ^ z) < 0
        work[0, stop - 1] = bit_mask(count) if lone else ZERO
        for source in range(spans[choice, 0], spans[choice, 1]):
            touched = ZERO
            for word in range(words):
                touched |= sets[source, word] & work[last, word]
            if touched == ZERO and not spread:
                continue
            for word in range(words, stop):
                work[row, word] = ZERO
            for word in range(words):
                work[row, word] = sets[source, word]
                paired = sets[source, word] & work[last, word]
                while paired:
                    pair = numbers[64 * word + lowest_bit(paired)]
                    work[row, words + (pair >> 6)] ^= bit_mask(pair)
                    paired &= paired - ONE
            if eliminate(work, row, words, stop, owners) >= 0:
                row += 1
            elif spread:
                if coins & ONE:
                    add_words(work, 0, work, row, 0, words)
                coins = random_word(random)
        for pair in range(count + 1):
            owner = owners[64 * words + pair]
            if owner >= 0 and not work[0, words + (pair >> 6)] & bit_mask(pair):
                add_words(work, 0, work, owner, 0, stop)
        for owner in range(1, row):
            change = 0
            for word in range(words, stop):
                change += popcount(work[0, word] ^ work[owner, word]) - popcount(work[0, word])
            if change > 0:
                add_words(work, 0, work, owner, 0, stop)
        gain = -int(lone) - popcount(work[0, stop - 1] & bit_mask(count))
        for word in range(words, stop):
            gain += 2 * popcount(work[0, word])
        gains[choice] = gain
        for word in range(words):
            moved[choice, word] = work[0, word]
