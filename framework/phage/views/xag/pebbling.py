"""What to hold and what to compute again, so that a network fits in few ancillas.

A run of steps can be *held*: it is computed, what later steps need of it is copied out, and its
ANDs are erased at once. In the end it is computed again, to take the copies away. A run that is
too long for that is itself computed in the same way, which is Bennett's trade-off.

The plan is the cheapest that fits, among plans that do not depend on the room. So more room never
takes more ANDs.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phage.errors import NoRoomError
from phage.kernels import Array
from phage.views.xag.steps import Steps

_FINEST = 16_000
"""With more ANDs, wires are counted in larger units, which bounds the size of the tables."""


class Run(NamedTuple):
    """The steps from `start` up to `stop`. Those after the `held` runs are computed at one time."""

    start: int
    stop: int
    held: tuple[Run, ...] = ()


def planned(steps: Steps, recomputed: Array, room: int) -> Run:
    """Raises `NoRoomError` with the least room that has a plan."""
    planner, whole = _Planner(steps, recomputed), (0, len(steps.cuts) - 1)
    units = tried = room // planner.unit
    while not np.isfinite(costs := planner.fill(tried)[whole]).any():
        tried = 4 * tried + 16
    if (least := int(np.isfinite(costs).argmax())) > units:
        raise NoRoomError(room, least * planner.unit)
    return planner.run(*whole, units)


class _Planner:
    def __init__(self, steps: Steps, recomputed: Array) -> None:
        self._counts, self.unit = steps.counts, 1 + steps.counts[-1] // _FINEST
        self._ranks = (-(-steps.ranks() // self.unit)).tolist()
        again = np.add.reduceat(recomputed, self._counts[:-1], dtype=int).cumsum(axis=0)
        self._again = np.vstack([0 * again[0], again]).tolist()
        self._costs: dict[tuple[int, int], Array] = {}
        """The fewest ANDs that compute a run, in each amount of room."""

    def fill(self, room: int) -> dict[tuple[int, int], Array]:
        """Only runs within aligned powers of two are nested, so that the work is quadratic."""
        last, self._costs = len(self._counts) - 1, {}
        for stop in range(1, last + 1):
            for start in reversed(range(0 if stop == last else stop & stop - 1, stop)):
                costs = self._costs[start, stop] = np.full(room + 1, np.inf)
                for _, rank, held in self._choices(start, stop, room):
                    np.minimum(costs[rank:], held, out=costs[rank:])
                costs[self._width(start, stop) :] = self._counts[stop] - self._counts[start]
        return self._costs

    def run(self, start: int, stop: int, room: int) -> Run:
        held, done = [], start
        while self._width(done, stop) > room:
            _, cut = min((costs[-1], cut) for cut, _, costs in self._choices(done, stop, room))
            room -= self._ranks[done][cut]
            held.append(self.run(done, cut, room))
            done = cut
        return Run(start, stop, tuple(held))

    def _choices(self, start: int, stop: int, room: int) -> Iterator[tuple[int, int, Array]]:
        """Where a first held run may end, its copies, and the ANDs by the room beside those."""
        for cut in range(start + 1, stop):
            rank, width = self._ranks[start][cut], self._width(start, cut)
            nested, left = self._costs.get((start, cut)), room + 1 - rank
            if left > (width if nested is None else 0):
                costs = np.full(left, np.inf) if nested is None else 2 * nested[:left]
                again = self._again[cut][cut] - self._again[start][cut]
                costs[width:] = self._counts[cut] - self._counts[start] + again
                yield cut, rank, costs + self._costs[cut, stop][:left]

    def _width(self, start: int, stop: int) -> int:
        return -((self._counts[start] - self._counts[stop]) // self.unit)
