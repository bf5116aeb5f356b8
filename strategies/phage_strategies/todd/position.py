"""The shifts that are open to a set of points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phage.plugin import Array, bits
from phage_strategies.todd.differences import frequent_differences
from phage_strategies.todd.moments import eliminate_squares
from phage_strategies.todd.pair_scan import scan
from phage_strategies.todd.points import Points, Shift
from phage_strategies.todd.shifts import best_shifts

_CALL_WORK = 50_000
"""What the interpreter adds to each round of kernels."""
_PAIRS_A_POINT = 500
"""In a long polynomial, only so many of TOHPE's differences are counted for each shift."""


class Options(NamedTuple):
    shifts: list[Shift]
    tries: int
    work: int


class Position:
    """Live points, in coordinates from a basis among them, with their squares eliminated.

    A generator shuffles the points first. In the circuit's own order, the null sets come out small
    and local, which is faster and, among thousands of points, leads to lower counts.
    """

    def __init__(self, points: Points, rng: np.random.Generator | None, complete: bool) -> None:
        count = len(points.keys)
        self.points = points.arranged(np.arange(count) if rng is None else rng.permutation(count))
        self.coordinates = bits.rebase(self.points.rows)[1]
        self.moments = eliminate_squares(self.coordinates, self.points.keys, complete)
        self.work = _CALL_WORK + self.moments.work + 100 * self.points.rows.size

    def todd_options(self, batch: int, rng: np.random.Generator) -> Iterator[Options]:
        """The shifts of sets that are not null, in batches of about the given work."""
        for hits in scan(self.points, self.coordinates, self.moments, batch, rng):
            shifts, work = best_shifts(self.points, hits.pairs, hits.spans, hits.sets)
            yield Options(shifts, hits.tries, _CALL_WORK + hits.work + work)


def tohpe_options(
    points: Points, null_sets: Array, limit: int, rng: np.random.Generator, any_gain: bool = False
) -> Options:
    """Shifts of null sets by the most promising differences, or with `any_gain` the first found."""
    if not len(null_sets):
        return Options([], 0, 0)
    limit, budget = (1, 0) if any_gain else (limit, _PAIRS_A_POINT * len(points.keys))
    pairs, tries = frequent_differences(points, null_sets, limit, budget, rng)
    spans = np.full(pairs.shape, (0, len(null_sets)))
    shifts, work = best_shifts(points, pairs, spans, null_sets)
    return Options(shifts, tries, _CALL_WORK + 4 * tries + work)
