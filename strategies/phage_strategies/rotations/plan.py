"""Choosing which rotations are added up together, and which levels get a catalyst."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, dropwhile
from typing import NamedTuple

from phage.plugin import Angle
from phage_strategies.rotations.angles import Digits, Tower, towers
from phage_strategies.rotations.columns import Addition, Prices, cheapest, heights
from phage_strategies.rotations.order import Order

MOST_ANDS = 512
"""The most that one sum holds, whatever the cap. A larger sum would gain about 1% more."""
_SIZES_TRIED = 12
"""Under a cap, a group is cut where it gains most, among this many places near the cap."""


class Shape(NamedTuple):
    """All that the cost of an addend depends on."""

    levels: tuple[int, ...]
    """Where its bits enter the columns."""
    rotations: int = 1
    ands: int = 0
    t_gates: int = 0


class Addend(NamedTuple):
    """One rotation; or three or four whose axes multiply to 1, so that their sum is known."""

    shape: Shape
    nodes: tuple[int, ...]


class Sum(NamedTuple):
    """Commuting rotations of one tower that go through adders together."""

    tower: int
    addends: Sequence[Addend]

    @property
    def nodes(self) -> list[int]:
        return [node for addend in self.addends for node in addend.nodes]


class _Cut(NamedTuple):
    """Those of a group's addends that make one sum."""

    chosen: Sequence[int]
    gain: float
    rotations_saved: int


@dataclass(frozen=True)
class Plan:
    towers: Sequence[Tower]
    digits: dict[Angle, Digits]
    catalysts: Sequence[range]
    """For each tower, the levels that have one."""
    room: int
    """How many ANDs a sum may hold."""
    sums: Sequence[Sequence[Sum]]
    """For each slice of the circuit."""
    prices: Prices
    gain: float
    rotations_saved: int


def plan(
    orders: Sequence[Order],
    angles: Sequence[Sequence[Angle | None]],
    prices: Prices,
    ancillas: int | None,
) -> Plan:
    """`angles` has, for each slice and node, the angle if that is a rotation that may move."""
    found, digits = towers(angle for each in angles for angle in each if angle is not None)
    groups: list[list[tuple[int, list[Addend]]]] = [[] for _ in found]
    for index, (order, each) in enumerate(zip(orders, angles, strict=True)):
        places = [None if angle is None else digits.get(angle) for angle in each]
        for group in order.groups([place and place.tower for place in places]):
            members = {node: place for node in group if (place := places[node])}
            groups[members[group[0]].tower].append((index, _addends(members, order.vectors)))
    shapes = [Counter(tuple(a.shape for a in addends) for _, addends in each) for each in groups]
    catalysts = _Chooser(found, shapes, prices, ancillas).catalysts()
    room, held = _room(ancillas, catalysts), sum(map(len, catalysts))
    sums: list[list[Sum]] = [[] for _ in orders]
    gain, saved = -2 * held * prices.rotation, -2 * held
    for tower, each_group in enumerate(groups):
        for index, addends in each_group:
            shape = tuple(addend.shape for addend in addends)
            for cut in _cuts(shape, _Terms(found[tower].top, catalysts[tower], room, prices)):
                sums[index].append(Sum(tower, [addends[i] for i in cut.chosen]))
                gain, saved = gain + cut.gain, saved + cut.rotations_saved
    return Plan(found, digits, catalysts, room, sums, prices, gain, saved)


def _room(ancillas: int | None, catalysts: Iterable[range]) -> int:
    return MOST_ANDS if ancillas is None else min(MOST_ANDS, ancillas - sum(map(len, catalysts)))


def _addends(members: dict[int, Digits], vectors: Sequence[int]) -> list[Addend]:
    """The coarsest angles first."""
    columns: defaultdict[int, list[int]] = defaultdict(list)
    for node, place in members.items():
        if len(place.digits) == 1:
            columns[place.digits[0][0]].append(node)
    addends, alone = [], dict(members)
    for level, nodes in columns.items():
        for start in range(0, len(nodes), MOST_ANDS):
            part = nodes[start : start + MOST_ANDS]
            for cycle in _short_cycles(tuple(vectors[node] for node in part)):
                chosen = tuple(part[index] for index in cycle)
                odd = sum(alone.pop(node).eighths % 2 for node in chosen)
                shape = Shape((level + 1,) * (len(cycle) - 2), len(cycle), 1, odd)
                addends.append(Addend(shape, chosen))
    for node, place in alone.items():
        levels = tuple(level for level, _ in place.digits)
        addends.append(Addend(Shape(levels, t_gates=place.eighths % 2), (node,)))
    return sorted(addends, key=lambda addend: (-addend.shape.levels[0], addend))


@lru_cache(maxsize=1 << 10)
def _short_cycles(vectors: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Disjoint sets of three, and then of four, that add up to zero."""
    if _independent(vectors):
        return []
    unused, cycles = dict.fromkeys(range(len(vectors))), []
    for rests in ({vector: [(i,)] for i, vector in enumerate(vectors)}, None):
        known: dict[int, list[tuple[int, ...]]] = dict(rests or {})
        for last in list(unused):
            for other in range(last):
                if last in unused and other in unused:
                    total, pair = vectors[last] ^ vectors[other], (other, last)
                    fits = (r for r in known.get(total, ()) if _all_new(r, pair, unused))
                    if rest := next(fits, None):
                        cycles.append(rest + pair)
                        for index in cycles[-1]:
                            del unused[index]
                    elif rests is None:
                        known.setdefault(total, []).append(pair)
    return cycles


def _all_new(rest: tuple[int, ...], pair: tuple[int, int], unused: dict[int, None]) -> bool:
    return all(index in unused and index not in pair for index in rest)


def _independent(vectors: Iterable[int]) -> bool:
    basis: dict[int, int] = {}
    for vector in vectors:
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if not vector:
            return False
        basis[vector.bit_length()] = vector
    return True


class _Terms(NamedTuple):
    """What a tower's sums have to work with."""

    top: int | None
    catalysts: range
    room: int
    prices: Prices


@lru_cache(maxsize=1 << 12)
def _cuts(shapes: tuple[Shape, ...], terms: _Terms) -> list[_Cut]:
    """The sums that gain. An angle of several digits is taken whole or left whole."""
    limits = (0, terms.catalysts.start, 1 << 30)
    choices = dict.fromkeys(
        tuple(i for i, s in enumerate(shapes) if s.ands or len(s.levels) == 1 or s.levels[0] >= low)
        for low in limits
    )
    ways = (list(_cut_to_fit(shapes, chosen, terms)) for chosen in choices)
    return max(ways, key=lambda cuts: sum(cut.gain for cut in cuts))


def _cut_to_fit(shapes: Sequence[Shape], left: Sequence[int], terms: _Terms) -> Iterator[_Cut]:
    while left:
        sizes = _sizes([shapes[index] for index in left[: 3 * terms.room + 3]], terms)
        if len(sizes) > 1 and sizes[-1] == len(left) and _fits([shapes[i] for i in left], terms):
            sizes = sizes[-1:]
        cuts = [_cut(shapes, left[:size], terms) for size in sizes]
        best = max(cuts, key=lambda cut: cut.gain / len(cut.chosen), default=None)
        if best and best.gain > 0:
            yield best
            left = left[len(best.chosen) :]
        else:
            first = shapes[left[0]]
            left = list(dropwhile(lambda index: shapes[index] == first, left))  # noqa: B023


def _sizes(shapes: Sequence[Shape], terms: _Terms) -> list[int]:
    """How many of the first addends might just fill the room."""
    bits = list(accumulate(shape.ands + len(shape.levels) for shape in shapes))
    ands = accumulate(shape.ands for shape in shapes)
    most = terms.room + 2 * terms.room.bit_length()
    sizes = [n for n, made in enumerate(ands, 1) if made <= terms.room and bits[n - 1] <= most]
    stride = 1 + terms.room.bit_length() // 3
    return sizes[::-1][: _SIZES_TRIED * stride : stride][::-1]


def _addition(shapes: Sequence[Shape], terms: _Terms, room: int | None) -> Addition:
    columns = heights(level for shape in shapes for level in shape.levels)
    return cheapest(columns, terms.top, terms.catalysts, room, terms.prices)


def _fits(shapes: Sequence[Shape], terms: _Terms) -> bool:
    return _addition(shapes, terms, None).ands + sum(shape.ands for shape in shapes) <= terms.room


def _cut(every: Sequence[Shape], chosen: Sequence[int], terms: _Terms) -> _Cut:
    shapes, prices = [every[index] for index in chosen], terms.prices
    _, each_rotations, each_ands, t_gates = zip(*shapes, strict=True)
    rotations, ands = sum(each_rotations), sum(each_ands)
    addition = _addition(shapes, terms, terms.room - ands)
    cost = addition.cost + ands * prices.product + sum(t_gates) * prices.t
    return _Cut(chosen, rotations * prices.rotation - cost, rotations - addition.rotations)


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
        shared = [tower for tower, groups in enumerate(self.groups) if groups.total() > 2]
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
        terms = _Terms(self.towers[tower].top, levels, room, self.prices)
        gains = (
            c.gain * n for shapes, n in self.groups[tower].items() for c in _cuts(shapes, terms)
        )
        return sum(gains) - 2 * len(levels) * self.prices.rotation

    def _levels(self, tower: int, others: Sequence[range]) -> range:
        """Climb from the widest range that could be of use, moving either end while that gains."""
        used = [level for shapes in self.groups[tower] for s in shapes for level in s.levels]
        largest, top = max(map(len, self.groups[tower])), self.towers[tower].top
        low, high = min(used), max(used) + largest.bit_length()
        high = high if top is None else top
        width = (
            high - low
            if self.ancillas is None
            else min(high - low, _room(self.ancillas, others) // 2)
        )

        def gain(levels: range) -> float:
            return self._gain(tower, levels, _room(self.ancillas, [*others, levels]))

        starts = [range(low, low + width), range(high - width, high)]
        best, before = max(starts, key=gain), None
        while best != before:
            before = best
            moved = [range(best.start + step, best.stop) for step in (-1, 1, 3)]
            moved += [range(best.start, best.stop + step) for step in (-1, 1, -3)]
            best = max([best, *(r for r in moved if low <= r.start < r.stop <= high)], key=gain)
        return max(range(0), best, key=gain)
