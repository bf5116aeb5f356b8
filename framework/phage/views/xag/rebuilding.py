"""The network that a move leads to, with each gate made once and none that is unused."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from phage.errors import PluginError
from phage.kernels import Array, lean_kernel, lean_subkernel, mix, widened
from phage.views.xag.moves import Move, renamed
from phage.views.xag.network import AND, XOR, Xag, integers
from phage.views.xag.structure import references

SCRATCH_PER_NODE = 5
_UNSEEN, _OPEN = -1, -2


class Rebuilt(NamedTuple):
    network: Xag
    literals: Array
    """What each old node, and each of the move's, has become. Negative if it is gone."""
    order: Array
    """The gates among those that were reached, each after what it then read."""


def swept(network: Xag) -> Xag:
    """Without repeated, trivial or unused gates. The given ones may be in any order."""
    return _rebuilt(network.rows, network, "").network


def rebuilt(network: Xag, move: Move) -> Rebuilt:
    """Whatever read an old literal reads the new one. The move is not checked."""
    rows = np.concatenate([network.rows, move.gates])
    old, new = move.equalities[:, 1], move.equalities[:, 2]
    rows[old >> 1] = np.column_stack([np.full(len(old), XOR), new, old & 1])
    return _rebuilt(rows, network, move.tactic)


def _rebuilt(rows: Array, network: Xag, by: str) -> Rebuilt:
    after, literals, order = _hashed(rows, network.inputs, network.outputs, by)
    if not references(after)[1 + after.inputs :].all():  # what only a trivial gate had read
        after, again, _ = _hashed(after.rows, after.inputs, after.outputs, by)
        literals = np.where(literals < 0, _UNSEEN, renamed(again, np.maximum(literals, 0)))
    return Rebuilt(after, literals, order)


def _hashed(rows: Array, inputs: int, outputs: Array, by: str) -> Rebuilt:
    made, numbers = np.empty_like(rows), np.zeros(SCRATCH_PER_NODE * len(rows), np.int32)
    if (size := _copy_cones(rows, inputs, outputs, made, numbers)) < 0:
        raise PluginError(f"'{by}' offered a move that makes a signal depend on itself")
    literals, order = numbers[: 2 * len(rows)].reshape(2, -1)
    after = Xag(inputs, made[inputs + 1 : size].copy(), integers(renamed(literals, outputs)))
    return Rebuilt(after, literals, order[order > 0])


@lean_kernel
def _copy_cones(rows: Array, inputs: int, outputs: Array, made: Array, numbers: Array) -> int:
    return copy_cones(rows, inputs, outputs, made, numbers)


@lean_subkernel
def copy_cones(rows: Array, inputs: int, outputs: Array, made: Array, numbers: Array) -> int:
    """`swept` for kernels: it fills `made`, and gives its number of nodes, or -1 for a cycle.

    `numbers` are zeros, `SCRATCH_PER_NODE` for each row. They then begin with each node's new
    literal, and go on with the gates in the order in which they were done.
    """
    count, size, done = len(rows), inputs + 1, len(rows)
    literals, stack, slots = numbers[:count], numbers[2 * count :], numbers[3 * count :]
    for node in range(count):
        literals[node] = 2 * node if node <= inputs else _UNSEEN
    for output in outputs:
        stack[0], depth = output >> 1, int(literals[output >> 1] < 0)
        while depth:
            node = stack[depth - 1]
            a, b = rows[node, 1], rows[node, 2]
            literals[node] = _OPEN
            waiting = a >> 1 if literals[a >> 1] < 0 else b >> 1
            if literals[waiting] == _OPEN:
                return -1
            if literals[waiting] == _UNSEEN:
                stack[depth] = waiting
                depth += 1
                continue
            x, y = literals[a >> 1] ^ (a & 1), literals[b >> 1] ^ (b & 1)
            literals[node] = _gate(made, slots, size, rows[node, 0], min(x, y), max(x, y))
            size += literals[node] >> 1 == size
            numbers[done] = node
            depth, done = depth - 1, done + 1
    return size


@lean_subkernel
def _gate(made: Array, slots: Array, size: int, kind: int, low: int, high: int) -> int:
    """As `Builder` makes it. A new one is node `size`."""
    negated = 0
    if kind == AND:
        if low == 0 or low == high ^ 1:
            return 0
        if low == 1 or low == high:
            return high
    elif low < 2 or low >> 1 == high >> 1:
        return low ^ high
    else:
        negated, low, high = (low ^ high) & 1, low & -2, high & -2
    slot = widened(mix(np.uint64(widened(high) << 32 | low << 1 | kind)) % np.uint64(len(slots)))
    while slots[slot]:
        node = slots[slot]
        if made[node, 0] == kind and made[node, 1] == low and made[node, 2] == high:
            return 2 * widened(node) + negated
        slot = (slot + 1) % len(slots)
    slots[slot], made[size, 0], made[size, 1], made[size, 2] = size, kind, low, high
    return 2 * size + negated
