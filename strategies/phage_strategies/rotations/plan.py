"""Choosing which rotations are added up together, and which levels get a catalyst."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from phage.plugin import Angle
from phage_strategies.rotations.addends import Addend, Shape, addends_of
from phage_strategies.rotations.angles import Digits, Tower, towers
from phage_strategies.rotations.columns import Prices
from phage_strategies.rotations.cuts import Supply, cuts_of
from phage_strategies.rotations.order import Order

MOST_ANDS = 512
"""The most that one sum holds, whatever the cap. A larger sum would gain about 1% more."""
_SAMPLE = 32
"""Catalysts are chosen by their worth to at most about this many different groups."""


class Sum(NamedTuple):
    """Commuting rotations of one tower that go through adders together."""

    tower: int
    addends: Sequence[Addend]

    @property
    def nodes(self) -> list[int]:
        return [node for addend in self.addends for node in addend.nodes]


@dataclass(frozen=True)
class Plan:
    towers: Sequence[Tower]
    digits: dict[Angle, Digits]
    catalysts: Sequence[range]
    """For each tower, the levels that have one."""
    room: int
    """How many ANDs a sum may hold."""
    sums: Sequence[Sequence[Sum]]
    """For each stretch of the circuit."""
    prices: Prices
    gain: float
    rotations_saved: int


def plan(
    orders: Sequence[Order],
    angles: Sequence[Sequence[Angle | None]],
    prices: Prices,
    ancillas: int | None,
) -> Plan:
    """`angles` has, for each stretch and node, the angle if that is a rotation that may move."""
    found, digits = towers(angle for each in angles for angle in each if angle is not None)
    groups: list[list[tuple[int, list[Addend]]]] = [[] for _ in found]
    for index, (order, each) in enumerate(zip(orders, angles, strict=True)):
        places = [None if angle is None else digits.get(angle) for angle in each]
        for group in order.groups([place and place.tower for place in places]):
            members = {node: place for node in group if (place := places[node])}
            groups[members[group[0]].tower].append((index, addends_of(members, order.vectors)))
    shapes = [_sample([addends for _, addends in each]) for each in groups]
    catalysts = _Chooser(found, shapes, prices, ancillas).catalysts()
    room, held = _room(ancillas, catalysts), sum(map(len, catalysts))
    sums: list[list[Sum]] = [[] for _ in orders]
    gain, saved = -2 * held * prices.rotation, -2 * held
    for tower, each_group in enumerate(groups):
        for index, addends in each_group:
            shape = tuple(addend.shape for addend in addends)
            for cut in cuts_of(shape, Supply(found[tower].top, catalysts[tower], room, prices)):
                sums[index].append(Sum(tower, [addends[i] for i in cut.chosen]))
                gain, saved = gain + cut.gain, saved + cut.rotations_saved
    return Plan(found, digits, catalysts, room, sums, prices, gain, saved)


def _sample(groups: Sequence[Sequence[Addend]]) -> Counter[tuple[Shape, ...]]:
    """How often each kind of group occurs, from evenly spaced ones if there are many kinds."""
    shapes = [tuple(addend.shape for addend in addends) for addends in groups]
    stride = 1 + len(set(shapes)) // (_SAMPLE + 1)
    return Counter(sorted(shapes, key=len, reverse=True)[::stride] * stride)


def _room(ancillas: int | None, catalysts: Iterable[range]) -> int:
    return MOST_ANDS if ancillas is None else min(MOST_ANDS, ancillas - sum(map(len, catalysts)))


@dataclass
class _Chooser:
    """A catalyst costs two rotations, to prepare it and to undo that, and takes an ancilla."""

    towers: Sequence[Tower]
    groups: Sequence[Counter[tuple[Shape, ...]]]
    prices: Prices
    ancillas: int | None

    def catalysts(self) -> list[range]:
        """The largest towers choose first, and leave the others what remains of the cap."""
        chosen = [range(0)] * len(self.towers)
        shared = [tower for tower in range(len(self.towers)) if self._size(tower) > 2]
        for tower in sorted(shared, key=lambda tower: -self._size(tower)):
            trial = [*chosen[:tower], self._levels(tower, chosen), *chosen[tower + 1 :]]
            if _room(self.ancillas, trial) == _room(self.ancillas, chosen):
                chosen = trial
            else:
                chosen = max(chosen, trial, key=self._total_gain)
        return chosen

    def _size(self, tower: int) -> int:
        return sum(len(shapes) * count for shapes, count in self.groups[tower].items())

    def _total_gain(self, chosen: Sequence[range]) -> float:
        room = _room(self.ancillas, chosen)
        return sum(self._gain(tower, levels, room) for tower, levels in enumerate(chosen))

    def _gain(self, tower: int, levels: range, room: int) -> float:
        if room < 1:
            return -float(len(levels))
        supply = Supply(self.towers[tower].top, levels, room, self.prices)
        gains = (
            c.gain * n for shapes, n in self.groups[tower].items() for c in cuts_of(shapes, supply)
        )
        return sum(gains) - 2 * len(levels) * self.prices.rotation

    def _levels(self, tower: int, others: Sequence[range]) -> range:
        """Climb from the widest range that could be of use, moving either end while that gains."""
        used = [level for shapes in self.groups[tower] for s in shapes for level in s.levels]
        largest, top = max(map(len, self.groups[tower])), self.towers[tower].top
        low, high = min(used), max(used) + largest.bit_length()
        high = high if top is None else top
        width = min(high - low, _room(self.ancillas, others) // 2)

        def gain(levels: range) -> float:
            return self._gain(tower, levels, _room(self.ancillas, [*others, levels]))

        starts = [range(low, low + width), range(high - width, high)] if width else [range(0)]
        best, before = max(starts, key=gain), None
        # Under a cap, angles of many digits are cut anew for each range, which is too slow.
        is_slow = self.ancillas is not None and len(used) > 3 * self._size(tower)
        while best != before and not is_slow:
            before = best
            moved = [range(best.start + step, best.stop) for step in (-1, 1, 3)]
            moved += [range(best.start, best.stop + step) for step in (-1, 1, -3)]
            best = max([best, *(r for r in moved if low <= r.start < r.stop <= high)], key=gain)
        return max(range(0), best, key=gain)
