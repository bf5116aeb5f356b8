"""Linear algebra over GF(2) on Python integers, whose bits are coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence


def ones(mask: int) -> Iterator[int]:
    """The positions of the ones, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def combine(mask: int, vectors: Sequence[int]) -> int:
    """The sum of the vectors that the mask selects."""
    total = 0
    for position in ones(mask):
        total ^= vectors[position]
    return total


class LinearMap:
    """A linear map, defined one vector at a time. It is zero on a complement of those vectors."""

    def __init__(self, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self._pivots: dict[int, tuple[int, int]] = {}
        for vector, image in pairs:
            self.define(vector, image)

    @classmethod
    def coordinates(cls, vectors: Iterable[int]) -> LinearMap:
        """The map from a sum of these vectors to a mask that selects its terms."""
        return cls((vector, 1 << index) for index, vector in enumerate(vectors))

    def define(self, vector: int, image: int) -> int | None:
        """Send a vector to an image. If it has one already, keep it and return their difference."""
        vector, image = self._reduce(vector, image)
        if not vector:
            return image
        self._pivots[vector.bit_length()] = vector, image
        return None

    def __call__(self, vector: int) -> int:
        vector, image = self._reduce(vector, 0)
        while vector:
            vector, image = self._reduce(vector ^ 1 << vector.bit_length() - 1, image)
        return image

    def __contains__(self, vector: int) -> bool:
        """Whether the vector is a sum of defined ones."""
        return not self._reduce(vector, 0)[0]

    def __len__(self) -> int:
        """The rank of the defined vectors."""
        return len(self._pivots)

    def _reduce(self, vector: int, image: int) -> tuple[int, int]:
        while pivot := self._pivots.get(vector.bit_length()):
            vector ^= pivot[0]
            image ^= pivot[1]
        return vector, image


def relations(vectors: Iterable[int]) -> Iterator[int]:
    """A basis of the masks that select vectors with sum zero, by rising last term."""
    span = LinearMap()
    for index, vector in enumerate(vectors):
        if (relation := span.define(vector, 1 << index)) is not None:
            yield relation
