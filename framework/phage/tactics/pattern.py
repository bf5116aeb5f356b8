"""An identity's T gadgets, laid out for the matchers."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phage.kernels import Array

LONGEST = 1024
"""The most T gadgets of an instance that is matched on parities. Half must fit in a patch."""
UPHILL = 2
"""The most T gadgets that a proposed move may add."""
_LAYERINGS = 4
_SAMPLE = 48

Layering = tuple[int, ...]
"""Points in rising order, as masks over a basis chosen among their differences."""


class Pattern(NamedTuple):
    """T gadgets that multiply to a Clifford. Bit i of a mask is the pattern's wire i."""

    wires: int
    masks: tuple[int, ...]


class Sides(NamedTuple):
    """The T gadgets of an identity at one size, less those that its two sides share."""

    wires: int
    dearer: tuple[int, ...]
    cheaper: tuple[int, ...]

    @property
    def gain(self) -> int:
        return len(self.dearer) - len(self.cheaper)


@dataclass(frozen=True)
class Patterns:
    """All the instances of one identity that can act on T gadgets."""

    name: str
    instances: tuple[Pattern, ...]
    users: bool = False
    """Whether it came from the user's own files."""
    sides: Callable[[Callable[[Sides], bool]], Iterable[Sides]] = field(
        default=lambda fits: (), compare=False
    )
    """Gives its sides at all the sizes, listed or not, that pass a test of whether they fit."""

    @cached_property
    def acts(self) -> bool:
        """Whether it changes T gadgets at one of its listed or smallest sizes."""
        return bool(self.instances) or any(self.sides(lambda sides: bool(sides.dearer)))

    @cached_property
    def layerings(self) -> tuple[Layering, ...]:
        """The orders in which to place its points on parities. Instances of one shape coincide."""
        rng = random.Random(0)
        sets = (_even(each.masks) for each in self.instances if len(each.masks) <= LONGEST)
        shapes = dict.fromkeys(_layering(points, rng) for points in sets)
        return tuple(
            dict.fromkeys(_layering(shape, rng) for shape in shapes for _ in range(_LAYERINGS))
        )


def _even(masks: tuple[int, ...]) -> tuple[int, ...]:
    """With the empty parity if that makes their number even.

    An even set with a zero signature keeps it under every shift, since each term of the shifted
    signature is a moment of degree at most 3. So all its affine images are identities as well.
    """
    return (0, *masks) if len(masks) % 2 else masks


def _layering(points: Sequence[int], rng: random.Random) -> Layering:
    """An affine image of the points in which the first basis vectors span as many as they can.

    The matcher chooses the basis in this order, so a poor placement shows early.
    """
    origin, second = _most_repeated_pair(points, rng)
    residues = [point ^ origin for point in points]
    masks, direction, bit = [0] * len(points), origin ^ second, 1
    while direction:
        pivot, offset = direction & -direction, masks[residues.index(direction)]
        for index, residue in enumerate(residues):
            if residue & pivot:
                residues[index] ^= direction
                masks[index] ^= bit | offset
        direction, bit = _commonest(filter(None, residues), rng), bit << 1
    return tuple(sorted(masks))


def _most_repeated_pair(points: Sequence[int], rng: random.Random) -> tuple[int, int]:
    anchors, present = rng.sample(points, min(len(points), _SAMPLE)), set(points)
    difference = _commonest((p ^ q for p in anchors for q in points if p != q), rng)
    origin = next(p for p in anchors if p ^ difference in present)
    return origin, origin ^ difference


def _commonest(values: Iterable[int], rng: random.Random) -> int:
    """One of the most frequent values, or 0 if there are none."""
    counts = Counter(values)
    most = max(counts.values(), default=0)
    return rng.choice([value for value, count in counts.items() if count == most] or [0])


def packed(groups: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """The masks of all groups in one array, and the bounds of each group in it."""
    masks = np.array([mask for group in groups for mask in group], np.uint64)
    return masks, np.cumsum([0, *map(len, groups)])
