"""How far a tree of adders reaches: from its word down to the operands."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from phage.tactics.words.draft import BUSY, Draft
from phage.views import xag

_NEAR = 4
"""Levels above a parity or a majority within which a node counts as part of an adder."""
_SMALL = 40
"""Gates in a partial product, or in a few that were merged. A larger addend is left whole."""
_RECODED = 5
"""Levels between operands and what a Booth multiplier makes of them."""


class Regions:
    def __init__(self, draft: Draft) -> None:
        self.draft, network, cells = draft, draft.network, draft.cells
        operands = network.rows[:, 1:] >> 1
        is_cell = np.zeros(network.nodes, bool)
        is_cell[np.concatenate([rows[:, 0] for rows in cells])] = True
        is_busy = xag.references(network) >= BUSY
        is_addend = np.zeros(network.nodes, bool)
        is_addend[np.concatenate([cells.carries[:, 1:].ravel(), cells.pairs[:, 1:].ravel()])] = True
        factors = operands[is_busy[operands[:, ::-1]]]
        is_busy[factors[is_cell[factors] & ~is_addend[factors]]] = True
        is_busy[: network.inputs + 1] = True
        is_near, is_adding = is_cell & ~is_busy, np.zeros(network.nodes, bool)
        is_adding[cells.carries[:, 0]] = True
        for _ in range(_NEAR):
            is_near |= is_near[operands].any(axis=1) & ~is_busy
        for _ in range(2 * _NEAR):
            is_adding |= (is_adding & ~is_busy)[operands].any(axis=1)
        is_read = is_cell.copy()
        is_read[cells.carries[:, 1:]] = False
        is_wanted = is_busy.copy()
        is_wanted[network.outputs >> 1] = True
        self._is_busy, self._is_near = is_busy.tolist(), is_near.tolist()
        kinds = is_wanted & is_adding, is_read & ~is_wanted & is_adding
        order = np.argsort(xag.levels(network, xors=True), kind="stable")[::-1]
        self.tops = [node for kind in kinds for node in order[kind[order]].tolist()]
        """Nodes that may be the highest bit of a sum: outputs and operands first, and deep ones."""

    def inside(self, roots: Iterable[int]) -> set[int]:
        """The gates of the adders under these nodes, and of the small addends."""
        stack, operands = [*roots], self.draft.operands
        found, large = set(stack), set[int]()
        while stack:
            for node in operands(stack.pop()):
                if node not in found and self._is_inside(node):
                    found.add(node)
                    stack.append(node)
                elif node not in found and not self._is_busy[node]:
                    large.add(node)
            if not stack:  # what shares a gate with the adders is part of them
                stack = [node for node in large - found if found.intersection(operands(node))]
                found.update(stack)
        self.draft.work += 2 * len(found)
        return found

    def _is_inside(self, root: int) -> bool:
        if root >= len(self._is_near) or self._is_near[root]:
            return True
        found = [] if self._is_busy[root] else [root]
        for gate in found:
            below = self.draft.operands(gate)
            found += [x for x in below if not (self._is_busy[x] or self._is_near[x] or x in found)]
            if len(found) > _SMALL:
                return False
        return bool(found)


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
