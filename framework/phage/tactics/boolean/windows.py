"""Windows: a few leaves, and the gates that are functions of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, random_below, widened
from phage.views.xag import AND, INPUT, Xag, evaluate, fanouts, integers, levels, variables

_PRIME = 2**31 - 1
_CUTS_PER_ROOT = 4
_MOST_READERS = 24
"""Of one signal, that are looked at. This keeps the time linear where a fan-out is huge."""


class Window(NamedTuple):
    rows: Array
    starts: Array
    readers: Array
    places: Array
    """Of each node among `nodes`, or 0."""
    nodes: Array
    """How many there are, and then the leaves, and then the gates, each after its operands."""
    stack: Array
    values: Array
    """The truth table at each place."""

    @classmethod
    def of(cls, network: Xag, leaves: int, size: int) -> Window:
        """Room for up to so many leaves, and so many nodes."""
        values = np.zeros((size + 1, variables(leaves).shape[1]), np.uint64)
        values[1 : 1 + leaves] = variables(leaves)
        places, lists = np.zeros(network.nodes, np.int32), np.zeros((2, size + 1), np.int32)
        return cls(network.rows, *fanouts(network), places, lists[0], lists[1], values)

    def around(self, leaves: Sequence[int], root: int) -> Array:
        """The nodes of a window, which is empty if the root's cone does not fit."""
        return self.nodes[1 : 1 + _enclosed(self, integers(leaves), root)]


@lean_subkernel
def enclose(window: Window, leaves: Array, root: int, end: int, inputs: Array) -> int:
    """Take the root's cone, and then other gates before `end`. Returns how many nodes, or 0.

    `inputs` has the truth table of each leaf.
    """
    rows, starts, readers, places, nodes, stack, values = window
    for place in range(1, nodes[0] + 1):
        places[nodes[place]] = 0
    nodes[0] = len(leaves)
    for place in range(len(leaves)):
        nodes[place + 1], places[leaves[place]] = leaves[place], place + 1
        for word in range(values.shape[1]):
            values[place + 1, word] = inputs[place, word]
    stack[0], depth = root, 1
    while depth:
        node = widened(stack[depth - 1])
        if depth + nodes[0] >= len(nodes) or rows[node, 0] == INPUT:
            return 0
        if _admits(window, node):
            depth -= 1
        else:
            stack[depth] = rows[node, 2 if places[rows[node, 1] >> 1] else 1] >> 1
            depth += 1
    place = 1
    while place <= nodes[0]:
        start = starts[nodes[place]]
        for index in range(start, min(starts[nodes[place] + 1], start + _MOST_READERS)):
            if readers[index] < end and not places[readers[index]] and nodes[0] + 1 < len(nodes):
                _admits(window, widened(readers[index]))
        place += 1
    return widened(nodes[0])


@lean_subkernel
def _admits(window: Window, node: int) -> bool:
    """Add a gate, if both its operands are there."""
    rows, places, nodes = window.rows, window.places, window.nodes
    a, b = widened(rows[node, 1]), widened(rows[node, 2])
    if not (places[a >> 1] and places[b >> 1]):
        return False
    place = nodes[0] + 1
    nodes[0], nodes[place], places[node] = place, node, place
    a, b = 2 * places[a >> 1] + (a & 1), 2 * places[b >> 1] + (b & 1)
    evaluate(window.values, place, widened(rows[node, 0]), a, b)
    return True


@lean_kernel
def _enclosed(window: Window, leaves: Array, root: int) -> int:
    return enclose(window, leaves, root, len(window.rows), window.values[1:])


def promising(window: Window, candidates: Array, ands: int, magnitudes: Array) -> Array:
    """The rows (root, leaves…) whose windows have over so many ANDs, and a gate like a function.

    That is given by how many of its Walsh coefficients have each magnitude.
    """
    kept, scratch = np.zeros(len(candidates), np.bool_), np.zeros((2, len(magnitudes)), np.int32)
    _promising(
        window, integers(candidates, candidates.shape[1]), ands, integers(magnitudes), scratch, kept
    )
    return candidates[kept]  # type: ignore[no-any-return]


@lean_kernel
def _promising(
    window: Window, candidates: Array, ands: int, magnitudes: Array, scratch: Array, kept: Array
) -> None:
    for row in range(len(candidates)):
        leaves, found = candidates[row, 1:], 0
        size = _enclosed(window, leaves, widened(candidates[row, 0]))
        for place in range(len(leaves) + 1, size + 1):
            found += window.rows[window.nodes[place], 0] == AND
        while found > ands and size > len(leaves) and not kept[row]:
            kept[row] = _has_magnitudes(window.values[size], magnitudes, scratch[0], scratch[1])
            size -= 1


@lean_subkernel
def _has_magnitudes(table: Array, magnitudes: Array, values: Array, counts: Array) -> bool:
    size, total = len(magnitudes) - 1, 0
    for place in range(size):
        values[place] = 1 - 2 * widened(table[place >> 6] >> np.uint64(place & 63) & np.uint64(1))
        counts[place], total = 0, total + values[place]
    counts[size], half = 0, 1 if magnitudes[abs(total)] else size
    while half < size:
        for block in range(0, size, 2 * half):
            for low in range(block, block + half):
                a, b = values[low], values[low + half]
                values[low], values[low + half] = a + b, a - b
        half *= 2
    for place in range(size):
        counts[abs(values[place])] += 1
        if counts[abs(values[place])] > magnitudes[abs(values[place])]:
            return False
    return True


class _Flow(NamedTuple):
    rows: Array
    order: Array
    """Of the leaves that could be opened, the highest in this order is."""
    vectors: Array
    normals: Array
    """Their first rows span what is orthogonal to the vectors of the leaves."""
    leaves: Array
    seen: Array


class Bottlenecks:
    """Finds cuts with many leaves, of which there are too many to list, where a block begins.

    Each gate has a vector over a prime field, which is a random combination of its operands'. The
    rank of some vectors is then the size of the smallest cut below their nodes. So a leaf is opened
    for nothing if an operand's vector is in the span of the leaves', however many leaves that
    makes for a while. Only when none is, the deepest leaf is opened, and the rank grows by one.
    """

    def __init__(self, network: Xag, size: int, gates: int) -> None:
        """Cuts of `size` leaves, with up to so many gates above them."""
        order = levels(network).astype(np.int64) << 32 | levels(network, True)
        vectors, normals = (np.zeros((n, size + 1), np.int64) for n in (network.nodes, size + 1))
        lists = np.zeros(2 * gates + size, np.int32), np.zeros(network.nodes, np.int32)
        self._flow, self._size = _Flow(network.rows, order, vectors, normals, *lists), size
        self._gates = gates
        _draw_vectors(network.rows, vectors, np.zeros(1, np.uint64))

    def below(self, roots: Array) -> Array:
        """Rows of (root, leaves…), with each cut of full size once."""
        found = self._found(roots[:, None])[::-1]
        found = found[found[:, 1] > 0]
        _, last = np.unique(found[:, 1:].copy().view(f"V{4 * self._size}"), return_index=True)
        return found[np.sort(last)]  # type: ignore[no-any-return]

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
    rows, _, _, normals, leaves, seen = flow
    wanted, filled = len(normals) - 1, 0
    for start in starts:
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
        total += flow.vectors[node, place] * flow.normals[normal, place] % _PRIME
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
