"""A network as a row of steps, between which few values are needed.

The steps depend on the network alone, and so not on any cap on ancillas.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from phage.kernels import Array
from phage.views.xag.moves import renamed
from phage.views.xag.network import AND, Xag

_STEPS = 128
"""About so many. Planning takes time in proportion to their square."""


class Steps:
    """Step i is the nodes from `cuts[i]` up to `cuts[i + 1]`, of the network in a new order.

    A node is *live* at a cut if it comes before the cut and is read after it.
    """

    def __init__(self, network: Xag, kept: int) -> None:
        """The last `kept` outputs are read at the end. The others are used as they arise."""
        self.network = network = _ordered(network)
        self.rows: list[list[int]] = network.rows.tolist()
        self.last_readers = last = [0] * network.nodes
        for node, (_, a, b) in enumerate(self.rows):
            last[a >> 1] = last[b >> 1] = node
        for literal in network.outputs[len(network.outputs) - kept :].tolist():
            last[literal >> 1] = network.nodes
        self._ands: list[int] = np.flatnonzero(network.rows[:, 0] == AND).tolist()
        self.counts = [0, *self._narrows()]
        """The ANDs before each cut."""
        self.cuts = [0, *(self._ands[count] for count in self.counts[1:-1]), network.nodes]

    def products(self, start: int, stop: int) -> dict[int, int]:
        """For each node of a range, a bit for each of the range's ANDs that it is a sum of."""
        return self._extended({}, 0, start, stop)

    def ranks(self) -> Array:
        """Entry (i, j): the wires that hold all that is later needed of the steps i to j − 1."""
        found, live = np.zeros((len(self.cuts), len(self.cuts)), int), dict[int, int]()
        for j, (start, stop) in enumerate(pairwise(self.cuts), 1):
            masks = self._extended(live, self.counts[j - 1], start, stop)
            live = {node: mask for node, mask in masks.items() if self.last_readers[node] >= stop}
            tops = sorted(echelon(live.values()))
            found[:, j] = len(tops) - np.searchsorted(tops, self.counts, "right")
        return found

    def recomputed(self, measures: bool) -> Array:
        """Entry (k, j): whether AND k is needed again, to take away what is live at cut j.

        If that is measured away, an AND that no other such one reads is only a CZ.
        """
        reach, wanted = list(self.last_readers), [0] * len(self.rows)
        for node in range(len(self.rows) - 1, self.network.inputs, -1):
            kind, a, b = self.rows[node]
            cuts = wanted[node]
            if kind == AND:
                ends = bisect_right(self.cuts, node), bisect_right(self.cuts, reach[node])
                cuts = max(0, (1 << ends[1]) - (1 << ends[0]))
                wanted[node] = wanted[node] if measures else cuts
            for operand in (a >> 1, b >> 1):
                reach[operand] = max(reach[operand], reach[node])
                wanted[operand] |= cuts
        size = len(self.cuts) // 8 + 1
        packed = b"".join(wanted[node].to_bytes(size, "little") for node in self._ands)
        table = np.frombuffer(packed, np.uint8).reshape(-1, size)
        return np.unpackbits(table, axis=1, count=len(self.cuts), bitorder="little")

    def _extended(self, masks: dict[int, int], count: int, start: int, stop: int) -> dict[int, int]:
        """With those of a range of nodes, whose first AND has the bit `count`."""
        for node in range(max(start, 1 + self.network.inputs), stop):
            kind, a, b = self.rows[node]
            masks[node] = 1 << count if kind == AND else masks.get(a >> 1, 0) ^ masks.get(b >> 1, 0)
            count += kind == AND
        return masks

    def _narrows(self) -> Iterator[int]:
        """Each step ends where it leaves the fewest live values for each of its ANDs."""
        ands, done = self._ands, 0
        length = -(-len(ands) // _STEPS)
        while done + (longest := 3 * length // 2) < len(ands):
            masks = self.products(ands[done], ands[done + longest])
            waiting, basis = sorted(masks, key=self.last_readers.__getitem__), dict[int, int]()
            shares, pivots = {}, 0
            for size in range(longest, length // 2, -1):
                while waiting and self.last_readers[waiting[-1]] >= ands[done + size]:
                    mask = masks[waiting.pop()]
                    while (lowest := mask & -mask) in basis:
                        mask ^= basis[lowest]
                    basis |= {lowest: mask} if mask else {}
                    pivots |= lowest
                shares[size] = (pivots % (1 << size)).bit_count() / size
            yield (done := done + min(shares, key=shares.__getitem__))
        yield len(ands)


def echelon(masks: Iterable[int]) -> dict[int, int]:
    """A basis of their span, by bit length."""
    basis: dict[int, int] = {}
    for mask in masks:
        if mask := residue(mask, basis):
            basis[mask.bit_length()] = mask
    return basis


def residue(mask: int, basis: dict[int, int]) -> int:
    """It is 0 just if the mask is in the span."""
    while row := basis.get(mask.bit_length()):
        mask ^= row
    return mask


def _ordered(network: Xag) -> Xag:
    order, names = _Order(network).nodes, 2 * np.arange(network.nodes)
    names[order] = 2 * (1 + network.inputs + np.arange(len(order)))
    gates = network.rows[order]
    gates[:, 1:] = renamed(names, gates[:, 1:])
    return Xag.of(network.inputs, gates, renamed(names, network.outputs))


class _Order:
    """Depth first from the outputs, but an XOR comes as soon as it can, and so does an AND that is
    the last to read some gate. That finishes a block with several outputs once it is begun."""

    def __init__(self, network: Xag) -> None:
        self.nodes: list[int] = []
        self._first, self._kinds = 1 + network.inputs, network.rows[:, 0].tolist()
        self._operands = (network.rows[:, 1:] >> 1).tolist()
        self._is_done = [node < self._first for node in range(network.nodes)]
        self._readers: list[set[int]] = [set() for _ in range(network.nodes)]
        """Those that are not done."""
        for node in range(self._first, network.nodes):
            for operand in self._operands[node]:
                self._readers[operand].add(node)
        stack = (network.outputs[::-1] >> 1).tolist()
        while stack:
            if missing := [n for n in self._operands[stack[-1]] if not self._is_done[n]]:
                stack.append(missing[0])
            else:
                self._finish(stack.pop())

    def _finish(self, start: int) -> None:
        ready = [start]
        while ready:
            if self._is_done[node := ready.pop()]:
                continue
            self._is_done[node] = True
            self.nodes.append(node)
            near = sorted(self._readers[node])
            for operand in self._operands[node]:
                self._readers[operand].discard(node)
                near += self._readers[operand] if len(self._readers[operand]) == 1 else ()
            ready += filter(self._is_urgent, near)

    def _is_urgent(self, node: int) -> bool:
        operands = self._operands[node]
        return all(self._is_done[n] for n in operands) and (
            self._kinds[node] != AND
            or any(n >= self._first and len(self._readers[n]) == 1 for n in operands)
        )
