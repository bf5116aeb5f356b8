"""A set of parities as Python integers, and what no change of basis alters about it."""

from __future__ import annotations

import random
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, reduce
from operator import or_

import numpy as np

from phage.kernels import Array
from phage.polynomial.bits import slots_of
from phage.support import gf2
from phage.tactics.backtracking import Table

MOST_POINTS = 5000
"""In a set whose differences are counted, which takes a table of all pairs."""
_GONE = -1
_NO_REPEATS = np.zeros((0, 0), np.int16)
_RANKS = 1 << np.arange(13)
"""A profile has the largest entry of a row, the second, the fourth and so on."""


class PointSet:
    """Distinct non-zero parities, each perhaps with a label such as its angle.

    Row 0 of the tables stands for the empty parity, and row i + 1 for `masks[i]`.
    """

    def __init__(
        self,
        masks: Iterable[int],
        labels: Iterable[Hashable] | None = None,
        like: PointSet | None = None,
    ) -> None:
        """Its fingerprints can be compared with those of the set that it is `like`."""
        self.masks = list(masks)
        self.labels = [None] * len(self.masks) if labels is None else list(labels)
        self.places = {mask: place for place, mask in enumerate(self.masks)}
        self._width: int = like._width if like else max(self.masks, default=0).bit_length()
        self._codes = {label: code for code, label in enumerate(dict.fromkeys(self.labels))}
        self._coded = np.array([_GONE, *map(self._codes.get, self.labels)], np.int64)

    def __len__(self) -> int:
        return len(self.masks)

    def code(self, label: Hashable) -> int:
        """The label as a number. One that no point has matches nothing."""
        return self._codes.get(label, len(self._codes))

    def discard(self, mask: int) -> None:
        """Let nothing go to this point any more. The tables remain, as upper bounds."""
        if mask in self.places:
            self._coded[1 + self.places[mask]] = _GONE

    def table(self, sieved: bool) -> Table:
        """For the kernel. Differences are counted only if it is to be `sieved`."""
        if sieved:
            return Table(self.words, self._slots, self._coded, self.repeats, self._ties)
        return Table(self.words, self._slots, self._coded, _NO_REPEATS, self._coded[:0])

    @cached_property
    def _slots(self) -> Array:
        return slots_of(self.words)

    @cached_property
    def _ties(self) -> Array:
        return self.profiles[:, -1].copy()

    @cached_property
    def rank(self) -> int:
        return gf2.rank(self.masks)

    @cached_property
    def wires(self) -> list[int]:
        """Those that occur, each as a mask."""
        return [1 << wire for wire in gf2.ones(reduce(or_, self.masks, 0))]

    @cached_property
    def words(self) -> Array:
        """Linear fingerprints, with the empty parity first. They are exact up to 64 wires."""
        if self._width <= 64:
            return np.array([0, *self.masks], np.uint64)
        rng = random.Random(0)
        tests = [rng.getrandbits(self._width) for _ in range(64)]
        bits = ([(mask & test).bit_count() & 1 for test in tests] for mask in (0, *self.masks))
        return np.packbits(np.array(list(bits), np.uint8), axis=1).view(np.uint64)[:, 0]

    @cached_property
    def repeats(self) -> Array:
        """For two points, how many other pairs have the same difference."""
        words = self.words
        upper = np.tri(len(words), k=-1, dtype=bool)
        differences = (words[:, None] ^ words)[upper]
        _, kinds, counts = np.unique(differences, return_inverse=True, return_counts=True)
        table = np.zeros(upper.shape, np.int16)
        table[upper] = (counts - 1).astype(np.int16)[kinds]
        return table + table.T

    @cached_property
    def profiles(self) -> Array:
        """For each point, some of its largest `repeats`, and last their sum."""
        ranked = np.zeros((len(self.words), len(_RANKS) + 1), np.int64)
        ranks = _RANKS[len(self.words) >= _RANKS]
        ranked[:, : len(ranks)] = np.sort(self.repeats, axis=1, kind="stable")[:, -ranks]
        ranked[:, -1] = self.repeats.sum(axis=1)
        return ranked

    def may_hold(self, masks: Sequence[int]) -> bool:
        """A quick test, for a set that would be dear to tabulate. False is certain."""
        if len(masks) > len(self) or gf2.rank(masks) > self.rank:
            return False
        words = PointSet(masks).words
        sample = words[:: len(words) // 32 + 1]
        values, counts = np.unique(sample[:, None] ^ words, return_counts=True)
        common = values[1:][np.argsort(-counts[1:])[:32]]
        pairs = np.sort(np.isin(common[:, None] ^ words, words).sum(axis=1) // 2)[::-1]
        others = np.arange(self.repeats.max(), -1, -1)
        differences = np.cumsum(self._pairs_by_repeats[others] // (others + 1))
        return all(differences[others + 1 >= n].max(initial=0) > at for at, n in enumerate(pairs))

    @cached_property
    def _pairs_by_repeats(self) -> Array:
        return np.bincount(self.repeats.ravel()) // 2
