"""Windows: a few leaves, and the gates that are functions of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, popcount, widened
from phage.views.xag import AND, INPUT, Xag, evaluate, fanouts, integers, variables

_MOST_READERS = 24
"""Of one signal, that are looked at. This keeps the time linear where a fan-out is huge."""
_PATIENCE, _PATIENCE_PER_NODE, _STEPS_PER_PLACE = 500_000_000, 10_000, 12
"""Steps of about a nanosecond that may go into windows which turn out to have no such gate."""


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
    inputs: Array
    """Those that the leaves get."""

    @classmethod
    def of(cls, network: Xag, leaves: int, size: int) -> Window:
        """Room for up to so many leaves, and so many nodes."""
        values = np.zeros((size + 1, variables(leaves).shape[1]), np.uint64)
        places, lists = np.zeros(network.nodes, np.int32), np.zeros((2, size + 1), np.int32)
        return cls(
            network.rows, *fanouts(network), places, lists[0], lists[1], values, variables(leaves)
        )

    def around(self, leaves: Sequence[int], root: int) -> Array:
        """The nodes of a window, which is empty if the root's cone does not fit."""
        return self.nodes[1 : 1 + _enclosed(self, integers(leaves), root)]


@lean_subkernel
def enclose(window: Window, leaves: Array, root: int, end: int, room: int) -> int:
    """Take the root's cone, and then other gates before `end` while there are under `room` nodes.

    Returns how many there are, or 0 if the cone does not fit.
    """
    rows, starts, readers, places, nodes, stack, values, inputs = window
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
    while place <= nodes[0] < room:
        start = starts[nodes[place]]
        for index in range(start, min(starts[nodes[place] + 1], start + _MOST_READERS)):
            if readers[index] < end and not places[readers[index]] and nodes[0] < room:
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
    return enclose(window, leaves, root, len(window.rows), len(window.nodes) - 1)


def promising(window: Window, candidates: Array, ands: int, spectrum: Array) -> Array:
    """The rows (root, leaves…) with over so many ANDs, and a gate with a spectrum like this.

    Those with the most ANDs come first.
    """
    kept, rows = np.zeros(len(candidates), np.int32), integers(candidates, candidates.shape[1])
    _promising(window, rows, ands, _magnitudes(spectrum), kept)
    return candidates[np.argsort(-kept, kind="stable")[: np.count_nonzero(kept)]]


def alike(window: Window, spectrum: Array) -> Iterator[int]:
    """The places of the nodes whose coefficients have the magnitudes of these. The first is 0."""
    magnitudes = _magnitudes(spectrum)
    return (
        p for p in range(window.nodes[0]) if _steps_to_differ(window.values[p + 1], magnitudes) < 0
    )


def _magnitudes(spectrum: Array) -> Array:
    """How many coefficients have each, and two rows to work in."""
    return integers(
        np.tile(np.bincount(abs(spectrum), minlength=1 + len(spectrum)), 3), 1 + len(spectrum)
    )


@lean_kernel
def _promising(window: Window, rows: Array, ands: int, magnitudes: Array, kept: Array) -> None:
    patience = _PATIENCE + _PATIENCE_PER_NODE * len(window.rows)
    for row in range(len(rows)):
        leaves, found = rows[row, 1:], 0
        size = _enclosed(window, leaves, widened(rows[row, 0]))
        for place in range(len(leaves) + 1, size + 1):
            found += window.rows[window.nodes[place], 0] == AND
        spent = size * window.values.shape[1]
        while found > ands and size > len(leaves) and not kept[row]:
            steps = _steps_to_differ(window.values[size], magnitudes)
            kept[row], spent, size = found * (steps < 0), spent + steps, size - 1
        patience -= 0 if kept[row] else spent
        if patience < 0:
            return


@lean_kernel
def _steps_to_differ(table: Array, magnitudes: Array) -> int:
    """-1 if the table's spectrum has these magnitudes. Its weight alone rules out most."""
    wanted, values, counts = magnitudes[0], magnitudes[1], magnitudes[2]
    size, weight, half = len(wanted) - 1, 0, 1
    for word in table:
        weight += popcount(word)
    if not wanted[abs(size - 2 * weight * size // max(size, 64))]:
        return len(table)
    for place in range(size):
        values[place] = 1 - 2 * widened(table[place >> 6] >> np.uint64(place & 63) & np.uint64(1))
        counts[place] = 0
    while half < size:
        for block in range(0, size, 2 * half):
            for low in range(block, block + half):
                a, b = values[low], values[low + half]
                values[low], values[low + half] = a + b, a - b
        half *= 2
    counts[size] = 0
    for place in range(size):
        counts[abs(values[place])] += 1
        if counts[abs(values[place])] > wanted[abs(values[place])]:
            return _STEPS_PER_PLACE * size
    return -1
