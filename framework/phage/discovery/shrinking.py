"""The smallest part of a move that is an identity by itself, and still gains."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterator, Sequence

from phage.support.gf2 import Span, combine, ones, rank
from phage.tactics.equivalence import Codeword

_PATIENCE = 12
"""Orders in a row that give nothing smaller."""
_TESTS_A_POINT = 8
_SPARE_TESTS = 400


def shrunk(move: Sequence[int], present: Collection[int], rng: random.Random) -> list[int]:
    """Points of the move that multiply to a Clifford, of which over half are present.

    The identities among some points are the null space of their cubic moments. Elimination in a
    random order lists some of those that have no smaller one inside.
    """
    best = points = Codeword(move).points
    moments = dict(zip(points, _moments(points, rng), strict=True))
    idle = 0
    while idle < _PATIENCE:
        order = rng.sample(points if idle % 2 else best, len(points if idle % 2 else best))
        gaining = [part for part in _parts(order, moments) if gain_of(part, present) > 0]
        smallest = min([best, *gaining], key=lambda part: (len(part), _wires(part)))
        best, idle = smallest, idle + 1 if smallest is best else 0
    return best


def gain_of(points: Sequence[int], present: Collection[int]) -> int:
    return sum(1 if point in present else -1 for point in points if point)


def _wires(points: Sequence[int]) -> int:
    return rank(point ^ points[0] for point in points)


def _parts(order: Sequence[int], moments: dict[int, int]) -> Iterator[list[int]]:
    span, chosen = Span(), []
    for point in order:
        if span.add(moments[point]):
            chosen.append(point)
        else:
            yield [point, *(chosen[index] for index in ones(span.reduce(moments[point])[1]))]


def _moments(points: Sequence[int], rng: random.Random) -> list[int]:
    """For each point, the values there of many products of three random affine functions.

    They add up to zero over an identity, and almost never over anything else. No file is written
    on their word alone.
    """
    span, tests = Span(points), _TESTS_A_POINT * len(points) + _SPARE_TESTS
    first, second, third = (
        [rng.getrandbits(tests) for _ in range(len(span) + 1)] for _ in range(3)
    )
    masks = (span.reduce(point)[1] << 1 | 1 for point in points)
    return [combine(m, first) & combine(m, second) & combine(m, third) for m in masks]
