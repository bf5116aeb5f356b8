"""Cuts with many leaves, of which there are too many to list, where a block begins.

Each gate has a vector over a prime field, which is a random combination of its operands'. The
rank of some vectors is then the size of the smallest cut below their nodes. So a leaf is opened
for nothing if an operand's vector is in the span of the leaves', however many leaves that
makes for a while. Only when none is, the deepest leaf is opened, and the rank grows by one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, random_below, widened
from phage.views.xag import INPUT, Xag, integers, levels

_PRIME = 2**28 - 57
"""A sum of 17 products of residues fits a word."""
_VISITS = 6
"""A gate that so many searches from above have passed starts none of its own."""
_CUTS_PER_ROOT = 4


class _Flow(NamedTuple):
    rows: Array
    order: Array
    """Of the leaves that could be opened, the highest in this order is."""
    vectors: Array
    normals: Array
    """Their first rows span what is orthogonal to the vectors of the leaves."""
    leaves: Array
    seen: Array
    """The number of the last search that met each node. That of node 0 counts the searches."""
    visits: Array


class Bottlenecks:
    def __init__(self, network: Xag, size: int, gates: int) -> None:
        """Cuts of `size` leaves, with up to so many gates above them."""
        order = levels(network).astype(np.int64) << 32 | levels(network, True)
        vectors, normals = (np.zeros((n, size + 1), np.int64) for n in (network.nodes, size + 1))
        lists = np.zeros(2 * gates + size, np.int32), *np.zeros((2, network.nodes), np.int32)
        self._flow, self._size = _Flow(network.rows, order, vectors, normals, *lists), size
        self._gates = gates
        _draw_vectors(network.rows, vectors, np.zeros(1, np.uint64))

    def below(self, roots: Array) -> Array:
        """Rows of (root, leaves…), with each cut of full size once."""
        found = self._found(roots[::-1, None])
        found = found[found[:, 1] > 0]
        _, first = np.unique(found[:, 1:].copy().view(f"V{4 * self._size}"), return_index=True)
        return found[np.sort(first)]

    def beneath(self, nodes: Sequence[int]) -> list[int]:
        """A cut below all these nodes, which may be smaller than the full size."""
        rows = [[*filter(None, row[1:])] for row in self._found(np.array([nodes])).tolist()]
        return min(filter(None, rows), key=max, default=[*nodes])

    def _found(self, starts: Array) -> Array:
        found = np.zeros((_CUTS_PER_ROOT * len(starts), 1 + self._size), np.int32)
        found = found[
            : _cuts_below(self._flow, integers(starts, starts.shape[1]), self._gates, found)
        ]
        found[:, 1:].sort(axis=1)
        return found


@lean_kernel
def _draw_vectors(rows: Array, vectors: Array, rng: Array) -> None:
    for node in range(len(rows)):
        a, b = random_below(rng, _PRIME), random_below(rng, _PRIME)
        x, y = vectors[rows[node, 1] >> 1], vectors[rows[node, 2] >> 1]
        for place in range(len(x)):
            is_input = rows[node, 0] == INPUT
            value = random_below(rng, _PRIME) if is_input else a * x[place] + b * y[place]
            vectors[node, place] = value % _PRIME


@lean_kernel
def _cuts_below(flow: _Flow, starts: Array, gates: int, found: Array) -> int:
    """From each row of starts, the last few cuts on the way down that are not too large."""
    rows, _, _, normals, leaves, seen, visits = flow
    wanted, filled = len(normals) - 1, 0
    for start in starts:
        if len(start) == 1 and visits[start[0]] >= _VISITS:
            continue
        for normal in range(wanted + 1):
            for place in range(wanted + 1):
                normals[normal, place] = normal == place
        seen[0] += 1
        free, size, met = wanted + 1, len(start), 0
        for place in range(size):
            leaves[place], seen[start[place]] = start[place], seen[0]
            free = _narrow(flow, widened(start[place]), free)
        for _ in range(gates):
            place, is_free = _next_leaf(flow, size, free)
            if place < 0 or (free == 1 and not is_free):
                break
            node = leaves[place]
            free = free if is_free else _narrow(flow, widened(rows[node, 1] >> 1), free)
            size -= 1
            visits[node] += 1
            leaves[place] = leaves[size]
            for side in range(1, 3):
                if seen[rows[node, side] >> 1] != seen[0]:
                    leaves[size], seen[rows[node, side] >> 1] = rows[node, side] >> 1, seen[0]
                    size += 1
            if size <= wanted:
                row = found[filled + met % _CUTS_PER_ROOT]
                row[0], met = start[0], met + (size == wanted)
                for place in range(wanted):
                    row[1 + place] = leaves[place] if place < size else 0
        filled += min(met + 1, _CUTS_PER_ROOT)
    return filled


@lean_subkernel
def _next_leaf(flow: _Flow, size: int, free: int) -> tuple[int, bool]:
    """The place of the highest leaf that opens for nothing, or else of the highest gate, or -1."""
    best, best_is_free = -1, False
    for place in range(size):
        node = flow.leaves[place]
        is_higher = best < 0 or flow.order[node] > flow.order[flow.leaves[best]]
        if flow.rows[node, 0] != INPUT and (is_higher or not best_is_free):
            is_free = _product(flow, widened(flow.rows[node, 1] >> 1), free - 1) == 0
            if is_free > best_is_free or (is_higher and is_free == best_is_free):
                best, best_is_free = place, is_free
    return best, best_is_free


@lean_subkernel
def _product(flow: _Flow, node: int, normal: int) -> int:
    """The vectors are random, so if it is 0 for one normal, it almost surely is for all."""
    total = 0
    for place in range(len(flow.normals)):
        total += flow.vectors[node, place] * flow.normals[normal, place]
    return total % _PRIME


@lean_subkernel
def _narrow(flow: _Flow, node: int, free: int) -> int:
    """Add a node's vector to the span. Returns how many normals are left."""
    normals, pivot = flow.normals, _product(flow, node, free - 1)
    for row in range(free - 1 if pivot else 0):
        own = _PRIME - _product(flow, node, row)
        for place in range(len(normals)):
            total = pivot * normals[row, place] + own * normals[free - 1, place]
            normals[row, place] = total % _PRIME
    return free - (pivot != 0)
