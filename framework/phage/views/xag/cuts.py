"""Small sets of nodes that separate a node from the inputs, with its truth table on each."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import ONE, Array, lean_kernel, lean_subkernel, popcount
from phage.views.xag.network import AND, INPUT, Xag
from phage.views.xag.simulation import negation, variables

_VARIABLES = variables(6)[:, 0].copy()
_END = np.iinfo(np.int32).max


class Cuts(NamedTuple):
    """Node n has `counts[n]` cuts, smallest first. Its cut 0 is itself alone."""

    counts: Array
    sizes: Array
    """int8[node, cut]: how many leaves."""
    leaves: Array
    """int32[node, cut, place]: nodes in rising order."""
    tables: Array
    """uint64[node, cut]: leaf i is variable i of six, as in `variables(6)`."""
    marks: Array
    """uint32[node, cut]: bit n % 32 for each leaf n. Most unions and inclusions fail on these."""


def cuts(network: Xag, size: int = 5, limit: int = 16, deep: bool = False) -> Cuts:
    """Up to `limit` cuts of up to `size` ≤ 6 leaves for each node, none of which holds another.

    Of those with one size it keeps the first that it meets, or with `deep` those with early leaves.
    """
    shape = network.nodes, limit
    found = Cuts(
        np.zeros(network.nodes, np.int32),
        np.zeros(shape, np.int8),
        np.zeros((*shape, size), np.int32),
        np.zeros(shape, np.uint64),
        np.zeros(shape, np.uint32),
    )
    _enumerate(network.rows, found, np.zeros(size, np.int32), deep)
    return found


@lean_kernel
def _enumerate(rows: Array, found: Cuts, union: Array, deep: bool) -> None:
    counts, sizes, leaves, tables, marks = found
    for node in range(len(rows)):
        counts[node], sizes[node, 0], leaves[node, 0, 0] = 1, node > 0, node
        tables[node, 0] = _VARIABLES[0] & negation(node > 0)
        marks[node, 0] = (node > 0) << (node & 31)
        if rows[node, 0] == INPUT:
            continue
        a, b = rows[node, 1] >> 1, rows[node, 2] >> 1
        for i in range(counts[a]):
            for j in range(counts[b]):
                mark = np.uint64(marks[a, i] | marks[b, j])
                is_full = counts[node] == sizes.shape[1]
                if popcount(mark) > (sizes[node, -1] - 1 + deep if is_full else len(union)):
                    continue
                left, right = leaves[a, i, : sizes[a, i]], leaves[b, j, : sizes[b, j]]
                size = _unite(left, right, union)
                place = _insert(found, node, union[:size], mark, deep) if size >= 0 else 0
                if place:
                    x = _spread(tables[a, i], left, union[:size]) ^ negation(rows[node, 1])
                    y = _spread(tables[b, j], right, union[:size]) ^ negation(rows[node, 2])
                    tables[node, place] = x & y if rows[node, 0] == AND else x ^ y


@lean_subkernel
def _unite(left: Array, right: Array, union: Array) -> int:
    """The size of the union, or -1 if it does not fit."""
    i = j = size = 0
    while i < len(left) or j < len(right):
        if size == len(union):
            return -1
        x, y = left[i] if i < len(left) else _END, right[j] if j < len(right) else _END
        union[size] = min(x, y)
        i, j, size = i + (x <= y), j + (y <= x), size + 1
    return size


@lean_subkernel
def _is_within(small: Array, large: Array) -> bool:
    met = 0
    for node in large:
        met += met < len(small) and small[met] == node
    return met == len(small)


@lean_subkernel
def _insert(found: Cuts, node: int, cut: Array, mark: np.uint64, deep: bool) -> int:
    """Give a cut its place, and drop those that hold it. 0 if it is needless, or has no room."""
    counts, sizes, leaves, _, marks = found
    place = 1
    while place < counts[node] and sizes[node, place] <= len(cut):
        may_be = marks[node, place] | mark == mark
        if may_be and _is_within(leaves[node, place, : sizes[node, place]], cut):
            return 0
        if deep and sizes[node, place] == len(cut) and leaves[node, place, len(cut) - 1] > cut[-1]:
            break
        place += 1
    if place == sizes.shape[1]:
        return 0
    kept = place
    for other in range(place, counts[node]):
        may_be = marks[node, other] & mark == mark
        if not (may_be and _is_within(cut, leaves[node, other, : sizes[node, other]])):
            if other > kept:
                _copy(found, node, other, kept)
            kept += 1
    counts[node] = min(kept + 1, sizes.shape[1])
    for other in range(counts[node] - 1, place, -1):
        _copy(found, node, other - 1, other)
    sizes[node, place], marks[node, place] = len(cut), mark
    for leaf in range(len(cut)):
        leaves[node, place, leaf] = cut[leaf]
    return place


@lean_subkernel
def _copy(found: Cuts, node: int, source: int, target: int) -> None:
    _, sizes, leaves, tables, marks = found
    marks[node, target] = marks[node, source]
    sizes[node, target], tables[node, target] = sizes[node, source], tables[node, source]
    for leaf in range(leaves.shape[2]):
        leaves[node, target, leaf] = leaves[node, source, leaf]


@lean_subkernel
def _spread(table: np.uint64, own: Array, union: Array) -> np.uint64:
    """The table with each variable moved up to its leaf's place in the union."""
    place = len(union) - 1
    for variable in range(len(own) - 1, -1, -1):
        while union[place] != own[variable]:
            place -= 1
        shift = (ONE << np.uint64(place)) - (ONE << np.uint64(variable))
        swapped = (table ^ (table >> shift)) & _VARIABLES[variable] & ~_VARIABLES[place]
        table ^= swapped | (swapped << shift)
    return table
