"""One spelling for what outcomes control, so that equal steps of two circuits look alike."""

from __future__ import annotations

from collections import defaultdict
from itertools import chain, count

from phage.circuit import GATES, Circuit, CircuitBuilder, Condition, Operation
from phage.circuit.rows import gate_rows, is_gate, plain
from phage.verification.program import spelt_out

_AS_PHASES = {
    "x": "h 0, z 0, h 0",
    "h": "s 0, h 0, s 0, h 0, s 0",
    "cz": "s 0, s 1, cx 0 1, sdg 1, cx 0 1",
    "cx": "h 1, s 0, s 1, cx 0 1, sdg 1, cx 0 1, h 1",
}
"""Up to a phase. Without its phase gates each is nothing, so only they need the condition."""
_STEPS = {gate: [step.split() for step in text.split(",")] for gate, text in _AS_PHASES.items()}
_DIAGONAL = {gate.name for gate in GATES if gate.eighths} | {"p", "cz", "ccz"}
_LONGEST = 64

_Sum = frozenset[int]


class _Values:
    """What wires and bits hold, as sums of unknowns and of the constant, which is number 0."""

    def __init__(self) -> None:
        self._unknowns = (frozenset((number,)) for number in count(1))
        self._of_wires: dict[int, _Sum] = defaultdict(self._unknowns.__next__)
        self.of_bits: dict[int, _Sum] = {}
        self._latest: dict[_Sum, int] = {}

    def bit_with(self, wire: int) -> int | None:
        bit = self._latest.get(value := self._of_wires[wire])
        return bit if bit is not None and self.of_bits[bit] == value else None

    def follow(self, gate: str, wires: tuple[int, ...], bit: int | None, is_sure: bool) -> None:
        held = self._of_wires
        if bit is not None:
            self.of_bits[bit] = held[wires[0]] if is_sure else next(self._unknowns)
            self._latest[self.of_bits[bit]] = bit
        elif is_sure and gate in ("x", "cx") and len(held[wires[-1]]) < _LONGEST:
            held[wires[-1]] ^= held[wires[0]] if gate == "cx" else {0}
        elif is_sure and gate == "swap":
            held[wires[0]], held[wires[1]] = held[wires[1]], held[wires[0]]
        elif gate not in _DIAGONAL:
            for wire in wires[gate == "cx" :]:
                held.pop(wire, None)


def is_controlled(circuit: Circuit) -> bool:
    """Whether it has anything to spell."""
    has_resets = circuit.layout.bits and is_gate(circuit.rows, "reset").any()
    return bool(has_resets) or any(detail.condition for detail in circuit.details)


def _with_bare_toffolis(circuit: Circuit) -> list[Operation]:
    """In a Toffoli that is spelt out under a condition, only the T gates keep that condition.

    Its other gates cancel. What is left is the same, whichever of its wires was the target.
    """
    operations = list(circuit)
    for name in ("ccx", "ccz"):
        steps = list(spelt_out(plain(gate_rows(name, 0, 1, 2), 3)))
        for start, first in enumerate(operations):
            if first.condition and _spells(run := operations[start : start + len(steps)], steps):
                operations[start : start + len(steps)] = [
                    step if step.gate in _DIAGONAL else step._replace(condition=None)
                    for step in run
                ]
    return operations


def _spells(run: list[Operation], steps: list[Operation]) -> bool:
    if [(o.gate, o.condition) for o in run] != [(step.gate, run[0].condition) for step in steps]:
        return False
    pairs = (zip(o.wires, step.wires, strict=True) for o, step in zip(run, steps, strict=True))
    return len(set(chain(*pairs))) == len({wire for o in run for wire in o.wires}) == 3


def spelt(circuit: Circuit) -> Circuit:
    """The same channel, with conditions on phase gates alone and on bits that have been written.

    The reset of a wire whose value is in a bit becomes an X under that bit.
    """
    builder, values = CircuitBuilder(), _Values()
    written = values.of_bits
    for gate, wires, angles, stated, bit, label in _with_bare_toffolis(circuit):
        bits, value = stated or ((), 0)
        wanted = sorted((b, value >> place & 1) for place, b in enumerate(bits))
        if value >> len(bits) or any(one and b not in written for b, one in wanted):
            continue
        wanted = [pair for pair in wanted if pair[0] in written]
        if gate == "reset" and not wanted and (copy := values.bit_with(wires[0])) is not None:
            gate, wanted = "x", [(copy, 1)]
        values.follow(gate, wires, bit, is_sure=not wanted)
        value = sum(one << place for place, (_, one) in enumerate(wanted))
        condition = Condition(tuple(b for b, _ in wanted), value) if wanted else None
        if condition is None or gate not in _STEPS:
            builder.append(gate, wires, angles, condition, bit, label)
            continue
        for name, *places in _STEPS[gate]:
            given = condition if name in _DIAGONAL else None
            builder.append(name, [wires[int(place)] for place in places], (), given)
    return builder.build(circuit.layout)
