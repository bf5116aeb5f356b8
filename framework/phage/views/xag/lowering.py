"""The gates of an oracle: compute its network, add the outputs to their wires, and erase.

An XOR takes no wire of its own. It is a set of wires, which is gathered onto one of them in place
when that saves more CNOTs than it costs the other sums that have that wire. If either way is very
dear, it is copied to a wire that no AND needs.
"""

from __future__ import annotations

from collections import defaultdict

from phage.views.logic import ONE, AndWriter
from phage.views.xag.network import AND, Xag
from phage.views.xag.structure import references

Wires = frozenset[int]

_CONSTANT = frozenset({ONE})
_LONGEST = 48
"""A longer sum is gathered whatever that costs, which bounds the work for each gate."""
_MOST_WEIGHED = 3
"""Of a sum's uses. One with more will be gathered again itself."""
_WIRE_PRICE = 32
"""The CNOTs that a copy must save, to be worth a qubit."""


class Lowering:
    def __init__(
        self,
        network: Xag,
        inputs: list[int],
        targets: list[int],
        gates: AndWriter,
        spare: list[int],
        copies: int = 0,
    ) -> None:
        """`spare` are clean wires that may be measured, of which `copies` may hold sums."""
        self._gates, self._tape, self._rows = gates, gates.tape, network.rows.tolist()
        self._first, self._uses = 1 + network.inputs, references(network).tolist()
        self._targets: defaultdict[int, set[int]] = defaultdict(set)
        """The wires to which each node is added."""
        self._sums: dict[int, Wires] = {}
        """For each node that has uses left."""
        self._holders: defaultdict[int, set[int]] = defaultdict(set)
        self._done: list[tuple[int, Wires, Wires | None]] = []
        """A wire with the factors that it got, or with the wires that were added to it."""
        self._spare, self._kept = spare, network.outputs[len(targets) :].tolist()
        self._copies = copies
        self._distribute(network.outputs[: len(targets)].tolist(), targets)
        self._sums[0] = frozenset()
        for node, wire in enumerate(inputs, 1):
            self._hold(node, frozenset((wire,)))

    def compute(self) -> list[Wires]:
        """Returns the outputs that have no target."""
        for node in range(self._first, len(self._rows)):
            if self._uses[node] or node in self._targets:
                self._compute(node)
        return [*map(self._use, self._kept)]

    def erase(self) -> None:
        for wire, a, b in reversed(self._done):
            if b is None:
                self._add(a, wire)
            else:
                self._erase(wire, a, b)
        for wire in self._spare:
            if wire >= self._tape.wires:
                self._tape.give_back(wire)

    def _distribute(self, outputs: list[int], targets: list[int]) -> None:
        """An XOR that only one wire needs is never formed: its operands are added there."""
        waiting = list(zip(outputs, targets, strict=True))
        for literal, wire in waiting:
            node = literal >> 1
            self._add(_CONSTANT if literal & 1 else frozenset(), wire)
            self._uses[node] -= 1
            kind, a, b = self._rows[node]
            if (
                node >= self._first
                and kind != AND
                and not (self._uses[node] or node in self._targets)
            ):
                waiting += (a, wire), (b, wire)
            else:
                self._targets[node] ^= {wire}

    def _compute(self, node: int) -> None:
        kind, a, b = self._rows[node]
        for literal in (a, b) if kind == AND else ():
            self._gather(literal >> 1, bonus=0.5)
        x, y = self._use(a), self._use(b)
        if kind != AND:
            self._hold(node, x ^ y)
        elif x <= _CONSTANT or y <= _CONSTANT or x ^ y <= _CONSTANT:
            self._hold(node, y if x in (_CONSTANT, y) else x if y == _CONSTANT else frozenset())
        else:
            wire = self._spare.pop() if self._spare else self._tape.take()
            self._gates.compute(wire, x, y)
            self._hold(node, frozenset((wire,)))
            if self._uses[node]:
                self._done.append((wire, x, y))
            else:
                self._erase(wire, x, y)

    def _erase(self, wire: int, a: Wires, b: Wires) -> None:
        self._gates.erase(wire, [(a, b)], frozenset())
        if not self._tape.postselect:
            self._spare.append(wire)

    def _hold(self, node: int, wires: Wires) -> None:
        if self._uses[node]:
            self._sums[node] = wires
            for wire in wires:
                self._holders[wire].add(node)
            self._gather(node)
        for target in sorted(self._targets.pop(node, ())):
            self._add(self._sums.get(node, wires), target)

    def _use(self, literal: int) -> Wires:
        wires = self._sums[node := literal >> 1]
        self._uses[node] -= 1
        if not self._uses[node]:
            for wire in self._sums.pop(node):
                self._holders[wire].remove(node)
        return wires ^ _CONSTANT if literal & 1 else wires

    def _gather(self, node: int, bonus: float = 0) -> None:
        """`bonus` is what the next use counts beyond the CNOTs that gather the sum."""
        wires = self._sums[node] - _CONSTANT
        if len(wires) < 2 or not (self._uses[node] > 1 or bonus or len(wires) > _LONGEST):
            return
        few = sorted(wires, key=lambda wire: (len(self._holders[wire]), -wire))[:4]
        harm, pivot = min((self._harm(node, wire, wires - {wire}), wire) for wire in few)
        saving = (self._uses[node] - 1 + bonus) * (len(wires) - 1)
        if (
            self._copies > 0
            and harm > _WIRE_PRICE
            and (saving > _WIRE_PRICE or len(wires) > _LONGEST)
        ):
            self._copy(node, wires)
        elif harm < saving or len(wires) > _LONGEST:
            self._add(others := wires - {pivot}, pivot)
            self._done.append((pivot, others, None))
            for holder in self._holders[pivot]:
                self._sums[holder] ^= others
            for wire in others:
                self._holders[wire] ^= self._holders[pivot]

    def _copy(self, node: int, wires: Wires) -> None:
        self._copies -= 1
        self._add(wires, wire := self._spare.pop())
        self._done.append((wire, wires, None))
        self._sums[node] ^= wires | {wire}
        for each in wires | {wire}:
            self._holders[each] ^= {node}

    def _harm(self, node: int, pivot: int, others: Wires) -> int:
        return sum(
            (len(others) - 2 * len(others & self._sums[holder]))
            * min(self._uses[holder], _MOST_WEIGHED)
            for holder in self._holders[pivot]
            if holder != node
        )

    def _add(self, wires: Wires, target: int) -> None:
        for wire in sorted(wires):
            self._tape.cx(wire, target)
