"""What a trade does to a timeline, once its wires have values, and what that costs.

An edit follows from the identity's terms and those values alone. So it keeps the circuit's meaning
however the values were found.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from phage.plugin import AndGates, Angle, Counts, Layout, Library, Term, logic
from phage_strategies.rewrite.functions import TRUE
from phage_strategies.rewrite.networks import phase_network
from phage_strategies.rewrite.polynomials import degree, variables
from phage_strategies.rewrite.timeline import Timeline
from phage_strategies.rewrite.trades import Prices, Trade, can_open, parts_of

_NONE = Angle()


class Room(NamedTuple):
    """Where ANDs may be computed."""

    first: int
    most: int | None
    identities: Library


class Way(NamedTuple):
    """One way to apply a term: as phases that fuse with others, or as gates of its own."""

    price: float
    phases: Sequence[tuple[int, Angle, int]] = ()
    """Each a function, its new angle, and a time at which it can be formed."""
    network: logic.Network | None = None
    time: int = 0


@dataclass
class Edit:
    timeline: Timeline
    prices: Prices
    room: Room
    times: Sequence[int]
    """Those at which gates may be put."""
    values: Sequence[int]
    """The function that stands for each wire of the identity."""
    ways: list[Way] = field(default_factory=list)
    angles: dict[int, Angle] = field(default_factory=dict)
    """Of the functions that it changes, as they will be."""
    t_gates: int = 0
    """That it has taken away once it is made, at 7 for a Toffoli. So with the other rotations."""
    rotations: int = 0
    ancillas: int = 0

    @property
    def gain(self) -> float:
        return -sum(way.price for way in self.ways)

    def plan(self, trade: Trade, angles: Sequence[Angle], least_gain: float) -> bool:
        """Apply the taken and then the put terms at these angles. Returns whether that gains more.

        That `given` holds for the values must have been checked.
        """
        for index, (term, angle) in enumerate(zip((*trade.taken, *trade.put), angles, strict=True)):
            if index >= len(trade.taken) and self.gain <= least_gain:
                return False
            if (way := self._cheapest(term, angle)) is None:
                return False
            self._take(way)
        return self.gain > least_gain

    def make(self) -> None:
        for function, angle in self.angles.items():
            for each, sign in ((self.timeline.angles[function], 1), (angle, -1)):
                self.t_gates += sign * ((each.eighths or 0) % 2)
                self.rotations += sign * (each.eighths is None)
        self.timeline.angles.update(self.angles)
        for way in self.ways:
            for function, _, time in way.phases:
                self.timeline.homes.setdefault(function, time)
            if way.network is not None:
                self._insert(way.network, way.time)

    def _insert(self, network: logic.Network, time: int) -> None:
        """By whole Toffolis, which later passes may make cheaper."""
        tape = logic.Tape(Layout.plain(self.room.first), measures=False)
        logic.lower(network, AndGates(tape, self.room.identities, whole=True))
        self.timeline.extra[time].append(gates := tape.build())
        counts = Counts.of(gates)
        self.t_gates -= counts.t_count
        self.rotations -= counts.rotations
        self.ancillas = max(self.ancillas, tape.ancillas)

    def _take(self, way: Way) -> None:
        self.ways.append(way)
        for function, angle, _ in way.phases:
            self.angles[function] = angle

    def _angle(self, function: int) -> Angle:
        return self.angles.get(function, self.timeline.angles.get(function, _NONE))

    def _cheapest(self, term: Term, angle: Angle) -> Way | None:
        ways = list(self._fused([(term, angle)]))
        if not ways and degree(term.polynomial) > 1:
            if can_open(term):
                ways += self._fused([(part, angle * share) for part, share in parts_of(term)])
            if all(way.price > self.prices.of(angle) for way in ways):
                ways += self._computed(term, angle)
        return min(ways, key=lambda way: way.price, default=None)

    def _fused(self, terms: Sequence[tuple[Term, Angle]]) -> Iterator[Way]:
        """If the wires can form all these functions."""
        added: dict[int, Angle] = {}
        for term, angle in terms:
            value = self.timeline.functions.evaluate(term.polynomial, self.values)
            if function := value & ~TRUE:
                signed = -angle if value & TRUE else angle
                added[function] = added[function] + signed if function in added else signed
        phases, price = [], 0.0
        for function, angle in added.items():
            if (time := self._home(function)) is None:
                return
            before = self._angle(function)
            phases.append((function, after := before + angle, time))
            price += self.prices.of(after) - self.prices.of(before)
        yield Way(price, phases)

    def _home(self, function: int) -> int | None:
        if function in self.timeline.homes:
            return self.timeline.homes[function]
        return next((t for t in self.times if self.timeline.wires_for(function, t)), None)

    def _computed(self, term: Term, angle: Angle) -> Iterator[Way]:
        needed = sum(variables(m for part in term.operands or [term.polynomial] for m in part))
        for time in self.times:
            places = [
                self.timeline.wires_for(value, time) if needed >> wire & 1 else logic.FALSE
                for wire, value in enumerate(self.values)
            ]
            wires = [place for place in places if place is not None]
            if wires == places:
                ands = len((network := phase_network(term, wires, angle)).ands)
                if self.room.most is None or ands <= self.room.most:
                    yield Way(self.prices.of(angle) + ands * self.prices.product, (), network, time)
                return
