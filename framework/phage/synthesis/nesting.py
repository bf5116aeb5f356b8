"""Gates for a sequence whose neighbours span few dimensions, as those of a recursive product do.

A greedy network forgets the wires' own basis, and then pays for every new parity in full. Here the
sequence is cut where its parts have the lowest ranks. Each part is gathered onto as many wires as
its rank, made there in the same way, and scattered again.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from phage.circuit.rows import Rows, gate_rows, joined, relabelled
from phage.kernels import Array
from phage.polynomial import bits

Builder = Callable[[Array, int, int], Rows]
"""Given packed items, their number of wires and the first one's index: gates that make them, and
leave the wires as they were."""

_LEAF = 16
_COMPARED = 200
"""A part of at most this many parities is also built whole."""
_FEWEST, _MOST_CELLS = 256, 10**8
_SPARSE = 8
"""Neighbours that differ on more than one wire in this many cost too much to gather."""


def may_nest(items: Array, wires: int) -> bool:
    """Whether nesting is worth a try. Items have the shape (items, parities of each, words)."""
    cells = items.shape[0] * items.shape[1] * wires
    if not _FEWEST * wires <= cells <= _MOST_CELLS:
        return False
    return bool(_SPARSE * bits.weights(items[1:] ^ items[:-1]).sum() < cells)


def nested(items: Array, wires: int, build: Builder, first: int = 0) -> Rows:
    """Gates that make the items, and leave the wires as they were."""
    size, parts = items.shape[0] * items.shape[1], []
    if size <= _LEAF:
        return build(items, wires, first)
    cut = _cut(items)
    for start, part in ((first, items[:cut]), (first + cut, items[cut:])):
        cnots, holders, local = _gathered(part, wires)
        inner = nested(local, len(holders), build, start)
        parts += [cnots, relabelled(inner, holders), cnots[::-1]]
    rows = joined(parts)
    return min(build(items, wires, first), rows, key=len) if size <= _COMPARED else rows


def _cut(items: Array) -> int:
    """The place in the middle half where length times rank, summed over both parts, is lowest."""
    count, lengths = len(items), np.arange(len(items) + 1)
    costs = lengths * _ranks(items) + (lengths * _ranks(items[::-1]))[::-1]
    margin = max(1, count // 4)
    return margin + int(np.argmin(costs[margin : count - margin + 1]))


def _ranks(items: Array) -> Array:
    """The rank of the first k items, for each k from 0."""
    basis, _ = bits.rebase(items.reshape(-1, items.shape[2]))
    return np.asarray(basis.searchsorted(items.shape[1] * np.arange(len(items) + 1)))


def _gathered(items: Array, wires: int) -> tuple[Rows, Array, Array]:
    """CNOTs that put a basis of the items on some wires; those wires; and the items in that basis.

    The basis is chosen lightest first, among the parities and the steps from one item to the next.
    """
    candidates = np.concatenate([items, items[1:] ^ items[:-1]]).reshape(-1, items.shape[2])
    columns = bits.transpose(candidates, wires)
    weights, count = bits.weights(candidates), len(candidates)
    free, pairs = np.ones(wires, np.bool_), []
    while len(waiting := np.flatnonzero(bits.unpack(np.bitwise_or.reduce(columns[free]), count))):
        lightest = waiting[np.argmin(weights[waiting])]
        support = np.flatnonzero(bits.bits_at(columns, lightest))
        target = _best_target(columns, support, support[free[support]])
        free[target] = False
        for control in support[support != target]:
            weights -= bits.unpack(columns[control], count)
            columns[control] ^= columns[target]
            weights += bits.unpack(columns[control], count)
            pairs.append((control, target))
    local = bits.transpose(columns[~free], count)[: items.shape[0] * items.shape[1]]
    cnots = gate_rows("cx", *np.array(pairs, np.int32).reshape(-1, 2).T)
    return cnots, np.flatnonzero(~free), local.reshape(*items.shape[:2], -1)


def _best_target(columns: Array, support: Array, targets: Array) -> int:
    """The wire on which to sum the support, so as to leave all parities lightest."""
    if len(targets) == 1:
        return int(targets[0])
    held = columns[support]
    costs = [bits.weights(held ^ columns[t]).sum() + bits.weights(columns[t]) for t in targets]
    return int(targets[np.argmin(costs)])
