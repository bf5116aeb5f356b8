"""Linear algebra over GF(2) on Python integers, whose bits are coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

_T = TypeVar("_T")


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


def odd(terms: Iterable[_T]) -> frozenset[_T]:
    """The terms that occur an odd number of times, and so are left in their sum."""
    left: set[_T] = set()
    for term in terms:
        left ^= {term}
    return frozenset(left)


class LinearMap:
    """A linear map, defined one vector at a time. It is zero on a complement of those vectors."""

    def __init__(self, pairs: Iterable[tuple[int, int]] = ()) -> None:
        self._rows: dict[int, tuple[int, int]] = {}
        """By their highest bit: sums of the defined vectors, each with its image."""
        self._pivots = 0
        for vector, image in pairs:
            self.define(vector, image)

    @classmethod
    def coordinates(cls, vectors: Iterable[int]) -> LinearMap:
        """The map from a sum of these vectors to a mask that selects its terms."""
        return cls((vector, 1 << index) for index, vector in enumerate(vectors))

    def define(self, vector: int, image: int) -> int | None:
        """Send a vector to an image. If it has one already, keep it and return their difference."""
        vector, image = self.reduce(vector, image)
        if not vector:
            return image
        self._rows[vector.bit_length()] = vector, image
        self._pivots |= 1 << vector.bit_length() - 1
        return None

    def add(self, vector: int, image: int = 0) -> bool:
        """As `define`, and whether the vector was new."""
        return self.define(vector, image) is None

    def reduce(self, vector: int, image: int = 0) -> tuple[int, int]:
        """As `split`, but only until the highest bit is no pivot. A known sum leaves 0."""
        rows = self._rows
        while row := rows.get(vector.bit_length()):
            vector ^= row[0]
            image ^= row[1]
        return vector, image

    def split(self, vector: int) -> tuple[int, int]:
        """The vector's part in the complement, and its image."""
        image = 0
        while pivots := vector & self._pivots:
            row = self._rows[pivots.bit_length()]
            vector, image = vector ^ row[0], image ^ row[1]
        return vector, image

    def __call__(self, vector: int) -> int:
        return self.split(vector)[1]

    def __contains__(self, vector: int) -> bool:
        """Whether the vector is a sum of defined ones."""
        return not self.reduce(vector)[0]

    def __len__(self) -> int:
        """The rank of the defined vectors."""
        return len(self._rows)


class Span:
    """A basis that grows, in which vectors can be written."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.basis: list[int] = []
        self._coordinates = LinearMap()
        for vector in vectors:
            self.add(vector)

    def __len__(self) -> int:
        return len(self.basis)

    def reduce(self, vector: int) -> tuple[int, int]:
        """What is outside the span, and the mask of the basis vectors that add up to the rest."""
        return self._coordinates.split(vector)

    def add(self, vector: int) -> bool:
        """Returns whether it was new."""
        if is_new := self._coordinates.add(vector, 1 << len(self.basis)):
            self.basis.append(vector)
        return is_new


def rank(vectors: Iterable[int]) -> int:
    return len(LinearMap((vector, 0) for vector in vectors))


def relations(vectors: Iterable[int]) -> Iterator[int]:
    """A basis of the masks that select vectors with sum zero, by rising last term."""
    span = LinearMap()
    for index, vector in enumerate(vectors):
        if (relation := span.define(vector, 1 << index)) is not None:
            yield relation
