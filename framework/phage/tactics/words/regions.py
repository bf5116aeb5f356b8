"""How far a tree of adders reaches: from its word down to the operands."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel
from phage.tactics.words.draft import BUSY, Draft
from phage.views import xag
from phage.views.xag import AND

_NEAR = 4
"""Levels above a parity or a majority within which a node counts as part of an adder."""
_OPERAND, _SMALL = -1, 60
"""Gates in a partial product, or in a few that were merged. A larger addend is left whole."""
_RECODED = 5
"""Levels between operands and what a Booth multiplier makes of them."""


class Inside(NamedTuple):
    """The gates of the adders under some nodes, and of the small addends."""

    nodes: set[int]
    ands: int
    carries: int


class Regions:
    def __init__(self, draft: Draft) -> None:
        self._draft, network, cells = draft, draft.network, draft.cells
        operands = network.rows[:, 1:] >> 1
        self._is_carry, is_sum = self._among(cells.carries[:, 0]), self._among(cells.sums[:, 0])
        is_cell = self._is_carry | is_sum | self._among(cells.pairs[:, 0])
        is_addend = self._among(cells.carries[:, 1:])
        is_busy = xag.references(network) >= BUSY
        is_factor = self._among(operands[is_busy[operands[:, ::-1]]])
        is_busy |= is_factor & is_cell & ~is_addend & ~self._among(cells.pairs[:, 1:])
        is_busy[: network.inputs + 1] = True
        is_near, is_adding = is_cell & ~is_busy, self._is_carry.copy()
        for _ in range(_NEAR):
            is_near |= is_near[operands].any(axis=1) & ~is_busy
        for _ in range(2 * _NEAR):
            is_adding |= (is_adding & ~is_busy)[operands].any(axis=1)
        self._sizes = np.where(is_busy, _OPERAND, ~is_near).astype(np.int32)
        _measure(network.rows, self._sizes)
        kinds = is_busy | self._among(network.outputs >> 1), is_cell & ~is_addend, is_sum
        order = np.argsort(xag.levels(network, xors=True), kind="stable")[::-1]
        self.tops = [node for kind in kinds for node in order[(kind & is_adding)[order]].tolist()]
        """Nodes that may be the highest bit of a sum: outputs and operands first, addends last."""

    def _among(self, nodes: Array) -> Array:
        return np.bincount(nodes.ravel(), minlength=self._draft.network.nodes) > 0

    def inside(self, roots: Iterable[int]) -> Inside:
        draft, rows = self._draft, self._draft.network.rows
        added = draft.cone(roots := [*roots], range(len(rows)))
        marks = self._among(xag.integers([*filter(draft.readers, roots)]))
        below = [node for node in draft.leaves(added) if 0 <= self._sizes[node] <= _SMALL]
        marks[below] = True
        _descend(rows, self._sizes, marks)
        found = np.flatnonzero(marks)
        draft.work += len(rows) // 50 + len(found) // 10
        ands, carries = np.count_nonzero(rows[found, 0] == AND), self._is_carry[found].sum()
        return Inside({*found.tolist(), *added}, int(ands), int(carries))


@lean_kernel
def _measure(rows: Array, sizes: Array) -> None:
    """Each 1 becomes the size of its node's formula in the operands and the adders' gates."""
    for node in range(len(rows)):
        if sizes[node] > 0:
            below = max(sizes[rows[node, 1] >> 1], 0) + max(sizes[rows[node, 2] >> 1], 0)
            sizes[node] = min(1 + below, _SMALL + 1)


@lean_kernel
def _descend(rows: Array, sizes: Array, marks: Array) -> None:
    """Mark what marked gates read, but no operand. A large formula must share a gate with them."""
    for _ in range(3):
        for node in range(len(rows) - 1, 0, -1):
            for side in range(1, 3):
                below = rows[node, side] >> 1
                if marks[node] and sizes[below] >= 0:
                    is_shared = marks[rows[below, 1] >> 1] or marks[rows[below, 2] >> 1]
                    marks[below] |= sizes[below] <= _SMALL or is_shared


def narrowest(draft: Draft, leaves: set[int]) -> set[int]:
    """The fewest nodes a little below the leaves of which they are all functions, and the nearest.

    This is a minimum cut. A node n is the edge from 2n to 2n + 1, and takes one unit of flow.
    """
    edges: dict[int, list[int]] = {}
    layer = leaves
    for depth in range(_RECODED + 1):
        edges |= {2 * node: [2 * node + 1] for node in layer}
        below = {node: draft.operands(node) for node in layer}
        layer = {each for nodes in below.values() for each in nodes if 2 * each not in edges}
        for node, nodes in below.items():
            if nodes and (depth < _RECODED or layer.isdisjoint(nodes)):
                edges[2 * node + 1] = [2 * each for each in nodes]
    ends = {point + 1 for point in edges if point % 2 == 0} - edges.keys()
    edges |= {end: [] for end in ends}
    reached: set[int] = set()
    for leaf in sorted(leaves):
        path, seen = [2 * leaf], {2 * leaf}
        while path and path[-1] not in ends:
            step = next((x for x in edges[path[-1]] if x not in seen and x not in reached), None)
            if step is None:
                path.pop()
            else:
                seen.add(step)
                path.append(step)
        draft.work += 2 * len(seen)
        for point, step in pairwise(path):
            if point % 2 == 0 or step == point - 1:
                edges[point].remove(step)
            edges[step].append(point)
    return _saturated(edges, [2 * leaf for leaf in leaves])


def _saturated(edges: dict[int, list[int]], starts: list[int]) -> set[int]:
    reached = set(starts)
    for point in starts:
        starts += set(edges[point]) - reached
        reached.update(edges[point])
    return {point >> 1 for point in reached if point % 2 == 0 and point + 1 not in reached}
