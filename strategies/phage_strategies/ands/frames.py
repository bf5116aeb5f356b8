"""Carrying Hadamards through gates, so that as much of a circuit as possible is classical.

A Hadamard waits on its wire, and exchanges the roles of control and target in the gates that it
passes. It is written out only before a gate that would otherwise have two targets, or before one
that it cannot pass. So H·CCZ·H becomes a Toffoli however far apart the Hadamards are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from phage.plugin import PHASE_GATES, Operation
from phage_strategies.ands.trace import EIGHTHS

_HAS_TARGET = {"x": True, "cx": True, "ccx": True, "z": False, "cz": False, "ccz": False}
_NAMES = {(has, name.count("c") + 1): name for name, has in _HAS_TARGET.items()}


def without_hadamards(operations: Iterable[Operation]) -> list[Operation]:
    """The same operator up to a global phase, with no `y` or `swap` and as few `h` as is easy."""
    plain = list(_gathered_phases(operations))
    carrier = _Carrier(plain)
    for place, operation in enumerate(plain):
        carrier.carry(place, operation)
    carrier.release(sorted(carrier.waiting))
    return carrier.written


def _gathered_phases(operations: Iterable[Operation]) -> Iterator[Operation]:
    """Join the phase gates on a wire across those that are diagonal on it. Split `y` and `swap`."""
    eighths: dict[int, int] = {}
    for operation in operations:
        gate, wires, plain = operation.gate, operation.wires, operation.condition is None
        if plain and (gate in EIGHTHS or gate == "y"):
            eighths[wires[0]] = eighths.get(wires[0], 0) + EIGHTHS.get(gate, 4)
            if gate != "y":
                continue
            operation, gate = Operation("x", wires), "x"
        if eighths:
            classical = plain and gate in _HAS_TARGET
            for wire in wires[len(wires) - _HAS_TARGET[gate] :] if classical else wires:
                yield from _phase_gates(wire, eighths.pop(wire, 0))
        if plain and gate == "swap":
            yield from (Operation("cx", pair) for pair in (wires, wires[::-1], wires))
        else:
            yield operation
    for wire, count in eighths.items():
        yield from _phase_gates(wire, count)


def _phase_gates(wire: int, eighths: int) -> list[Operation]:
    return [Operation(name, (wire,)) for name in PHASE_GATES[eighths % 8]]


class _Carrier:
    def __init__(self, operations: Sequence[Operation]) -> None:
        self.written: list[Operation] = []
        self.waiting: set[int] = set()
        self._coming: defaultdict[int, list[int]] = defaultdict(lambda: [len(operations)])
        """For each wire, the places of its Hadamards that are still to come, the next one last."""
        for place in reversed(range(len(operations))):
            if operations[place].gate == "h" and operations[place].condition is None:
                self._coming[operations[place].wires[0]].append(place)

    def carry(self, place: int, operation: Operation) -> None:
        gate, wires = operation.gate, operation.wires
        if gate == "h" and operation.condition is None:
            self._coming[wires[0]].pop()
            self.waiting ^= {wires[0]}
        elif self.waiting.isdisjoint(wires):
            self.written.append(operation)
        elif gate in _HAS_TARGET and operation.condition is None:
            self.written.append(self._turned(wires, wires[-1] if _HAS_TARGET[gate] else None))
        else:
            self.release(wires)
            self.written.append(operation)

    def release(self, wires: Iterable[int]) -> None:
        for wire in wires:
            if wire in self.waiting:
                self.waiting.remove(wire)
                self.written.append(Operation("h", (wire,)))

    def _turned(self, wires: tuple[int, ...], target: int | None) -> Operation:
        """Of several targets, the gate's own stays, or else the one whose Hadamard ends first."""
        targets = [wire for wire in wires if (wire in self.waiting) != (wire == target)]
        if not targets:
            return Operation(_NAMES[False, len(wires)], wires)
        if target is None or target not in targets:
            target = min(reversed(targets), key=lambda wire: self._coming[wire][-1])
        self.release(wire for wire in targets if wire != target)
        controls = (wire for wire in wires if wire != target)
        return Operation(_NAMES[True, len(wires)], (*controls, target))
