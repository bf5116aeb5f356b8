"""From a PyZX circuit to ours. A gate means what PyZX's own basic gates make of it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from numbers import Rational
from typing import Any

import pyzx
from pyzx.circuit import gates as zx

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation, Register
from phage.circuit.definitions import Step
from phage.circuit.gates import PHASE_GATES
from phage.interop.pyzx_writer import FIXED, write_pyzx
from phage.interop.reading import Labels, Originals, Reading

_NAMES = {kind: name for name, kind in FIXED.items()}
_OPERANDS = ("ctrl1", "ctrl2", "control", "target")


def read_pyzx(source: pyzx.Circuit, labels: Labels) -> Reading[pyzx.Circuit]:
    reader, builder = _Reader(source, labels), CircuitBuilder()
    for gate in source.gates:
        for operation in reader.operations(gate):
            builder.append(*operation)
    registers = tuple(Register(name, len(bits)) for name, bits in reader.registers.items())
    return Reading(
        builder.build(Layout(Layout.plain(reader.wires).qubit_registers, registers)),
        lambda circuit: write_pyzx(circuit, source, reader.originals),
        reader.originals.opaque_names(),
        default_ancillas=0,
    )


class _Reader:
    def __init__(self, source: pyzx.Circuit, labels: Labels) -> None:
        self.originals, self._labels = Originals(), labels
        self.wires = max([source.qubits, *(w + 1 for gate in source.gates for w in _wires(gate))])
        """`InitAncilla` makes wires that the circuit does not count."""
        self.registers = _registers(source.gates)
        self._measures = any(isinstance(gate, zx.Measurement) for gate in source.gates)

    def operations(self, gate: Any) -> Iterator[Operation]:
        condition, inner = None, gate
        if isinstance(gate, zx.ConditionalGate):
            bits = self.registers[gate.condition_register][: gate.register_size]
            condition, inner = Condition(tuple(bits), gate.condition_value), gate.inner_gate
        if (steps := _steps(inner)) is not None:
            yield from (Operation(*step, condition) for step in steps)
        else:
            yield self.originals.keep(self._obstacle(gate), gate)

    def _obstacle(self, gate: Any) -> Operation:
        """An opaque gate has no bits, so one that may depend on outcomes is put on every wire."""
        wires = _wires(gate)
        if type(gate) is zx.Reset:
            return Operation("reset", wires)
        if place := _destination(gate):
            return Operation("measure", wires, bit=self.registers[place[0]][place[1]])
        label = self._labels.of(gate.name, type(gate).__name__, vars(gate))
        everywhere = self._measures or not wires
        return Operation("opaque", tuple(range(self.wires)) if everywhere else wires, label=label)


def _wires(gate: Any) -> tuple[int, ...]:
    if isinstance(gate, zx.DiscardBit):
        return ()
    gate = getattr(gate, "inner_gate", gate)
    named = (getattr(gate, name) for name in _OPERANDS if hasattr(gate, name))
    return tuple(getattr(gate, "targets", named))


def _destination(gate: Any) -> tuple[str, int] | None:
    """The register and the index that a measurement writes, as PyZX's OpenQASM names them."""
    if type(gate) is not zx.Measurement:
        return None
    if gate.result_symbol is None:
        return None if gate.result_bit is None else ("c", gate.result_bit)
    found = re.fullmatch(r"(\w+)\[(\d+)\]", gate.result_symbol)
    return (found[1], int(found[2])) if found else None


def _registers(gates: list[Any]) -> dict[str, range]:
    """PyZX declares none, so each is as large as its uses show."""
    sizes: dict[str, int] = {}
    for gate in gates:
        if place := _destination(gate):
            sizes[place[0]] = max(sizes.get(place[0], 0), place[1] + 1)
        elif isinstance(gate, zx.ConditionalGate):
            name = gate.condition_register
            sizes[name] = max(sizes.get(name, 0), gate.register_size)
    registers, start = {}, 0
    for name, size in sizes.items():
        registers[name] = range(start, start := start + size)
    return registers


def _steps(gate: Any) -> list[Step] | None:
    phases = getattr(gate, "phases", [getattr(gate, "phase", 0)])
    if not all(isinstance(p, Rational | float) and math.isfinite(p) for p in phases):
        return None
    if name := _NAMES.get(type(gate)):
        return [Step(name, _wires(gate))]
    if isinstance(gate, zx.ZPhase):
        return _phase_steps(gate)
    if isinstance(gate, zx.XPhase):
        return [Step("h", _wires(gate)), *_phase_steps(gate), Step("h", _wires(gate))]
    basic = gate.to_basic_gates()
    parts = [None if type(part) is type(gate) else _steps(part) for part in basic]
    return None if None in parts else [step for part in parts for step in part or ()]


def _phase_steps(gate: Any) -> list[Step]:
    angle = Angle(Fraction(str(gate.phase)))
    if angle.eighths is None:
        return [Step("p", _wires(gate), (angle,))]
    return [Step(name, _wires(gate)) for name in PHASE_GATES[angle.eighths]]
