"""Finding where a trade gains, among the phases that one stage of a timeline can reach."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice, product
from typing import NamedTuple

from phage.plugin import Angle, Tally, embedding, gf2
from phage_strategies.rewrite.edits import Edit, Room
from phage_strategies.rewrite.functions import TRUE
from phage_strategies.rewrite.polynomials import Polynomial, variables
from phage_strategies.rewrite.timeline import Stage, Timeline
from phage_strategies.rewrite.trades import T_KIND, Binding, Prices, Trade, kind_of

_LEAST_WORK = 2e7
_WORK_A_PAIR = 2e5
"""A search may take the first, and this for each taken term and each phase, up to the most."""
_MOST_WORK = 2e9
_WORK_A_TERM = 60_000
_WORK_A_SEARCH, _WORK_A_MATCH = 500_000, 200_000
"""What the interpreter adds, in the units of `Proposal.work`."""
REWARD = 3e8
"""Enough for a few hundred vain searches between two gains."""
_MOST_BINDINGS = 5000
"""Of a trade's symbols. Each symbol multiplies their number by that of the circuit's angles."""
_MOST_ORDERS = 6
"""In which one set of phases is matched."""
_MOST_SIGNS = 32
_MOST_FILLINGS = 200
"""For one match: choices of negations, and of those and open wires. Both grow exponentially."""
_MOST_TIMES = 8
"""Places of each kind at which a new phase is tried. Each takes an elimination over all wires."""


class _Sought(NamedTuple):
    """Taken terms that are looked for, at one binding of the symbols."""

    points: list[int]
    angles: list[Angle]
    """Those of the points, which have no constants."""
    kinds: Counter[Hashable]
    missing: int


@dataclass
class Placer:
    timeline: Timeline
    stage: Stage
    functions: list[int]
    """Those with a phase that can be formed in the stage. New ones are added."""
    prices: Prices
    room: Room
    stopped: Callable[[], bool]

    def edits(self, trade: Trade, tally: Tally, patience: float) -> Iterator[Edit]:
        """Make the trade wherever it gains: first where all of it is present, then most of it.

        It gives up if the tally's work reaches `patience`, which grows by `REWARD` with each gain.
        """
        if trade.held and not self.timeline.holds_products:
            return
        host, kinds, angles = self._host
        for binding in islice(trade.bindings(angles), _MOST_BINDINGS):
            if tally.work >= patience:
                return
            tally.work += _WORK_A_SEARCH * (len(binding) > 1)  # these are too many to be cached
            values, held = tuple(binding.items()), self.timeline.holds_products
            for sought in _sought(trade, values, self.prices, held):
                if sum(max(0, n - kinds[k]) for k, n in sought.kinds.items()) > sought.missing:
                    continue
                while edit := self._find(trade, binding, sought, host, tally, patience):
                    patience += REWARD
                    self._make(edit, host)
                    yield edit

    @cached_property
    def _host(self) -> tuple[embedding.PointSet, Counter[Hashable], list[Angle]]:
        """The dear phases as points, how many there are of each kind, and an angle of each."""
        angles = self.timeline.angles
        kinds = {function: kind_of(angles[function]) for function in self.functions}
        dear = [function for function, kind in kinds.items() if kind][: embedding.MOST_POINTS]
        host = embedding.PointSet(dear, map(kinds.get, dear))
        examples = {kinds[f]: angles[f] for f in dear}
        return host, Counter(host.labels), list(examples.values())

    def _make(self, edit: Edit, host: embedding.PointSet) -> None:
        edit.make()
        vars(self).pop("_host", None)
        for function in edit.angles:
            host.discard(function)
            self.functions.append(function)

    def _find(
        self,
        trade: Trade,
        binding: Binding,
        sought: _Sought,
        host: embedding.PointSet,
        tally: Tally,
        patience: float,
    ) -> Edit | None:
        shape = _shape(tuple(sought.points), tuple(map(kind_of, sought.angles)))
        if not self.timeline.holds_products and any(_is_free(zero, shape) for zero in trade.zeros):
            return None
        work = min(_LEAST_WORK + _WORK_A_PAIR * len(sought.points) * len(host), _MOST_WORK)
        embedder, best = embedding.Embedder(shape, host, min(work, patience), sought.missing), None
        orders: defaultdict[frozenset[int], set[tuple[int, ...]]] = defaultdict(set)
        for images in embedder.embeddings():
            tally.work += _WORK_A_MATCH
            if tally.work + embedder.work >= patience:
                break
            matched = [shape.image(point, images) for point in sought.points]
            seen = orders[frozenset(matched)]
            if tuple(images) in seen or len(seen) >= (1 if trade.is_linear else _MOST_ORDERS):
                continue
            seen.add(tuple(images))
            choices = self._values(trade, sought, shape, images)
            holding = [c for c in choices if self._holds(trade, c[0], matched)]
            embedder.work += _WORK_A_TERM * len(holding) * (len(trade.taken) + len(trade.put))
            best = self._best(trade, binding, holding, matched)
            if best or self.stopped():
                break
        tally.add(Tally(tries=embedder.tries, work=embedder.work + _WORK_A_SEARCH))
        return best

    def _holds(self, trade: Trade, values: list[int], matched: list[int]) -> bool:
        """Whether `given` does, and the products that were matched are those of the values."""
        functions = self.timeline.functions
        products = (functions.evaluate(term.polynomial, values) for term in trade.held)
        vanish = not any(functions.evaluate(zero, values) for zero in trade.zeros)
        return vanish and all(f & ~TRUE in matched for f in products)

    def _best(
        self,
        trade: Trade,
        binding: Binding,
        choices: list[tuple[list[int], int]],
        matched: list[int],
    ) -> Edit | None:
        if not choices:
            return None
        best, times = None, self._times(matched)
        angles = [-term.angle_at(**binding) for term in trade.taken]
        angles += [term.angle_at(**binding) for term in trade.put]
        by_power = {1: angles, -1: [-angle for angle in angles]}
        for values, power in choices:
            edit = Edit(self.timeline, self.prices, self.room, times, values)
            if edit.plan(trade, by_power[power], best.gain if best else 0):
                best = edit
        return best

    def _values(
        self, trade: Trade, sought: _Sought, shape: embedding.Shape, images: list[int]
    ) -> Iterator[tuple[list[int], int]]:
        """Functions for the identity's wires, and whether to take it or its inverse.

        Wires that the match leaves open are 0, or the factors of a Toffoli that made part of it.
        """
        span = gf2.Span([*shape.span.basis, *(1 << wire for wire in range(trade.wires))])
        selects = [span.reduce(1 << wire)[1] for wire in range(trade.wires)]
        checked = bool(trade.zeros or trade.held)
        delicate = checked or (self.timeline.holds_products and not trade.is_linear)
        signs = list(islice(self._signs(sought, shape, images), _MOST_SIGNS if delicate else 2))
        factors = [0, *(self._factors(images) if checked else ())]
        fillings = product(dict.fromkeys(factors), repeat=len(span) - len(images))
        for filling, bits in islice(((f, s) for f in fillings for s in signs), _MOST_FILLINGS):
            basis = [image ^ bits >> 1 + i & TRUE for i, image in enumerate(images)] + list(filling)
            yield [gf2.combine(mask, basis) for mask in selects], -1 if bits & 1 else 1

    def _signs(self, sought: _Sought, shape: embedding.Shape, images: list[int]) -> Iterator[int]:
        """Bit 0 inverts the identity, and bit i + 1 negates the image of basis vector i.

        Each turns some angles around, so wanting them all to cancel is a linear system.
        """
        rows, turned = gf2.Span(), 0
        for point, angle in zip(sought.points, sought.angles, strict=True):
            present = self.timeline.angles.get(shape.image(point, images), Angle())
            same, opposite = self.prices.of(present - angle), self.prices.of(present + angle)
            if same != opposite and rows.add(shape.span.reduce(point)[1] << 1 | 1):
                turned |= (opposite < same) << len(rows) - 1
        fixed, unknowns = len(rows), [1 << bit for bit in range(len(images) + 1)]
        for unknown in unknowns:
            rows.add(unknown)
        selects = [rows.reduce(unknown)[1] for unknown in unknowns]
        for free in range(1 << len(rows) - fixed):
            chosen = turned | free << fixed
            yield sum((mask & chosen).bit_count() % 2 << bit for bit, mask in enumerate(selects))

    def _factors(self, images: Sequence[int]) -> list[int]:
        toffolis = (t for t in self.stage.toffolis if any(t.product & image for image in images))
        return [factor for toffoli in islice(toffolis, _MOST_TIMES) for factor in toffoli.factors]

    def _times(self, functions: Sequence[int]) -> list[int]:
        """Where the matched phases are, and just after the Toffolis on sums of them."""
        homes = [self.timeline.homes[f] for f in functions if f in self.timeline.homes]
        span = gf2.Span([TRUE, *functions])
        near = (t for t in self.stage.toffolis if not any(span.reduce(f)[0] for f in t.factors))
        after = [toffoli.after for toffoli in islice(near, _MOST_TIMES)]
        own = sorted(time for time in homes if time >= self.stage.start)
        return list(dict.fromkeys([*own[-1:], *own[:_MOST_TIMES], *after, self.stage.start]))


@lru_cache(maxsize=256)
def _shape(points: tuple[int, ...], kinds: tuple[Hashable, ...]) -> embedding.Shape:
    return embedding.Shape(embedding.PointSet(points, kinds))


@lru_cache(maxsize=1 << 12)
def _sought(
    trade: Trade, values: tuple[tuple[str, Angle], ...], prices: Prices, held: bool
) -> list[_Sought]:
    """All that is taken, and then only the dearest kind, of which ever more may be missing."""
    binding = dict(values)
    angles = (t.angle_at(**binding) * (-1 if 0 in t.polynomial else 1) for t in trade.taken)
    dear = {p: angle for p, angle in zip(trade.points, angles, strict=True) if kind_of(angle)}
    dearest = {p: angle for p, angle in dear.items() if kind_of(angle) != T_KIND} or dear
    if not dear or (gain := trade.most_gain(prices, binding, held)) <= 0:
        return []
    loss = 2 * prices.of(next(iter(dearest.values())))
    spare = min(math.ceil(gain / loss) - 1, len(dearest) // 2) if loss else -1
    tries = [(dear, 0)] * (len(dear) > len(dearest))
    tries += [(dearest, missing) for missing in sorted({0, 1, spare // 2, spare})]
    return [
        _Sought([*points], [*points.values()], Counter(map(kind_of, points.values())), missing)
        for points, missing in tries
        if 0 <= missing <= spare
    ]


def _is_free(zero: Polynomial, shape: embedding.Shape) -> bool:
    """Whether a match makes all its wires independent parities, on which it cannot vanish."""
    return not any(shape.span.reduce(wire)[0] for wire in variables(zero))
