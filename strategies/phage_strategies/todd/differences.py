"""TOHPE's candidates: a null set can be shifted by any z, so find the z with the most pairs."""

from __future__ import annotations

import numpy as np

from phage.plugin import ONE, ZERO, Array, lean_kernel, lean_subkernel, lowest_bit, widened
from phage_strategies.todd.points import Points

_COUNT = np.uint64(0xFFFF)
"""A table entry is the key of a difference, with its count in place of these bits."""


def frequent_differences(
    points: Points, null_sets: Array, limit: int, budget: int, rng: np.random.Generator
) -> tuple[Array, int]:
    """Up to `limit` pairs whose differences most often join two points that a null set splits.

    Also the number of pairs examined. Past the `budget`, that stops as soon as any are found.
    """
    count = len(points.keys)
    order = points.keys.argsort()[count - len(points) - 1 :]
    shift = 64 - max(1, count.bit_length() - 4)
    table = np.zeros(
        32 << count.bit_length() if count < 2048 else 8 << count.bit_length(), np.uint64
    )
    signatures = np.zeros(count, np.uint64)
    salts = rng.bit_generator.random_raw(len(null_sets) + 2)
    starts = np.zeros((1 << 64 - shift) + 1, np.int64)
    _sign(null_sets, salts, signatures)
    scores, pairs = np.zeros((2, limit), np.uint64), np.empty((limit, 2), np.int64)
    tries = _count_differences(
        points.keys[order], signatures[order], shift, budget, salts, starts, table, scores, pairs
    )
    return order[pairs[scores[0] != 0]], tries


@lean_kernel
def _sign(null_sets: Array, salts: Array, signatures: Array) -> None:
    """Two points get equal signatures when the same null sets hold them."""
    for row in range(null_sets.shape[0]):
        for index in range(null_sets.shape[1]):
            word = null_sets[row, index]
            while word:
                signatures[np.uint64(64 * index + lowest_bit(word))] ^= salts[row]
                word &= word - ONE


@lean_subkernel
def _keep(scores: Array, pairs: Array, score: np.uint64, z: np.uint64, p: int, q: int) -> np.uint64:
    """Put a difference among the best, in its own place or the weakest's. Returns the new floor."""
    place = 0
    for index in range(scores.shape[1]):
        if scores[1, index] == z:
            place = index
            break
        if scores[0, index] < scores[0, place]:
            place = index
    scores[0, place], scores[1, place] = max(score, scores[0, place]), z
    pairs[place, 0], pairs[place, 1] = p, q
    floor = score
    for index in range(scores.shape[1]):
        floor = min(floor, scores[0, index])
    return floor


@lean_kernel
def _count_differences(
    keys: Array,
    signatures: Array,
    shift: int,
    budget: int,
    salts: Array,
    starts: Array,
    table: Array,
    scores: Array,
    pairs: Array,
) -> int:
    """The keys are sorted, so that their top bits cut them into buckets.

    Keys are linear, so each round meets all the pairs of those differences that have certain top
    bits, and no others. A rare clash in the table only restarts a count.
    """
    buckets, tries, floor, found = len(starts) - 1, 0, ZERO, False
    for point in range(len(keys)):
        starts[np.int64(keys[point] >> np.uint64(shift)) + 1] = point + 1
    for bucket in range(buckets):
        starts[bucket + 1] = max(starts[bucket + 1], starts[bucket])
    mask, salt, first = np.uint64(len(table) - 1), salts[-1] | ONE, np.int64(salts[-2] >> ONE)
    for turn in range(buckets):
        if found and tries >= budget:
            break
        top = (turn ^ first) & (buckets - 1)
        for bucket in range(buckets):
            other = bucket ^ top
            if other < bucket:
                continue
            for p in range(starts[bucket], starts[bucket + 1]):
                key, signature = keys[p], signatures[p]
                begin, end = max(p + 1, starts[other]), starts[other + 1]
                tries += end - begin
                for q in range(np.uint64(begin), np.uint64(end)):
                    if signatures[q] != signature:
                        z = key ^ keys[q]
                        entry = table[z & mask]
                        entry = (entry if entry ^ z <= _COUNT else z & ~_COUNT) + ONE
                        table[z & mask] = entry
                        score = entry << np.uint64(48) | z * salt >> np.uint64(16)
                        if score > floor:
                            floor, found = _keep(scores, pairs, score, z, p, widened(q)), True
    return tries
