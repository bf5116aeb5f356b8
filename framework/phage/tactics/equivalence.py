"""Telling when two sets of T gadgets are one identity in two bases."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from phage.tactics.embedding import Embedder, Shape
from phage.tactics.points import PointSet

_MOST_WORK = 1e8


class Codeword:
    """T gadgets that multiply to a Clifford, with the empty parity if that makes them even.

    Every affine image of such a set is an identity too, and counts as the same one.
    """

    def __init__(self, masks: Iterable[int]) -> None:
        points = set(masks) - {0}
        self.points = sorted(points | {0} if len(points) % 2 else points)

    def __len__(self) -> int:
        return len(self.points)

    def around(self, origin: int) -> PointSet:
        """The other points, shifted so that this one is the empty parity."""
        return PointSet(point ^ origin for point in self.points if point != origin)

    @cached_property
    def invariant(self) -> tuple[int, tuple[tuple[int, ...], ...]]:
        """Equal for all affine images. It begins with the fewest wires that one of them has."""
        return self._first.rank, tuple(sorted(self._profiles))

    def is_image_of(self, other: Codeword) -> bool:
        """True is certain. False may also mean that the search for the map gave up."""
        if len(self) != len(other) or self.invariant != other.invariant:
            return False
        shape, work = Shape(self._first), 0
        for origin, profile in zip(other.points, other._profiles, strict=True):
            if profile == self._profiles[0] and work < 10 * _MOST_WORK:
                embedder = Embedder(shape, other.around(origin), _MOST_WORK)
                if next(embedder.embeddings(), None):
                    return True
                work += embedder.work
        return False

    @cached_property
    def _first(self) -> PointSet:
        return self.around(self.points[0])

    @cached_property
    def _profiles(self) -> list[tuple[int, ...]]:
        return [tuple(row) for row in self._first.profiles.tolist()]
