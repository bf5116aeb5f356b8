"""Starting afresh: a region is collapsed to truth tables, decomposed anew, and annealed."""

from __future__ import annotations

import random

from phage.plugin import gf2, xag
from phage_strategies.logic.annealing import Schedule
from phage_strategies.logic.sums import reshared

_MOST_GROWTH = 2
"""Annealing seldom wins back more than this factor."""
_SCHEDULE = Schedule(steps=8)
_WORK_PER_SPLIT = 60_000


class _TooLargeError(Exception):
    pass


def refactored(region: xag.Region, seed: int) -> tuple[xag.Xag | None, int]:
    old = region.network
    tables, davio = xag.tabulated(old, old.inputs), _Davio(old, random.Random(seed))
    try:
        outputs = [davio.literal(tables[output]) for output in old.outputs]
    except _TooLargeError:
        return None, _WORK_PER_SPLIT * davio.splits
    fresh = reshared(davio.builder.build(outputs))
    new, work = None, 0
    if region.admits(fresh):
        new, work = _SCHEDULE.annealed(region._replace(network=fresh), seed)
    return new, work + _WORK_PER_SPLIT * davio.splits


class _Davio:
    """f = f₀ + x·(f₀ + f₁) for a random x, one of those that leave the fewest variables.

    A function that is a sum of earlier ones costs nothing.
    """

    def __init__(self, old: xag.Xag, rng: random.Random) -> None:
        self.builder, self.splits, self._rng = xag.Builder(old.inputs), 0, rng
        self._most = _MOST_GROWTH * old.ands
        self._literals = [1, *self.builder.inputs]
        tables = xag.tabulated(self.builder.build([]), old.inputs)
        self._variables = tables[2::2]
        self._span = gf2.LinearMap.coordinates(tables[literal] for literal in self._literals)

    def literal(self, table: int) -> int:
        if self._span.reduce(table)[0]:
            self._split(table)
        return self.builder.sum(self._literals[k] for k in gf2.ones(self._span.reduce(table)[1]))

    def _split(self, table: int) -> None:
        self.splits += 1
        if self.splits > self._most:
            raise _TooLargeError
        ways = []
        for place, variable in enumerate(self._variables):
            low, high = table & ~variable, table & variable
            low, high = low | low << (1 << place), high | high >> (1 << place)
            for negated, base in enumerate((low, high) if low != high else ()):
                size = self._size(base) + self._size(low ^ high) + 2 * self._rng.random()
                ways.append((size, self.builder.inputs[place] ^ negated, base, low ^ high))
        _, factor, base, slope = min(ways)
        self.literal(base)
        product = self.builder.and_(factor, self.literal(slope))
        if self._span.add(table ^ base, 1 << len(self._literals)):
            self._literals.append(product)

    def _size(self, table: int) -> int:
        if not self._span.reduce(table)[0]:
            return 0
        flips = ((table ^ table << (1 << k)) & each for k, each in enumerate(self._variables))
        return sum(map(bool, flips))
