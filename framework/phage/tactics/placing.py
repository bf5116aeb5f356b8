"""The kernels that place an identity on the points of a patch, one basis vector at a time.

A placement starts on two points that are present. Each later basis vector carries a layer of the
identity's points, and is the one that lands most of that layer on points that are present: it
repeats the differences that were chosen before.

The empty parity is always points[0]. It costs nothing, so it attracts placements but never counts.
`marks` indexes the points by their low bits, and lets a layer be scored without a branch.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, ZERO, Array, kernel, lean_subkernel, random_below
from phage.polynomial.bits import image, residue
from phage.tactics.pattern import UPHILL

MARK_BITS = 15
NO_MATCH = -UPHILL - 1
CERTAIN = 1 << 30
"""The odds of what always happens."""
TRIES, HITS, GAIN, WORK, RECORDS = COLUMNS = range(5)
"""The columns of a table of counts. The records are the hits that reach a new lowest count."""
_MARK_MASK = np.uint64((1 << MARK_BITS) - 1)
_WORK_A_LAYER = 40
_NOISE = 12
"""A layer's score is 8 for each point present, and a random amount below this."""


class Workspace(NamedTuple):
    points: Array
    size: Array
    """One entry: how many of `points` are in use."""
    marks: Array
    """How many points have each value of the low bits."""
    met: Array
    """Scratch space, with an entry for each point."""
    state: Array
    work: Array
    """One entry: a count of the effort."""
    placed: Array
    """The images of the identity's points."""
    basis: Array
    echelon: Array
    """The basis so far, each vector reduced by those before it."""


@lean_subkernel
def _mark(marks: Array, point: np.uint64) -> int:
    return int(marks[point & _MARK_MASK])


@lean_subkernel
def _position(space: Workspace, point: np.uint64) -> int:
    """Where the point is, or -1."""
    points = space.points
    if _mark(space.marks, point):
        for index in range(space.size[0]):
            if points[index] == point:
                return index
    return -1


@lean_subkernel
def _toggle(space: Workspace, point: np.uint64) -> None:
    index = _position(space, point)
    if index < 0:
        space.points[space.size[0]] = point
        space.size[0] += 1
        space.marks[point & _MARK_MASK] += 1
    elif index > 0:
        space.size[0] -= 1
        space.points[index] = space.points[space.size[0]]
        space.marks[point & _MARK_MASK] -= 1


@lean_subkernel
def _best_anchor(space: Workspace, first: int, end: int, rank: int, needed: int) -> int:
    """The point outside the span that, added to placed[first:end], meets the most points.

    placed[first] is zero, so each meets one at least. -1 if none meets `needed`.
    """
    points, met, size = space.points, space.met, space.size[0]
    _count_meetings(space, first, end)
    best, best_score = -1, 8 * needed - 1
    index = random_below(space.state, size)
    for _ in range(size):
        index = (index if index else size) - 1
        if met[np.uint64(index)] + 1 >= needed:
            score = 8 * (met[index] + 1) + random_below(space.state, _NOISE)
            if score > best_score and residue(points[index] ^ space.placed[0], space.echelon, rank):
                best, best_score = index, score
                needed = max(needed, (score - _NOISE + 9) // 8)
                if end - first == 1:
                    break
    return best


@lean_subkernel
def _count_meetings(space: Workspace, first: int, end: int) -> None:
    """met[i] = how many of points[i] + placed[first + 1 : end] are marked."""
    points, marks, met, size = space.points, space.marks, space.met, np.uint64(space.size[0])
    for index in range(size):
        met[index] = 0
    for other in range(first + 1, end):
        offset = space.placed[other]
        for index in range(size):
            met[index] += marks[(points[index] ^ offset) & _MARK_MASK]
    space.work[0] += _WORK_A_LAYER + space.size[0] * (end - first)


@lean_subkernel
def _place(space: Workspace, layering: Array) -> int:
    """Fill `placed` with an affine image of the layering, and return its gain, or NO_MATCH."""
    placed = space.placed
    placed[0] = space.points[random_below(space.state, space.size[0])]
    first, rank, gain = int(np.int64(1)), int(np.int64(0)), len(layering) - (0 if placed[0] else 1)
    while first < len(layering):
        end, bit = first, ONE << np.uint64(rank)
        while end < len(layering) and layering[end] >> np.uint64(rank) == ONE:
            placed[end] = image(layering[end] ^ bit, space.basis)
            end += 1
        needed = max(end - first - (gain + UPHILL) // 2, 1)
        if end < len(layering):
            needed = max(needed, min(end - first, 2))
        anchor = _best_anchor(space, first, end, rank, needed)
        if anchor < 0:
            return NO_MATCH
        space.basis[rank] = space.points[anchor] ^ placed[0]
        space.echelon[rank] = residue(space.basis[rank], space.echelon, rank)
        for index in range(first, end):
            placed[index] ^= space.points[anchor]
            if placed[index] == ZERO:
                gain -= 1
            elif _position(space, placed[index]) < 0:
                gain -= 2
        if gain <= NO_MATCH:
            return NO_MATCH
        first, rank = end, rank + 1
    return gain


@kernel
def survey(
    space: Workspace, masks: Array, bounds: Array, turns: Array, found: Array, gains: Array
) -> None:
    """Place the layering masks[bounds[t]:bounds[t+1]] for each turn t, and list how it went."""
    for step in range(len(turns)):
        layering = masks[bounds[turns[step]] : bounds[turns[step] + 1]]
        gains[step] = _place(space, layering)
        for index in range(len(layering)):
            found[step, index] = space.placed[index]


@kernel
def walk(
    space: Workspace,
    masks: Array,
    bounds: Array,
    turns: Array,
    odds: Array,
    best: Array,
    counts: Array,
) -> int:
    """Place a layering for each turn, and make a move that adds k gadgets with the odds[k].

    The last state of the lowest T-count is left in `best`, and its size is returned. A layering's
    gain counts only the ground won below the lowest so far, so the gains add up to the result.
    """
    least = space.size[0]
    for turn in turns:
        layering = masks[bounds[turn] : bounds[turn + 1]]
        space.work[0] = 0
        gain = _place(space, layering)
        counts[turn, TRIES] += 1
        counts[turn, WORK] += space.work[0]
        if gain == NO_MATCH or space.size[0] + len(layering) + UPHILL > len(space.points):
            continue
        if random_below(space.state, CERTAIN) < odds[max(0, -gain)]:
            if gain < 0:
                _keep_if_least(space, least, best)
            for index in range(len(layering)):
                _toggle(space, space.placed[index])
            counts[turn, HITS] += 1
            counts[turn, GAIN] += max(0, least - space.size[0])
            counts[turn, RECORDS] += space.size[0] < least
            least = min(least, space.size[0])
    _keep_if_least(space, least, best)
    return int(least)


@lean_subkernel
def _keep_if_least(space: Workspace, least: int, best: Array) -> None:
    if space.size[0] == least:
        for index in range(least):
            best[index] = space.points[index]
