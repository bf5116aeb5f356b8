"""Cutting a group of commuting rotations into the sums that gain, and that fit the ancillas."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from phage_strategies.rotations.addends import Shape
from phage_strategies.rotations.columns import Addition, Prices, cheapest, heights

_SIZES_TRIED = 12
"""Under a cap, a group is cut where it gains most, among this many places near the cap."""


class Cut(NamedTuple):
    """Those of a group's addends that make one sum."""

    chosen: Sequence[int]
    gain: float
    rotations_saved: int


class Supply(NamedTuple):
    """What a tower's sums have to work with."""

    top: int | None
    catalysts: range
    room: int
    prices: Prices


@lru_cache(maxsize=1 << 12)
def cuts_of(shapes: tuple[Shape, ...], supply: Supply) -> list[Cut]:
    """The sums that gain. An angle of several digits is taken whole or left whole."""
    limits = (0, supply.catalysts.start, 1 << 30)
    choices = dict.fromkeys(
        tuple(i for i, s in enumerate(shapes) if s.ands or len(s.levels) == 1 or s.levels[0] >= low)
        for low in limits
    )
    ways = (list(_cut_to_fit(shapes, chosen, supply)) for chosen in choices)
    return max(ways, key=lambda cuts: sum(cut.gain for cut in cuts))


def _cut_to_fit(shapes: Sequence[Shape], left: Sequence[int], supply: Supply) -> Iterator[Cut]:
    while left:
        sizes = _sizes([shapes[index] for index in left[: 3 * supply.room + 3]], supply)
        cuts = [_cut(shapes, left[:size], supply) for size in sizes]
        best = max(cuts, key=lambda cut: cut.gain / len(cut.chosen), default=None)
        if best and best.gain > 0:
            yield best
            left = left[len(best.chosen) :]
        else:
            left = [index for index in left if shapes[index] != shapes[left[0]]]


def _sizes(shapes: Sequence[Shape], supply: Supply) -> Sequence[int]:
    """How many of the first addends are worth trying as one sum.

    Single bits gain most at sizes such as 2^k − 1. Angles of many digits fill the room.
    """
    bits = list(accumulate(shape.ands + len(shape.levels) for shape in shapes))
    ands = list(accumulate(shape.ands for shape in shapes))
    most = min(bisect(ands, supply.room), bisect(bits, supply.room + 2 * supply.room.bit_length()))
    if most == len(shapes) and _fits(shapes, supply):
        return [most]
    if all(shape.ands or len(shape.levels) == 1 for shape in shapes[:most]):
        stride = 1 + supply.room.bit_length() // 3
        return range(most, 0, -1 if most <= _SIZES_TRIED else -stride)[:_SIZES_TRIED]
    fitting = bisect(range(1, most + 1), False, key=lambda size: not _fits(shapes[:size], supply))
    return [fitting] if fitting else []


def _addition(shapes: Sequence[Shape], supply: Supply, room: int | None) -> Addition:
    columns = heights(level for shape in shapes for level in shape.levels)
    return cheapest(columns, supply.top, supply.catalysts, room, supply.prices)


def _fits(shapes: Sequence[Shape], supply: Supply) -> bool:
    return _addition(shapes, supply, None).ands + sum(shape.ands for shape in shapes) <= supply.room


def _cut(every: Sequence[Shape], chosen: Sequence[int], supply: Supply) -> Cut:
    shapes, prices = [every[index] for index in chosen], supply.prices
    _, each_rotations, each_ands, t_gates = zip(*shapes, strict=True)
    rotations, ands = sum(each_rotations), sum(each_ands)
    addition = _addition(shapes, supply, supply.room - ands)
    cost = addition.cost + ands * prices.product + sum(t_gates) * prices.t
    return Cut(chosen, rotations * prices.rotation - cost, rotations - addition.rotations)
