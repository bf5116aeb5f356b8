"""Copying the gates between some equalities and a window, with every forwarding followed."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel, lean_subkernel, widened
from phage.verification.deadline import UndecidedError
from phage.verification.rewrites.network import Signals, resolved

CYCLE = "a hint cannot be used: it makes a signal depend on itself"
_UNSEEN, _CUT, _LEAF, _OPEN, _DONE = 0, -1, -2, -3, -4


class Cone(NamedTuple):
    """A network of its own: node 0 is the constant 0, the leaves follow, and then the gates."""

    leaves: int
    """The window's nodes that were reached, in its order, and then the inputs that were."""
    gates: Array
    """(kind, literal, literal), each after its operands."""
    equalities: Array
    """(literal, literal)."""


class Scratch(NamedTuple):
    marks: Array
    """By node. They are `_UNSEEN` between cones."""
    leaves: Array
    order: Array
    stack: Array
    gates: Array
    equalities: Array

    @classmethod
    def of(cls, network: Signals, equalities: int) -> Scratch:
        nodes = len(network.rows)
        shapes = nodes, nodes, nodes, nodes, (nodes, 3), (equalities, 2)
        return cls(*(np.zeros(shape, np.int32) for shape in shapes))


def cone_of(network: Signals, scratch: Scratch, equalities: Array, window: Array) -> Cone:
    """Until the next call, `scratch.leaves` begins with the nodes of its leaves."""
    leaves, gates = copy_cone(network, scratch, equalities, window)
    if gates < 0:
        raise UndecidedError(CYCLE)
    return Cone(leaves, scratch.gates[:gates].copy(), scratch.equalities[: len(equalities)].copy())


def window_near(network: Signals, scratch: Scratch, equalities: Array, size: int) -> Array:
    """The nodes just below the `size` gates that are nearest to the equalities."""
    start, stop = _search_nearest(network, scratch, equalities, size)
    return scratch.order[start:stop].copy()


@lean_kernel
def copy_cone(
    network: Signals, scratch: Scratch, equalities: Array, window: Array
) -> tuple[int, int]:
    """How many leaves and gates were put in the scratch. A cycle gives -1 gates, and spoils it."""
    marks, cuts, gates = scratch.marks, 0, 0
    marks[0] = _DONE
    for given in window:
        node = resolved(network.forward, 2 * given) >> 1
        if marks[node] == _UNSEEN:
            marks[node], scratch.leaves[cuts], cuts = _CUT, node, cuts + 1
    for place in range(2 * len(equalities)):
        root = resolved(network.forward, equalities[place >> 1, place & 1]) >> 1
        cuts, gates = _visit(network, scratch, root, cuts, gates)
        if gates < 0:
            return 0, -1
    return _write(network, scratch, equalities, cuts, gates), gates


@lean_subkernel
def _visit(network: Signals, scratch: Scratch, root: int, cuts: int, gates: int) -> tuple[int, int]:
    """Depth first. A gate is open while it is on the stack."""
    marks, stack, node, depth = scratch.marks, scratch.stack, root, 0
    while True:
        if marks[node] == _OPEN:
            return cuts, -1
        if marks[node] == _UNSEEN and node < network.first_gate:
            marks[node], scratch.leaves[cuts], cuts = _LEAF, node, cuts + 1
        elif marks[node] == _CUT:
            marks[node] = _LEAF
        elif marks[node] == _UNSEEN:
            marks[node], stack[depth], depth = _OPEN, 2 * node, depth + 1
            node = resolved(network.forward, network.rows[node, 1]) >> 1
            continue
        while depth and stack[depth - 1] & 1:  # both operands are done
            depth -= 1
            marks[stack[depth] >> 1], scratch.order[gates] = _DONE, stack[depth] >> 1
            gates += 1
        if not depth:
            return cuts, gates
        stack[depth - 1] |= 1
        node = resolved(network.forward, network.rows[stack[depth - 1] >> 1, 2]) >> 1


@lean_subkernel
def _write(network: Signals, scratch: Scratch, equalities: Array, cuts: int, gates: int) -> int:
    """Meanwhile the marks are the nodes' new numbers. Returns the number of leaves."""
    marks, leaves = scratch.marks, 0
    marks[0] = 0
    for place in range(cuts):
        node = scratch.leaves[place]
        scratch.leaves[leaves], is_reached = node, marks[node] == _LEAF
        leaves += is_reached
        marks[node] = leaves * is_reached
    for gate in range(gates):
        node = scratch.order[gate]
        marks[node], scratch.gates[gate, 0] = 1 + leaves + gate, network.rows[node, 0]
        for side in (1, 2):
            scratch.gates[gate, side] = _renamed(network, marks, network.rows[node, side])
    for row in range(len(equalities)):
        for side in (0, 1):
            scratch.equalities[row, side] = _renamed(network, marks, equalities[row, side])
    _unmark(marks, scratch.leaves, leaves)
    _unmark(marks, scratch.order, gates)
    return leaves


@lean_subkernel
def _renamed(network: Signals, numbers: Array, literal: int) -> int:
    found = resolved(network.forward, literal)
    return 2 * widened(numbers[found >> 1]) + (found & 1)


@lean_subkernel
def _unmark(marks: Array, nodes: Array, count: int) -> None:
    for place in range(count):
        marks[nodes[place]] = _UNSEEN


@lean_kernel
def _search_nearest(
    network: Signals, scratch: Scratch, equalities: Array, size: int
) -> tuple[int, int]:
    """Breadth first, with `order` for a queue. Returns the part of it that still waits."""
    start = stop = 0
    for place in range(2 * len(equalities)):
        stop = _queued(network, scratch, equalities[place >> 1, place & 1], stop)
    while start < min(size, stop):
        for side in (1, 2):
            stop = _queued(network, scratch, network.rows[scratch.order[start], side], stop)
        start += 1
    _unmark(scratch.marks, scratch.order, stop)
    return start, stop


@lean_subkernel
def _queued(network: Signals, scratch: Scratch, literal: int, stop: int) -> int:
    node = resolved(network.forward, literal) >> 1
    if node < network.first_gate or scratch.marks[node] != _UNSEEN:
        return stop
    scratch.marks[node], scratch.order[stop] = _DONE, node
    return stop + 1
