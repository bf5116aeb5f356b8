"""Finding products whose factors are wires.

Label each pair of wires with its cofactor. In a product, the pair a[i], b[j] has the label
outs[i + j], so the row of a[i + 1] is the row of a[i] moved on by one place. Two such rows put the
b in order, the b then put the a in order, and so on until neither list grows.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.plugin import Array, bits, cubic

from .product import Product

_LEAST_SCORE = 6
_PARTNERS = 48
"""How many rows are tried as the neighbour of a seed."""
_STARTS = 2
"""How many of the longest chains that those give are grown."""
_ROUNDS = 4
_WORK_PER_PAIR = 40
_LEAST_WORK = 200_000
_MOST_IDLE_WORK = 1_000_000
"""The search also ends once it has spent this much since it last found a grid."""


class Grid(NamedTuple):
    score: int
    """Cells that the product explains, less those that it gets wrong."""
    product: Product


def find_grids(monomials: cubic.Monomials) -> list[Grid]:
    """Candidate products, which may overlap. A few wrong cells do not hide one."""
    table, grids, seen = _Table(monomials), [], 0
    at_last_find = table.work
    for seed in np.argsort(monomials.loads, kind="stable").tolist():
        if table.work < max(0, at_last_find - _MOST_IDLE_WORK):
            break
        if seen >> seed & 1:
            continue
        for grid in table.grids_through(seed):
            grids.append(grid)
            at_last_find = table.work
            a, b = grid.product.a, grid.product.b
            large = 2 * grid.score > table.degree(seed) * len(a) // 2
            for parity in (*a, *b, *(grid.product.outs if large else ())):
                seen |= parity
    return grids


class _Table:
    """The labels, as small integers from 1 on, by row and by label."""

    def __init__(self, monomials: cubic.Monomials) -> None:
        first, second, label, _ = monomials.pairs
        first, second, label = (column[label != 0] for column in (first, second, label))
        names, label = np.unique(label, return_inverse=True)
        rows, columns = np.concatenate([first, second]), np.concatenate([second, first])
        labels = np.concatenate([label, label]) + 1
        self._by_row, self._row_starts = _grouped(rows, monomials.wires)
        by_label, self._label_starts = _grouped(labels, len(names) + 1)
        self._columns, self._labels, self._holders = columns, labels, rows[by_label]
        self._monomials = monomials
        self._where = cache(self._columns_by_label)
        self.work = _LEAST_WORK + _WORK_PER_PAIR * len(label)

    def degree(self, wire: int) -> int:
        return int(self._row_starts[wire + 1] - self._row_starts[wire])

    def grids_through(self, seed: int) -> Iterator[Grid]:
        chains = [
            c for other in self._partners(seed) for c in self._chains([seed, other])[:_STARTS]
        ]
        starts = {frozenset(chain): chain for chain in sorted(chains, key=len)}
        for chain in sorted(starts.values(), key=len, reverse=True)[:_STARTS]:
            rows, columns = self._grown(chain, seed)
            if len(rows) * len(columns) >= _LEAST_SCORE and (grid := self._grid(rows, columns)):
                yield grid

    def _row(self, wire: int) -> tuple[Array, Array]:
        entries = self._by_row[self._row_starts[wire] : self._row_starts[wire + 1]]
        return self._columns[entries], self._labels[entries]

    def _columns_by_label(self, wire: int) -> dict[int, int]:
        columns, labels = self._row(wire)
        return dict(zip(labels.tolist(), columns.tolist(), strict=True))

    def _partners(self, seed: int) -> list[int]:
        """The rows that have the most labels in common with the seed's."""
        if self.degree(seed) < 3:
            return []
        starts = self._label_starts
        holders = np.concatenate(
            [self._holders[starts[k] : starts[k + 1]] for k in self._where(seed)]
        )
        self.work -= self.degree(seed) + len(holders) // 32
        common = np.bincount(holders[holders != seed], minlength=1)
        best = np.argsort(-common, kind="stable")[:_PARTNERS]
        return list(best[common[best] >= max(2, common.max() // 2)].tolist())

    def _chains(self, rows: Sequence[int]) -> list[list[int]]:
        """The orders of columns in which each row is the last one moved on, best first."""
        votes: Counter[tuple[int, int]] = Counter()
        for upper, lower in pairwise(map(self._where, rows)):
            votes.update(
                (column, upper[label]) for label, column in lower.items() if label in upper
            )
            self.work -= len(lower)
        return _paths(votes, set(rows))

    def _grown(self, columns: list[int], seed: int) -> tuple[list[int], list[int]]:
        rows = [seed]
        for _ in range(_ROUNDS):
            before = len(rows), len(columns)
            rows = _closest(self._chains(columns), rows)
            columns = _closest(self._chains(rows), columns)
            if (len(rows), len(columns)) == before:
                break
        return rows, columns

    def _grid(self, rows: list[int], columns: list[int]) -> Grid | None:
        labels, place = np.zeros((len(rows), len(columns)), np.int64), np.array(columns)
        for index, wire in enumerate(rows):
            row = np.zeros(self._monomials.wires, np.int64)
            np.put(row, *self._row(wire))
            labels[index] = row[place]
        self.work -= labels.size
        witnesses = _witnesses(labels)
        diagonal = np.add.outer(np.arange(len(rows)), np.arange(len(columns)))
        expected = labels[witnesses][diagonal]
        merit = np.where(labels == expected, expected != 0, -1)
        down, across = _trimmed(merit)
        if (score := int(merit[down, across].sum())) < _LEAST_SCORE:
            return None
        cofactors = self._monomials.cofactors(np.array(rows)[witnesses[0]], place[witnesses[1]])
        outs = bits.to_ints(cofactors[down.start + across.start : down.stop + across.stop - 1])
        a, b = ([1 << wire for wire in wires] for wires in (rows[down], columns[across]))
        return Grid(score, Product(a, b, outs)) if min(len(a), len(b)) > 1 else None


def _grouped(keys: Array, count: int) -> tuple[Array, Array]:
    """The indices in order of key, and where each key's begin."""
    order = np.argsort(keys, kind="stable")
    return order, np.searchsorted(keys[order], np.arange(count + 1))


def _paths(votes: Counter[tuple[int, int]], barred: set[int]) -> list[list[int]]:
    """Disjoint paths along the links with the most votes. A cycle is cut at its weakest link."""
    after: dict[int, int] = {}
    before: dict[int, int] = {}
    other_end: dict[int, int] = {}
    for (tail, head), _ in votes.most_common():
        start, end = other_end.get(tail, tail), other_end.get(head, head)
        if not (tail in after or head in before or start == head or {tail, head} & barred):
            after[tail], before[head] = head, tail
            other_end[start], other_end[end] = end, start
    paths = [[start] for start in after if start not in before]
    for path in paths:
        while path[-1] in after:
            path.append(after[path[-1]])
    return sorted(paths, key=lambda path: -sum(votes[link] for link in pairwise(path)))


def _closest(chains: list[list[int]], known: list[int]) -> list[int]:
    """The chain that has most in common with the known one."""
    members = set(known)
    return max(chains, key=lambda chain: len(members.intersection(chain)), default=known)


def _witnesses(labels: Array) -> tuple[Array, Array]:
    """For each antidiagonal, a cell that holds its most common label."""
    n, m = labels.shape
    rows = []
    for k in range(n + m - 1):
        values = np.flip(labels, axis=1).diagonal(m - 1 - k).tolist()
        counts = Counter(values)
        rows.append(max(0, k - m + 1) + values.index(max(counts, key=lambda v: (counts[v], v > 0))))
    return np.array(rows), np.arange(n + m - 1) - rows


def _trimmed(merit: Array) -> tuple[slice, slice]:
    """Drop outer rows and columns that do more harm than good."""
    top, bottom, left, right = 0, merit.shape[0], 0, merit.shape[1]
    while top < bottom - 1 and left < right - 1:
        core = merit[top:bottom, left:right]
        edges = [core[0].sum(), core[-1].sum(), core[:, 0].sum(), core[:, -1].sum()]
        if min(edges) > 0:
            break
        worst = edges.index(min(edges))
        top, bottom = top + (worst == 0), bottom - (worst == 1)
        left, right = left + (worst == 2), right - (worst == 3)
    return slice(top, bottom), slice(left, right)
