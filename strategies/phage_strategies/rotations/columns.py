"""Counting adders: the cheapest way to apply so many rotations at each level of a tower.

The bits at one level form a column, as in long addition. A full adder turns three of them into one,
and a half adder two, and each sends a carry to the next column. What is left costs a rotation,
unless the level has a *catalyst*: a wire that takes the last one or two bits into one more adder.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple


class Prices(NamedTuple):
    t: float
    product: float
    """Of an AND, made and erased."""
    rotation: float


class Column(NamedTuple):
    """What is done at one level."""

    full: int
    """The number of full adders."""
    half: bool = False
    catalysed: bool = False

    @property
    def carries(self) -> int:
        return self.full + self.half + self.catalysed


class Addition(NamedTuple):
    cost: float
    ands: int
    rotations: int
    columns: tuple[Column, ...]
    """From level 0 up."""


def heights(levels: Iterable[int]) -> tuple[int, ...]:
    counts = Counter(levels)
    return tuple(counts[level] for level in range(max(counts, default=-1) + 1))


@lru_cache(maxsize=1 << 14)
def cheapest(
    heights: tuple[int, ...], top: int | None, catalysts: range, room: int | None, prices: Prices
) -> Addition:
    """The best choice for each column, given how many bits each starts with and room for ANDs."""
    if room is not None and (free := cheapest(heights, top, catalysts, None, prices)).ands <= room:
        return free
    states = {(0, 0): Addition(0, 0, 0, ())}
    for level in count():
        height = heights[level] if level < len(heights) else 0
        if level == top or (level >= len(heights) and not any(c for c, _ in states)):
            break
        after: dict[tuple[int, int], Addition] = {}
        for (carries, _), (cost, ands, rotations, columns) in states.items():
            spare = None if room is None else room - ands
            for column, left in _choices(height + carries, level in catalysts, spare):
                made = column.carries
                total = cost + made * prices.product + left * prices.rotation
                key = made, 0 if room is None else ands + made
                if key not in after or total < after[key].cost:
                    after[key] = Addition(total, ands + made, rotations + left, (*columns, column))
        states = after
    return min(a._replace(cost=a.cost + (height + c) * prices.t) for (c, _), a in states.items())


def _choices(height: int, catalyst: bool, spare: int | None) -> Iterator[tuple[Column, int]]:
    """Each with the number of rotations that it leaves."""
    full = max(height - 1, 0) // 2
    if spare is not None and spare <= full:
        yield Column(spare), height - 2 * spare
        return
    left = height - 2 * full
    yield Column(full), left
    if left and catalyst:
        yield Column(full, catalysed=True), 0
    elif left == 2:
        yield Column(full, half=True), 1
