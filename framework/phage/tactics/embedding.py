"""Finding a set of parities inside a larger one, after any one-to-one linear map.

The search backtracks over the images of a basis. Each basis vector brings a layer of the set's
points into the span, and those must all be present. No seed of a run matters.

A linear map keeps equal differences equal. So two points can only go to two whose difference is
repeated at least as often, and that leaves few candidates for each basis vector. In general the
problem is as hard as finding a clique, so the work is bounded.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from phage.kernels import Array
from phage.support.gf2 import Span, combine
from phage.tactics import backtracking
from phage.tactics.backtracking import EXHAUSTED, FOUND, Sought, Trail
from phage.tactics.points import MOST_POINTS, PointSet

__all__ = ["MOST_POINTS", "Embedder", "PointSet", "Shape"]

_WORK_A_TURN = 100_000
_WORK_A_CANDIDATE = 20
_GROWTH = 1.1
"""Of the work from one fresh start to the next."""


class Layer(NamedTuple):
    """The points that one more basis vector brings into the span."""

    offsets: list[int]
    """Each point less that basis vector, as a mask over the earlier ones."""
    members: list[int]
    """Their places in the set. The basis vector comes first, if it is one of them."""


class Shape:
    """The set that is sought, in layers. With `wires`, those may only go to single wires."""

    def __init__(self, points: PointSet, wires: int | None = None) -> None:
        self.points, self.on_wires = points, wires is not None
        self.span = Span()
        """Its basis is the one whose images are chosen."""
        self.layers: list[Layer] = []
        residues, masks = list(points.masks), [0] * len(points)
        for wire in range(wires or 0):
            self._add(1 << wire, residues, masks)
        while any(residues):
            self._add(points.masks[self._next_anchor(residues)], residues, masks)

    def _next_anchor(self, residues: list[int]) -> int:
        """A point of the fullest layer, and of those the one most tied to the points before."""
        sizes = Counter(filter(None, residues))
        fullest = max(sizes.values())
        choices = np.array([at for at, residue in enumerate(residues) if sizes[residue] == fullest])
        placed = [0, *(1 + self.points.places[vector] for vector in self.span.basis)]
        ties = self.points.repeats[placed][:, 1 + choices].sum(axis=0)
        return int(choices[np.lexsort((self.points.profiles[1 + choices, -1], ties))[-1]])

    def _add(self, vector: int, residues: list[int], masks: list[int]) -> None:
        direction, offset = self.span.reduce(vector)
        pivot, bit, layer = 1 << direction.bit_length() - 1, 1 << len(self.span), Layer([], [])
        self.span.add(vector)
        for index, residue in enumerate(residues):
            if residue & pivot:
                residues[index] ^= direction
                masks[index] ^= bit | offset
                if not residues[index]:
                    place = 0 if masks[index] == bit else len(layer.members)
                    layer.offsets.insert(place, masks[index] ^ bit)
                    layer.members.insert(place, index)
        self.layers.append(layer)

    def image(self, vector: int, images: Sequence[int]) -> int:
        """Where a vector goes, given where the basis does. What is outside the span goes to 0."""
        return combine(self.span.reduce(vector)[1], images)


class Embedder:
    """One search for a shape. Up to `missing` of its points may be absent from the host.

    A point only goes to one with the same label.
    """

    def __init__(self, shape: Shape, host: PointSet, most_work: float, missing: int = 0) -> None:
        self.work = self.tries = 0
        self._shape, self._host, self._most_work, self._missing = shape, host, most_work, missing
        self._sieved = not missing and not shape.on_wires
        self._pool = PointSet(host.wires, like=host) if shape.on_wires else host

    def embeddings(self) -> Iterator[list[int]]:
        """The images of the shape's basis, perhaps with repeats.

        A wrong early choice can hide many dead ends. So one search runs to its end, and takes
        turns with short ones that start afresh in shuffled orders.
        """
        if not self._allowed.any(axis=1).all():
            return
        rng, size = np.random.default_rng(0), len(self._pool)
        thorough = self._trail(np.argsort(self._ties(), kind="stable"))
        dive = _WORK_A_TURN + _WORK_A_CANDIDATE * size * len(self._shape.layers)
        for turn in count():
            work = int(dive * _GROWTH**turn)
            for trail in (thorough, self._trail(rng.permutation(size))):
                while (status := self._advance(trail, work)) == FOUND:
                    yield self._images(trail)
                if status == EXHAUSTED or self.work >= self._most_work:
                    return

    def _advance(self, trail: Trail, work: int) -> int:
        if self.work >= self._most_work:
            return EXHAUSTED
        host = self._host.table(self._sieved)
        status = backtracking.advance(self._sought, host, self._pool.words[1:], trail, work)
        self.work += _WORK_A_TURN + int(trail.progress[backtracking.WORK])
        self.tries += int(trail.progress[backtracking.TRIES])
        return int(status)

    def _trail(self, order: Array) -> Trail:
        return backtracking.fresh_trail(order, len(self._shape.layers))

    def _images(self, trail: Trail) -> list[int]:
        images: list[int] = []
        for layer, tried in zip(self._shape.layers, trail.cursors.tolist(), strict=False):
            member, place = divmod(tried - 1, len(self._pool))
            offset = 0 if self._shape.on_wires else layer.offsets[member]
            images.append(self._pool.masks[trail.order[place]] ^ combine(offset, images))
        return images

    def _ties(self) -> Array:
        """Loosely tied points come first, as they are the likeliest to be no more than is asked."""
        return self._host.profiles[1:, -1] if self._sieved else np.zeros(len(self._pool))

    @cached_property
    def _allowed(self) -> Array:
        """For each basis vector, the points of the pool to which it might go."""
        own, host, layers = self._shape.points, self._host, self._shape.layers
        if not self._sieved:
            return np.ones((len(layers), len(self._pool)), bool)
        anchors = [1 + layer.members[0] for layer in layers]
        allowed = (host.profiles[1:] >= own.profiles[anchors][:, None]).all(axis=2)
        self.work += host.profiles.size * len(anchors)
        return np.asarray(allowed & (host.repeats[0, 1:] >= own.repeats[0, anchors][:, None]))

    @cached_property
    def _sought(self) -> Sought:
        own, layers = self._shape.points, self._shape.layers
        members = np.array([member for layer in layers for member in layer.members], np.int64)
        table = own.table(self._sieved)
        return Sought(
            np.array([offset for layer in layers for offset in layer.offsets], np.uint64),
            1 + members,
            np.cumsum([0, *(len(layer.members) for layer in layers)]),
            np.array([0, *(self._host.code(label) for label in own.labels)], np.int64),
            table.repeats,
            table.ties,
            self._allowed,
            self._missing,
            self._shape.on_wires,
        )
