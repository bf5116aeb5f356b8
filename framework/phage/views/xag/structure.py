"""How a network's nodes hang together: fan-out, levels and fan-out-free cones."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel
from phage.views.xag.network import AND, INPUT, Xag, integers


class Fanouts(NamedTuple):
    """The gates that read node n are `readers[starts[n] : starts[n + 1]]`, in order."""

    starts: Array
    readers: Array


def references(network: Xag) -> Array:
    """How many gates and outputs read each node."""
    literals = np.concatenate([network.gates[:, 1:].ravel(), network.outputs])
    return integers(np.bincount(literals >> 1, minlength=network.nodes))


def fanouts(network: Xag) -> Fanouts:
    operands = network.gates[:, 1:].ravel() >> 1
    starts = np.cumsum(np.bincount(operands + 1, minlength=network.nodes + 1))
    readers = np.argsort(operands, kind="stable") // 2 + 1 + network.inputs
    return Fanouts(integers(starts), integers(readers))


def levels(network: Xag, xors: bool = False) -> Array:
    """The most ANDs, or with `xors` gates, on a path from an input to each node, with itself."""
    found = np.zeros(network.nodes, np.int32)
    _levels(network.rows, xors, found)
    return found


def heights(network: Xag, xors: bool = False) -> Array:
    """As `levels`, but on a path from each node to an output, itself left out."""
    found = np.zeros(network.nodes, np.int32)
    _heights(network.rows, xors, found)
    return found


def free_cone(network: Xag, roots: Array, leaves: Array) -> Array:
    """The gates that go when nothing reads the nodes `roots`, while the nodes `leaves` stay."""
    cone = np.empty(network.nodes, np.int32)
    size = _free_cone(network.rows, references(network), integers(roots), integers(leaves), cone)
    return cone[:size]


@lean_subkernel
def collect_free_cone(rows: Array, counts: Array, roots: Array, leaves: Array, cone: Array) -> int:
    """`free_cone` for kernels: it fills `cone`, roots first, and gives its size.

    `counts` are the `references`, and end as they began. The roots are distinct gates.
    """
    for node in leaves:
        counts[node] += 1
    size = done = 0
    for node in roots:
        counts[node] += 1
        cone[size] = node
        size += 1
    while done < size:
        for side in range(1, 3):
            node = rows[cone[done], side] >> 1
            counts[node] -= 1
            if counts[node] == 0 and rows[node, 0] != INPUT:
                cone[size] = node
                size += 1
        done += 1
    for place in range(size):
        counts[rows[cone[place], 1] >> 1] += 1
        counts[rows[cone[place], 2] >> 1] += 1
    for node in leaves:
        counts[node] -= 1
    for node in roots:
        counts[node] -= 1
    return size


@lean_kernel
def _free_cone(rows: Array, counts: Array, roots: Array, leaves: Array, cone: Array) -> int:
    return collect_free_cone(rows, counts, roots, leaves, cone)


@lean_kernel
def _levels(rows: Array, xors: bool, found: Array) -> None:
    for node in range(len(rows)):
        if rows[node, 0] != INPUT:
            below = max(found[rows[node, 1] >> 1], found[rows[node, 2] >> 1])
            found[node] = below + (xors or rows[node, 0] == AND)


@lean_kernel
def _heights(rows: Array, xors: bool, found: Array) -> None:
    for node in range(len(rows) - 1, 0, -1):
        if rows[node, 0] != INPUT:
            above = found[node] + (xors or rows[node, 0] == AND)
            for side in range(1, 3):
                found[rows[node, side] >> 1] = max(found[rows[node, side] >> 1], above)
