"""The kernel that backtracks over the images of a basis. It can be stopped and taken up again."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ZERO, Array, kernel, lean_subkernel
from phage.polynomial.bits import find, image, residue

FOUND, PAUSED, EXHAUSTED = range(3)
LEVEL, WORK, TRIES = range(3)
"""The entries of `Trail.progress`. The last two are those of the latest call."""
_WORK_A_CANDIDATE = 3
_WORK_A_LOOKUP = 15


class Table(NamedTuple):
    """The points among which to search. Row 0 is the empty parity."""

    words: Array
    slots: Array
    labels: Array
    repeats: Array
    """For two rows, how many other pairs have the same difference. Empty if that is not used."""
    ties: Array
    """The sums of the rows of `repeats`."""


class Sought(NamedTuple):
    """The points to be found. Those of layer i are at bounds[i]:bounds[i + 1]."""

    offsets: Array
    rows: Array
    """Of each point, in `labels`, `repeats` and `ties`, which are as in a `Table`."""
    bounds: Array
    labels: Array
    repeats: Array
    ties: Array
    allowed: Array
    """For each layer, the candidates that are worth a look."""
    missing: int
    on_wires: bool


class Trail(NamedTuple):
    """Where a search stands. But for the first two, each array has an entry for each layer."""

    order: Array
    """In which the candidates are tried."""
    progress: Array
    cursors: Array
    """How many candidates have been tried, the present one included."""
    basis: Array
    echelon: Array
    anchors: Array
    """The row of the table to which the layer's first point went."""
    absent: Array
    """The points that are missing in the layers before."""


def fresh_trail(order: Array, layers: int) -> Trail:
    counters = [np.zeros(layers + 1, np.int64) for _ in range(3)]
    words = [np.zeros(layers + 1, np.uint64) for _ in range(2)]
    return Trail(order, np.zeros(3, np.int64), counters[0], *words, *counters[1:])


@lean_subkernel
def _is_tied(sought: Sought, host: Table, trail: Trail, level: int, own: int, row: int) -> bool:
    """Whether the row's differences with the anchors repeat as often as those of the point."""
    if len(host.ties) == 0:
        return True
    for earlier in range(level - 1, -1, -1):
        needed = sought.repeats[sought.rows[sought.bounds[earlier]], own]
        if host.repeats[trail.anchors[earlier], row] < needed:
            trail.progress[WORK] += level - earlier
            return False
    trail.progress[WORK] += level
    return bool(host.ties[row] >= sought.ties[own])


@lean_subkernel
def _fits(sought: Sought, host: Table, trail: Trail, level: int, vector: np.uint64) -> bool:
    """Whether the layer is present with this basis vector. If so, `absent` is brought up to date.

    The first layers may miss little more than their share.
    """
    end, absent = sought.bounds[level + 1], trail.absent[level]
    most = min(sought.missing, 1 + sought.missing * end // len(sought.rows))
    for index in range(sought.bounds[level], end):
        word, own = vector ^ image(sought.offsets[index], trail.basis), sought.rows[index]
        row = max(0, find(host.words, host.slots, word))
        trail.progress[WORK] += _WORK_A_LOOKUP
        if host.labels[row] != sought.labels[own] or not _is_tied(
            sought, host, trail, level, own, row
        ):
            absent += 1
            if absent > most:
                return False
    trail.absent[level + 1] = absent
    return True


@lean_subkernel
def _step(sought: Sought, host: Table, pool: Array, trail: Trail, level: int) -> bool:
    """Go on to the next basis vector that suits the layer, if there is one.

    A candidate is a point of the pool, as the image of one of the layer's first points.
    """
    first, size = sought.bounds[level], len(pool)
    members = min(sought.bounds[level + 1] - first, 1 + sought.missing - trail.absent[level])
    for member in range(trail.cursors[level] // size, 1 if sought.on_wires else members):
        offset = ZERO if sought.on_wires else image(sought.offsets[first + member], trail.basis)
        own = 0 if sought.on_wires else sought.rows[first]
        for place in range(trail.cursors[level] - member * size, size):
            trail.cursors[level] += 1
            trail.progress[WORK] += _WORK_A_CANDIDATE
            at = trail.order[place]
            if not (
                sought.allowed[level, at] and _is_tied(sought, host, trail, level, own, at + 1)
            ):
                continue
            vector = pool[at] ^ offset
            if _fits(sought, host, trail, level, vector):
                trail.echelon[level] = residue(vector, trail.echelon, level)
                if trail.echelon[level]:
                    trail.basis[level], trail.anchors[level] = vector, at + 1
                    return True
    return False


@kernel
def advance(sought: Sought, host: Table, pool: Array, trail: Trail, most_work: int) -> int:
    """Search on until a whole basis is FOUND, the work is spent, or no choice is left."""
    layers = len(sought.bounds) - 1
    level = min(trail.progress[LEVEL], layers - 1)
    trail.progress[WORK] = trail.progress[TRIES] = 0
    while 0 <= level < layers and trail.progress[WORK] < most_work:
        if _step(sought, host, pool, trail, level):
            level += 1
            trail.cursors[level] = 0
            trail.progress[TRIES] += 1
        else:
            level -= 1
    trail.progress[LEVEL] = level
    return FOUND if level == layers else EXHAUSTED if level < 0 else PAUSED
