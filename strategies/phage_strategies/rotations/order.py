"""Which of a circuit's operations must stay in order, and the groups that can be brought together.

Cliffords are no constraint, since a rotation that passes one only changes its axis. Every other
operation is a *node*. Rotations and T gates move past whatever commutes with their axes. The rest
are *fixed*: they keep their order and their places among the Cliffords.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from phage.plugin import Operation, paulis

_DIAGONAL = frozenset({"p", "t", "tdg", "z", "s", "sdg", "cz", "ccz", "measure"})


class Node(NamedTuple):
    place: int
    """Its index among the operations."""
    bits: int
    """A bit for each of its axes, by which other nodes know it."""
    needs: int
    """The axes of the nodes that must come before it."""


def moves(operation: Operation) -> bool:
    return operation.gate in ("p", "t", "tdg") and operation.condition is None


def _axes(operation: Operation) -> tuple[Sequence[int], Sequence[int]]:
    """Whatever commutes with Z on the first wires and with X on the second commutes with it."""
    if operation.gate in _DIAGONAL:
        return operation.wires, ()
    if operation.gate in ("x", "cx", "ccx"):
        return operation.wires[:-1], operation.wires[-1:]
    return operation.wires, operation.wires


def _nodes(operations: Iterable[Operation]) -> Iterator[Node]:
    earlier, bit, last_fixed = paulis.Frame(), 1, 0
    for place, operation in enumerate(operations):
        if paulis.is_clifford(operation):
            earlier.conjugate(operation.gate, operation.wires)
            continue
        (zs, xs), first = _axes(operation), bit
        needs = reduce(or_, [earlier.x[w] for w in zs] + [earlier.z[w] for w in xs], 0)
        for columns, wires in ((earlier.z, zs), (earlier.x, xs)):
            for wire in wires:
                columns[wire] |= bit
                bit <<= 1
        bit = max(bit, first << 1)
        if not moves(operation):
            needs, last_fixed = needs | last_fixed, first
        yield Node(place, bit - first, needs)


class Order:
    """The partial order of a list of core operations."""

    def __init__(self, operations: Sequence[Operation]) -> None:
        self.operations = operations
        self.nodes = list(_nodes(operations))

    @cached_property
    def _reversed(self) -> list[Node]:
        """The same nodes by the same numbers, each needing those that must follow it."""
        return list(_nodes(reversed(self.operations)))[::-1]

    @cached_property
    def vectors(self) -> list[int]:
        """Each node's first Z axis as a vector, in which a product of Paulis is a sum."""
        frame, vectors = paulis.Frame(), []
        for index, wire in enumerate(sorted({w for each in self.operations for w in each.wires})):
            frame.x[wire], frame.z[wire] = 1 << 2 * index, 2 << 2 * index
        for operation in self.operations:
            if paulis.is_clifford(operation):
                frame.conjugate(operation.gate, operation.wires)
            else:
                vectors.append(frame.x[operation.wires[0]] if operation.wires else 0)
        return vectors

    def groups(self, kinds: Sequence[Hashable | None]) -> list[list[int]]:
        """Few groups of commuting nodes, each of one kind, that can all be brought together.

        Of the nodes that are ready, the one with the longest chain behind it decides which kind
        goes next, so that the others wait for company. This is tried from both ends.
        """
        alike = [None if kind is None else True for kind in kinds]
        layers = [_fronts(nodes, alike, {}) for nodes in (self.nodes, self._reversed)]
        early, late = ({n: k for k, layer in enumerate(each) for n in layer} for each in layers)
        return min(_fronts(self.nodes, kinds, late), _fronts(self._reversed, kinds, early), key=len)

    def gathered(self, groups: Iterable[Sequence[int]]) -> Iterator[Sequence[int]]:
        """The groups and the other nodes, each by itself, as near their old order as may be."""
        items = list(groups)
        taken = {node for group in items for node in group}
        items += [(node,) for node in range(len(self.nodes)) if node not in taken]
        items.sort(key=max)
        joined = [self._joined(item) for item in items]
        waiting = _Waiting(joined)
        ready = waiting.start()
        while ready:
            index = heapq.heappop(ready)
            yield items[index]
            for freed in waiting.finish([index]):
                heapq.heappush(ready, freed)

    def _joined(self, group: Sequence[int]) -> Node:
        places, bits, needs = zip(*(self.nodes[node] for node in group), strict=True)
        return Node(max(places), reduce(or_, bits), reduce(or_, needs))


class _Waiting:
    """Nodes whose needs are not yet met. Each watches only the last axis that it lacks."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self._nodes, self._undone = nodes, -1
        self._watchers: defaultdict[int, list[int]] = defaultdict(list)

    def start(self) -> list[int]:
        return self._ready(range(len(self._nodes)))

    def finish(self, done: Iterable[int]) -> list[int]:
        """The nodes that these set free."""
        bits = reduce(or_, (self._nodes[index].bits for index in done))
        self._undone &= ~bits
        woken: list[int] = []
        while bits:
            woken += self._watchers.pop(bits.bit_length(), ())
            bits ^= 1 << bits.bit_length() - 1
        return self._ready(woken)

    def _ready(self, indices: Iterable[int]) -> list[int]:
        ready = []
        for index in indices:
            if lacking := self._nodes[index].needs & self._undone:
                self._watchers[lacking.bit_length()].append(index)
            else:
                ready.append(index)
        return ready


def _fronts(
    nodes: Sequence[Node], kinds: Sequence[Hashable | None], urgency: dict[int, int]
) -> list[list[int]]:
    """Nodes of no kind go as soon as they can. Otherwise all that are ready of one kind go."""
    waiting, fronts = _Waiting(nodes), []
    ready: defaultdict[Hashable | None, list[int]] = defaultdict(list)
    most_urgent: dict[Hashable, int] = {}
    freed = waiting.start()
    while freed or ready:
        for node in freed:
            ready[kind := kinds[node]].append(node)
            if kind is not None:
                most_urgent[kind] = max(most_urgent.get(kind, 0), urgency.get(node, 0))
        if (going := ready.pop(None, None)) is None:
            kind = max(most_urgent, key=most_urgent.__getitem__)
            del most_urgent[kind]
            fronts.append(going := sorted(ready.pop(kind)))
        freed = waiting.finish(going)
    return fronts
