"""Sorting rotations into groups that each need only a few Hadamards."""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import xor

import numpy as np

from phage.circuit import Circuit, t_count
from phage.polynomial import bits
from phage.support.gf2 import LinearMap, relations
from phage.translate.arrangement import Arrangement
from phage.translate.pauli.translation import arrange_groups, rotations_of
from phage.views.paulis.packed import PackedRotations

Groups = list[list[int]]


class Grouping:
    """Ways to sort a Clifford+T circuit's rotations into groups of so many Hadamards each."""

    def __init__(self, circuit: Circuit, hadamards: int, fewest: int) -> None:
        """A group of under `fewest` rotations is not worth a search."""
        self._rotations, self._fewest = rotations_of(circuit), fewest
        self._gatherer = Gatherer(self._rotations, hadamards)
        self._has_merged = len(self._rotations) < t_count(circuit)
        self._seen: set[tuple[int, ...]] = set()

    def arrangements(
        self, pattern: tuple[int, int] | np.random.Generator
    ) -> list[Arrangement] | None:
        """One for each group, or None if no group is both new and worth a search.

        The pattern is a stride and an offset for `Gatherer.groups`, or a generator for `cut`.
        """
        gatherer = self._gatherer
        groups = gatherer.groups(*pattern) if isinstance(pattern, tuple) else gatherer.cut(pattern)
        new = {tuple(group) for group in groups if len(group) >= self._fewest} - self._seen
        self._seen |= new
        if not self._has_merged and not any(map(self._gatherer.is_dependent, new)):
            return None
        return arrange_groups(self._rotations, groups or [[]])


class Gatherer:
    """A group needs as many Hadamards as the rank of its triangular anticommutation matrix."""

    def __init__(self, rotations: PackedRotations, hadamards: int) -> None:
        paulis = rotations.paulis[: len(rotations)]
        width = 64 * paulis.shape[1]
        columns = bits.to_ints(np.roll(bits.transpose(paulis, width), width // 2, axis=0))
        supports = (row.nonzero()[0].tolist() for row in bits.unpack(paulis, width))
        self._clashes = [reduce(xor, (columns[place] for place in row), 0) for row in supports]
        self._axes, self._hadamards = bits.to_ints(paulis), hadamards
        self._earliest = self._sort(list(range(len(rotations))))

    def groups(self, stride: int, offset: int = 0) -> Groups:
        """Put each rotation in the earliest group that it can commute its way into. Then, within
        each run of `stride` groups, put it in the latest, which swells the last of the run.
        """
        groups: Groups = []
        for start in range(offset - stride, len(self._earliest), stride):
            run = self._earliest[max(0, start) : start + stride]
            groups += self._sort(sorted((i for group in run for i in group), reverse=True))[::-1]
        return groups

    def cut(self, rng: np.random.Generator) -> Groups:
        """Cut the rotations in two at random. Sort the first part late and the second early, which
        swells the group at the cut.
        """
        if not (count := len(self._axes)):
            return []
        before = set(range(rng.integers(count))) if rng.random() < 0.5 else self._ragged_start(rng)
        late = self._sort(sorted(before, reverse=True))[::-1]
        rest = [index for index in range(count) if index not in before]
        return late[:-1] + self._sort(sorted(rest + (late[-1] if late else [])))

    def _ragged_start(self, rng: np.random.Generator) -> set[int]:
        """The first few of the earliest groups, and half of the rotations that can join them."""
        groups = self._earliest[: rng.integers(len(self._earliest))]
        before, outside = {index for group in groups for index in group}, 0
        for index, is_willing in enumerate((rng.random(len(self._axes)) < 0.5).tolist()):
            if is_willing and not self._clashes[index] & outside:
                before.add(index)
            if index not in before:
                outside |= 1 << index
        return before

    def is_dependent(self, group: Iterable[int]) -> bool:
        """Whether some of the axes multiply to the identity. If not, no search can gain."""
        return any(relations(self._axes[index] for index in group))

    def _sort(self, waiting: list[int]) -> Groups:
        groups = []
        while waiting:
            group, waiting = self._first_group(waiting)
            groups.append(sorted(group))
        return groups

    def _first_group(self, waiting: list[int]) -> tuple[list[int], list[int]]:
        group: list[int] = []
        rest: list[int] = []
        rows, inside, outside = LinearMap(), 0, 0
        for index in waiting:
            blocked = self._clashes[index] & outside
            row = 0 if blocked else self._clashes[index] & inside
            if blocked or (row and len(rows) == self._hadamards and row not in rows):
                rest.append(index)
                outside |= 1 << index
            else:
                group.append(index)
                inside |= 1 << index
                if row:
                    rows.define(row, 0)
        return group, rest
