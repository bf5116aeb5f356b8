"""Putting an identity's right side into a window, once its wires are known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from phage.kernels import Array
from phage.support.gf2 import LinearMap, combine, ones
from phage.tactics.boolean.patterns import Pattern
from phage.tactics.boolean.windows import Window
from phage.views.xag import AND, XOR, Builder, Rewrite, cone, evaluated


class Block(NamedTuple):
    """A window, copied out. A signed mask names a sum of its nodes, by their places."""

    leaves: int
    nodes: list[int]
    tables: list[int]
    ones: int
    gates: list[list[int]]
    """(kind, place, place) for each node after the leaves."""
    exposed: list[int]
    """How many readers each node has outside."""

    @classmethod
    def of(cls, window: Window, leaves: Sequence[int], root: int, counts: Array) -> Block:
        nodes = window.around(leaves, root)
        rows, tables = window.rows[nodes[len(leaves) :]], window.values[1 : 1 + len(nodes)]
        rows[:, 1:], exposed = window.places[rows[:, 1:] >> 1] - 1, counts[nodes].tolist()
        for place in rows[:, 1:].ravel().tolist():
            exposed[place] -= 1
        numbers = [int.from_bytes(table.tobytes(), "little") for table in tables]
        ones = (1 << 64 * tables.shape[1]) - 1
        return cls(len(leaves), nodes.tolist(), numbers, ones, rows.tolist(), exposed)

    def support(self, table: int) -> int:
        """The mask of the leaves that a function depends on."""
        leaves = enumerate(self.tables[: self.leaves])
        return sum(1 << i for i, high in leaves if (table ^ table << (1 << i)) & high)

    def sum(self, mask: int) -> int:
        return combine(mask >> 1, self.tables) ^ self.ones * (mask & 1)


class Placement(NamedTuple):
    rewrite: Rewrite
    gone: set[int]
    kept: set[int]
    """The nodes that it does away with, and those that it needs."""


def placed(pattern: Pattern, block: Block, wires: Mapping[int, int]) -> Placement | None:
    """None if it gains nothing. `wires` has signed masks for inputs, and the others are 0."""
    masks = [wires.get(wire, 0) for wire in range(pattern.network.inputs)]
    used = sorted({place for mask in masks for place in ones(mask >> 1)})
    builder = Builder(len(used))
    literals = dict(zip(used, builder.inputs, strict=True))
    sums = [builder.sum(literals[place] for place in ones(m >> 1)) ^ m & 1 for m in masks]
    builder.add(pattern.network, sums)
    new = _Signals(builder, block, used)
    needed, roots = {place for place, count in enumerate(block.exposed) if count} | {*used}, {}
    stays = _sums_of_signals(block, new)
    for place in range(len(block.nodes) - 1, block.leaves - 1, -1):
        if place in needed and place not in stays and (literal := new.literal(place)) is not None:
            roots[2 * block.nodes[place]] = literal
        elif place in needed:
            needed.update(block.gates[place - block.leaves][1:])
    kept = {block.nodes[place] for place in needed} - {root >> 1 for root in roots}
    gone = {*block.nodes[block.leaves :]} - kept
    network = cone(builder.build([]), [*roots.values()])
    gates = zip(block.nodes[block.leaves :], block.gates, strict=True)
    if (
        gain := sum(kind == AND and node in gone for node, (kind, _, _) in gates) - network.ands
    ) <= 0:
        return None
    leaves, window = [2 * block.nodes[place] for place in used], block.nodes[: block.leaves]
    return Placement(Rewrite(pattern.name, gain, [*roots], leaves, network, window), gone, kept)


class _Signals:
    """Those of the new network, by their functions in the window."""

    def __init__(self, builder: Builder, block: Block, used: Sequence[int]) -> None:
        network, self._builder, self._block = builder.build([]), builder, block
        values = evaluated(network, [block.tables[place] for place in used], block.ones)
        self.exact = {table: literal for literal, table in reversed([*enumerate(values)])}
        self._latest = [0, *(block.nodes[place] for place in used)]
        """The last old node that each reads. A root that is not after it might close a cycle."""
        for _, a, b in network.gates.tolist():
            self._latest.append(max(self._latest[a >> 1], self._latest[b >> 1]))
        atoms = [node for node in range(1, network.nodes) if network.rows[node, 0] != XOR]
        self._span = LinearMap([(block.ones, 1), *((values[2 * n], 1 << n) for n in atoms)])
        self._masks = [self._span(table) for table in values[::2]]

    def literal(self, place: int) -> int | None:
        """For the function at this place of the window, with the XORs that this takes."""
        rest, mask = self._span.split(self._block.tables[place])
        node = self._block.nodes[place]
        if rest or any(self._latest[atom] >= node for atom in ones(mask)):
            return None
        usable, literal = [n for n, latest in enumerate(self._latest) if latest < node], 0
        while mask > 1:
            term = min(usable, key=lambda n: ((self._masks[n] ^ mask) >> 1).bit_count())
            mask, literal = mask ^ self._masks[term], self._builder.xor(literal, 2 * term)
        return literal ^ mask


def _sums_of_signals(block: Block, new: _Signals) -> set[int]:
    """The XORs that can stay as they are, since they only add up signals that will be there."""
    stays, there = set[int](), set(range(block.leaves))
    for place, (kind, a, b) in enumerate(block.gates, block.leaves):
        if block.tables[place] in new.exact:
            there.add(place)
        elif kind != AND and a in there and b in there:
            there.add(place)
            stays.add(place)
    return stays
