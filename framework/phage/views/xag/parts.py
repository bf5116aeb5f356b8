"""A part of a network as a network of its own, and the way back for a move on it."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phage.kernels import Array, lean_kernel
from phage.views.xag.moves import Move, renamed
from phage.views.xag.network import INPUT, XOR, Xag, integers
from phage.views.xag.structure import references


class Part(NamedTuple):
    network: Xag
    nodes: Array
    """What each of its nodes is in the whole."""
    whole: Xag

    @classmethod
    def of(cls, whole: Xag, ands: Array) -> Part:
        """These nodes, the XORs that they read or feed, and all on a path between two of those.

        So no leaf depends on a gate of the part, and no move on the part can close a cycle.
        """
        marks = np.zeros((3, whole.nodes), bool)
        marks[:, ands] = True
        _close(whole.rows, marks[0], marks[1], marks[2])
        gates = np.flatnonzero(marks[0])
        read = np.bincount(whole.rows[gates, 1:].ravel() >> 1, minlength=whole.nodes)
        leaves = np.flatnonzero((read > 0) & ~marks[0])
        nodes, names = np.r_[0, leaves, gates], np.zeros(whole.nodes, np.int32)
        names[nodes] = 2 * np.arange(len(nodes))
        rows = np.column_stack([whole.rows[gates, 0], renamed(names, whole.rows[gates, 1:])])
        outputs = names[gates[read[gates] < references(whole)[gates]]]
        return cls(Xag.of(len(leaves), rows, outputs), nodes, whole)

    def lifted(self, move: Move) -> Move:
        """A rewrite that holds on the part's inputs gets the leaves as its window."""
        names = 2 * np.r_[self.nodes, self.whole.nodes + np.arange(len(move.gates))]
        gates, equalities = (
            integers(np.column_stack([table[:, 0], renamed(names, table[:, 1:])]), 3)
            for table in (move.gates, move.equalities)
        )
        bare = np.setdiff1d(np.arange(len(move.rewrites)), move.windows[:, 0])
        leaves = np.arange(1, 1 + self.network.inputs)
        more = np.column_stack([bare.repeat(len(leaves)), np.tile(leaves, len(bare))])
        windows = np.concatenate([move.windows, more])
        windows = windows[np.argsort(windows[:, 0], kind="stable")]
        windows[:, 1] = names[windows[:, 1]] >> 1
        return replace(move, gates=gates, equalities=equalities, windows=integers(windows, 2))


def distances(network: Xag, nodes: Array, most: int) -> Array:
    """The fewest steps along wires, either way, from one of these nodes to each, up to `most`."""
    found, operands = np.full(network.nodes, most), network.rows[:, 1:] >> 1
    found[nodes] = 0
    for steps in range(1, most):
        is_reached = found < steps
        is_next = is_reached[operands].any(axis=1) & (network.rows[:, 0] != INPUT)
        is_next[operands[is_reached]] = True
        found[is_next & ~is_reached] = steps
    return found


@lean_kernel
def _close(rows: Array, inside: Array, above: Array, below: Array) -> None:
    """All three begin with the chosen nodes, and `inside` ends with the part's gates."""
    for turn in range(2):
        for node in range(len(rows)):
            if rows[node, 0] == XOR or (turn and rows[node, 0] != INPUT):
                above[node] |= above[rows[node, 1] >> 1] or above[rows[node, 2] >> 1]
        for node in range(len(rows) - 1, 0, -1):
            for side in range(1, 3):
                operand = rows[node, side] >> 1
                if below[node] and (turn or rows[operand, 0] == XOR):
                    below[operand] = True
        for node in range(len(rows)):
            inside[node] = above[node] and below[node] if turn else above[node] or below[node]
            above[node] = below[node] = inside[node]
