"""The moves of a search on logic, retold for the verifier on one network that only grows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from phage.circuit.rewrites import BITS, Rewrites
from phage.kernels import Array
from phage.views.xag import XOR, Move, Xag, integers, rebuilt, renamed


def history(first: Xag, moves: Sequence[Move], sources: Array, added_to: Sequence[int]) -> Rewrites:
    log = _Log(first.inputs, len(sources))
    outputs = renamed(log.append(first.gates), first.outputs)
    places, more = np.array(added_to, int), 2 * np.arange(first.inputs + 1, len(sources) + 1)
    sums = np.column_stack([np.full(len(places), XOR), more, outputs[places]])
    outputs[places] = log.grow(sums)
    network = first
    for move in (Move.of("", first, ()), *moves):
        network = log.follow(network, move)
    gates, steps, equalities, windows = (np.concatenate(t).astype(np.int32) for t in log.tables)
    return Rewrites(
        integers(sources, 2), gates, integers(outputs), steps, equalities, windows[:, 0]
    )


class _Log:
    def __init__(self, inputs: int, sources: int) -> None:
        self.tables: tuple[list[Array], ...] = [], [], [], []
        """Gates, moves, equalities and windows, as `Rewrites` has them."""
        self._names = 2 * np.arange(inputs + 1)
        """The literal here of each node of the current network."""
        self._nodes, self._sweeps, self._ends = 1 + sources, 0, np.zeros(2, int)

    def grow(self, gates: Array) -> Array:
        self.tables[0].append(gates)
        self._nodes += len(gates)
        return 2 * np.arange(self._nodes - len(gates), self._nodes)

    def append(self, gates: Array) -> Array:
        """Gates that are numbered on from the current network's. Returns the names, with theirs."""
        self._names = np.append(self._names, 2 * np.arange(self._nodes, self._nodes + len(gates)))
        self.grow(np.column_stack([gates[:, 0], renamed(self._names, gates[:, 1:])]))
        return self._names

    def follow(self, network: Xag, move: Move) -> Xag:
        """A gate that the rebuilding finds to be another is a move too, on its two operands."""
        names = self.append(move.gates)
        self._note(move.rewrites[:, 2:], move.equalities, move.windows)
        after, literals, order = rebuilt(network, move)
        order = order[(literals[order] >= 0) & ~np.isin(order, move.equalities[:, 1] >> 1)]
        nodes = np.r_[: 1 + network.inputs, order]
        origins = nodes[np.unique(literals[nodes] >> 1, return_index=True)[1]]
        merged = order[origins[literals[order] >> 1] != order]
        kept = 2 * origins + (literals[origins] & 1)
        numbers = np.arange(len(merged))
        operands = np.concatenate([network.rows, move.gates])[merged, 1:] >> 1
        self._note(
            np.column_stack([numbers, np.full_like(numbers, BITS)]),
            np.column_stack([numbers, 2 * merged, renamed(kept, literals[merged])]),
            np.column_stack([numbers.repeat(2), operands.ravel()]),
        )
        self._names = renamed(names, kept)
        return after

    def _note(self, stages_and_kinds: Array, equalities: Array, windows: Array) -> None:
        count, names = len(stages_and_kinds), self._names
        sizes = [np.bincount(table[:, 0], minlength=count) for table in (equalities, windows)]
        ends = self._ends + np.cumsum(sizes, axis=1).T
        stages = np.unique(stages_and_kinds[:, 0], return_inverse=True)[1]
        self.tables[1].append(
            np.column_stack([self._sweeps + stages, stages_and_kinds[:, 1], ends])
        )
        self.tables[2].append(renamed(names, equalities[:, 1:]))
        self.tables[3].append(names[windows[:, 1:]] >> 1)
        self._sweeps += count
        self._ends = self._ends + np.array([len(equalities), len(windows)])
