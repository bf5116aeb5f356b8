"""Given a difference z and the sets that may be shifted by it, choose the set that gains most."""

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
    popcount,
)
from phage_strategies.todd.points import Points, Shift

_MOST_PAIRS = 511
"""No more pairs than this are weighed in choosing a set. Further ones cancel by luck."""
_CHOICE, _PAIRED = 0, 1
"""Rows of `work`: the set chosen so far, and the points of the pairs. Pivot rows follow."""


class _Offers(NamedTuple):
    pairs: Array
    spans: Array
    sets: Array
    gains: Array
    moved: Array
    """The last two are filled in: for each pair, what its best set gains, and that set."""


class _Scratch(NamedTuple):
    work: Array
    owners: Array
    numbers: Array


def best_shifts(points: Points, pairs: Array, spans: Array, sets: Array) -> tuple[list[Shift], int]:
    """For each pair's difference, a shift of a sum of the rows of `sets` in the pair's span.

    It splits many pairs with few points, as small shifts spoil fewer of those that could follow.
    Also the work that this took.
    """
    count, words = len(points.keys), sets.shape[1]
    gains, moved = np.empty(len(pairs), np.int64), bits.zero_rows(len(pairs), count)
    work = np.empty((_MOST_PAIRS + 4, words + _MOST_PAIRS // 64 + 1), np.uint64)
    scratch = _Scratch(work, np.empty(64 * work.shape[1], np.int64), np.empty(count, np.int64))
    _choose(
        points.keys, points.slots, points.origin, _Offers(pairs, spans, sets, gains, moved), scratch
    )
    shifts = list(map(Shift, gains.tolist(), *pairs.T.tolist(), moved[:, None]))
    sources = int((spans[:, 1] - spans[:, 0]).sum())
    return shifts, len(pairs) * (1500 + 8 * count) + sources * (50 + 6 * words)


@lean_subkernel
def _number_pairs(
    keys: Array, slots: Array, origin: int, z: np.uint64, numbers: Array, work: Array
) -> int:
    """Number and mark the pairs p, p + z. The origin's comes last; its number is returned."""
    count = 0
    for word in range(work.shape[1]):
        work[_CHOICE, word] = work[_PAIRED, word] = ZERO
    for point in range(len(keys)):
        other = bits.find(keys, slots, keys[point] ^ z)
        if other > point and origin not in (point, other) and count < _MOST_PAIRS:
            numbers[point] = numbers[other] = count
            work[_PAIRED, point >> 6] |= bit_mask(point)
            work[_PAIRED, other >> 6] |= bit_mask(other)
            count += 1
    return count


@lean_subkernel
def _load(sets: Array, source: int, numbers: Array, work: Array, row: int, stop: int) -> None:
    words = sets.shape[1]
    for word in range(words, stop):
        work[row, word] = ZERO
    for word in range(words):
        work[row, word] = sets[source, word]
        paired = sets[source, word] & work[_PAIRED, word]
        while paired:
            pair = numbers[64 * word + lowest_bit(paired)]
            work[row, words + (pair >> 6)] ^= bit_mask(pair)
            paired &= paired - ONE


@lean_subkernel
def _ones_with(work: Array, row: int, start: int, stop: int) -> tuple[int, int]:
    """The ones in these words of the choice: as it is, and if a row were added to it."""
    before = after = 0
    for word in range(np.uint64(start), np.uint64(stop)):
        before += popcount(work[_CHOICE, word])
        after += popcount(work[_CHOICE, word] ^ work[np.uint64(row), word])
    return before, after


@lean_kernel
def _choose(keys: Array, slots: Array, origin: int, offers: _Offers, scratch: _Scratch) -> None:
    """A row of `work` is a set, then a bit for each pair that it splits.

    Splitting a pair gains 2, or 1 if the origin is in it. Moving an unpaired origin loses 1.
    The first sweep over the sets finds which pairs to split, and the others lighten the choice.
    """
    pairs, spans, sets, gains, moved = offers
    work, owners, numbers = scratch
    words = sets.shape[1]
    for choice in range(len(pairs)):
        z = keys[pairs[choice, 0]] ^ keys[pairs[choice, 1]]
        count = _number_pairs(keys, slots, origin, z, numbers, work)
        stop, row = words + (count >> 6) + 1, _PAIRED + 1
        partner = bits.find(keys, slots, keys[origin] ^ z)
        other = origin if partner < 0 else partner
        numbers[origin] = numbers[other] = count
        work[_PAIRED, origin >> 6] |= bit_mask(origin)
        work[_PAIRED, other >> 6] |= bit_mask(other)
        work[_CHOICE, stop - 1] = bit_mask(count) if partner < 0 else ZERO
        for pair in range(count + 1):
            owners[64 * words + pair] = -1
        for sweep in range(3):
            for source in range(spans[choice, 0], spans[choice, 1]):
                touched = np.uint64(sweep == 1 and source == spans[choice, 0])
                for word in range(words):
                    touched |= sets[source, word] & (work[_PAIRED, word] | work[_CHOICE, word])
                if touched:
                    _load(sets, source, numbers, work, row, stop)
                    row += bits.eliminate(work, row, words, stop, owners) >= 0
                    before, after = _ones_with(work, row, 0, words)
                    if sweep and after and (after < before or not before):
                        bits.add_words(work, 0, work, row, 0, words)
            for step in range(0 if sweep else 2 * count + 2):
                pair = step % (count + 1)
                owner = owners[64 * words + pair]
                if owner >= 0:
                    before, after = _ones_with(work, owner, words, stop)
                    unsplit = not work[_CHOICE, words + (pair >> 6)] & bit_mask(pair)
                    if (step <= count and unsplit) or (step > count and after > before):
                        bits.add_words(work, 0, work, owner, 0, stop)
        split, _ = _ones_with(work, row, words, stop)
        gains[choice] = (
            2 * split - popcount(work[_CHOICE, stop - 1] & bit_mask(count)) - (partner < 0)
        )
        for word in range(words):
            moved[choice, word] = work[_CHOICE, word]
