"""Replacing the dearer side of an identity wherever the whole of it is present."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence

from phage.polynomial import PhasePolynomial, bits
from phage.tactics.embedding import Embedder, Shape
from phage.tactics.moves import Move, Tally
from phage.tactics.pattern import Patterns, Sides
from phage.tactics.points import MOST_POINTS, PointSet

_LEAST_WORK = 1e8
_WORK_A_GADGET = 5e5
"""One size of an identity may take the first, and this for each of its gadgets."""
_SPARE_WORK = 2e9
"""Shared by all the sizes of an identity, each of which may take half of what is left."""
_WORK_A_PAIR = 30


class SideFinder:
    """A working copy of a polynomial, in which identities seek their sides at any size."""

    def __init__(
        self,
        polynomial: PhasePolynomial,
        match: str = "parities",
        stopped: Callable[[], bool] = lambda: False,
        effort: float = 1.0,
    ) -> None:
        self._wires, self._on_wires, self._stopped = polynomial.wires, match == "wires", stopped
        self._masks = dict.fromkeys(polynomial.masks())
        self._hosts: list[PointSet] = []
        self._effort, self._spare, self._limit = effort, 0.0, 0.0

    def moves(self, identity: Patterns, tally: Tally, most_work: float) -> Iterator[Move]:
        """Moves to be made one after another, until no side is left. Every one of them gains.

        The tries, work and time are added to `tally`.
        """
        start, before = time.perf_counter(), len(self._masks) + 1
        self._limit = tally.work + most_work
        self._spare = _SPARE_WORK * self._effort
        while len(self._masks) < before and not self._stopped():
            before = len(self._masks)
            self._hosts = self._hosts or _hosts(list(self._masks))
            for host in self._hosts:
                for masks in self._placements(identity, host, tally):
                    yield self._make(identity.name, masks)
            if len(self._masks) < before:
                self._hosts = []
        tally.seconds += time.perf_counter() - start

    def _placements(self, identity: Patterns, host: PointSet, tally: Tally) -> Iterator[list[int]]:
        def fits(sides: Sides) -> bool:
            return 0 < len(sides.dearer) <= len(host) and sides.wires <= host.rank + 8

        tally.work += _WORK_A_PAIR * len(host) ** 2
        gaining = dict.fromkeys(sides for sides in identity.sides(fits) if sides.gain)
        for sides in sorted(gaining, key=lambda sides: -sides.gain):
            tally.tries += 1
            if tally.work < self._limit and not self._stopped() and host.may_hold(sides.dearer):
                yield from self._copies(sides, host, tally)

    def _copies(self, sides: Sides, host: PointSet, tally: Tally) -> Iterator[list[int]]:
        shape = Shape(PointSet(sides.dearer), sides.wires if self._on_wires else None)
        while len(self._masks) >= len(sides.dearer) and not self._stopped():
            least = _LEAST_WORK + _WORK_A_GADGET * len(sides.dearer)
            embedder = Embedder(shape, host, min(least + self._spare / 2, self._limit - tally.work))
            images = next(embedder.embeddings(), None)
            self._spare -= min(self._spare, max(0, embedder.work - least))
            tally.add(Tally(tries=embedder.tries, work=embedder.work))
            if images is None:
                return
            yield [shape.image(mask, images) for mask in (*sides.dearer, *sides.cheaper)]

    def _make(self, name: str, masks: Sequence[int]) -> Move:
        rows, before = bits.odd_rows(bits.from_ints(masks, self._wires)), len(self._masks)
        for mask in bits.to_ints(rows):
            if mask in self._masks:
                del self._masks[mask]
                for host in self._hosts:
                    host.discard(mask)
            else:
                self._masks[mask] = None
        return Move(name, rows, before - len(self._masks))


def _hosts(masks: list[int]) -> list[PointSet]:
    """All the gadgets or, if they are too many, runs of neighbours that overlap by half."""
    starts = range(0, max(1, len(masks) - MOST_POINTS // 2), MOST_POINTS // 2)
    return [PointSet(masks[start : start + MOST_POINTS]) for start in starts if masks]
