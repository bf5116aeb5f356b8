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
from phage.interop.description import Describer
from phage.interop.pyzx.writer import FIXED, write_pyzx
from phage.interop.reading import HiddenBits, Labels, Originals, Reading

_NAMES = {kind: name for name, kind in FIXED.items()}
_OPERANDS = ("ctrl1", "ctrl2", "control", "target")
_ANGLES = ("phase", "theta", "phi", "rho", "gamma")


def read_pyzx(source: pyzx.Circuit, labels: Labels | None) -> Reading[pyzx.Circuit]:
    reader, builder = _Reader(source, labels), CircuitBuilder()
    for operation in reader.all_operations(source):
        builder.append(*operation)
    prepared = tuple(wire for wire, zero in enumerate(source._initialize_qubits or ()) if zero)
    qubits = Layout.plain(reader.wires).qubit_registers
    return Reading(
        builder.build(Layout(qubits, reader.registers, zeros=prepared)),
        lambda circuit: write_pyzx(circuit, source, reader.originals),
        reader.originals.opaque_names(),
        default_ancillas=0,
        prepared=frozenset(prepared),
    )


class _Reader:
    def __init__(self, source: pyzx.Circuit, labels: Labels | None) -> None:
        self.originals, self._labels = Originals(), labels or Labels()
        self.wires = max([source.qubits, *(w + 1 for gate in source.gates for w in _wires(gate))])
        """`InitAncilla` makes wires that the circuit does not count."""
        self.registers, self._bit = _registers(source.gates), self._labels.bits
        for name, size in self.registers:
            for index in range(size):
                self._bit.setdefault((name, index), len(self._bit))
        if labels is not None:
            self.registers = Layout.plain(0, len(self._bit)).bit_registers
        self._hidden = HiddenBits(self._labels, self.wires, labels is not None)
        self._measured: set[int] = set()
        """Any other bit is to PyZX a free variable, and not 0."""
        self._measures = any(isinstance(gate, zx.Measurement) for gate in source.gates)
        self._postselected = tuple(source._postselect_qubits or ())

    def all_operations(self, source: pyzx.Circuit) -> Iterator[Operation]:
        for gate in source.gates:
            if (operations := self._understood(gate)) is None:
                *uses, obstacle = self._obstacle(gate)
                operations = [*uses, self.originals.keep(obstacle, gate)]
            yield from operations
        yield from self._hidden.ending()

    def _understood(self, gate: Any) -> list[Operation] | None:
        condition = None
        if type(gate) is zx.ConditionalGate:
            bits = tuple(self._bit[gate.condition_register, k] for k in range(gate.register_size))
            value, gate = gate.condition_value, gate.inner_gate
            if not bits or not self._measured.issuperset(bits) or value >> len(bits):
                return None
            condition = Condition(bits, value)
        steps = _steps(gate)
        return None if steps is None else [Operation(*step, condition) for step in steps]

    def _obstacle(self, gate: Any) -> list[Operation]:
        """The last of these stands for the gate."""
        wires = _wires(gate)
        if type(gate) is zx.Reset and gate.label == gate.target:
            return [Operation("reset", wires)]
        if (place := _destination(gate)) and not self._postselected:
            self._measured.add(self._bit[place])
            self._hidden.bits.discard(self._bit[place])
            return [Operation("measure", wires, bit=self._bit[place])]
        name, description = str(gate.name), Describer().describe(gate)
        if isinstance(gate, zx.Measurement):
            name = "postselected Measurement" if self._postselected else name
            description = description, self._postselected
        if self._measures or not wires or not _is_built_in(gate):
            operations = [
                *self._hidden.uses(self._measured),
                self._hidden.opaque(name, description),
            ]
            if isinstance(gate, zx.Measurement) or not _is_built_in(gate):  # it may write any bit
                self._hidden.bits |= self._measured
                self._measured.clear()
            return operations
        return [Operation("opaque", wires, label=self._labels.of(name, description))]


def _is_built_in(gate: Any) -> bool:
    """A subclass may mean anything, and may keep its wires under any name."""
    return bool(type(gate).__module__ == zx.__name__)


def _wires(gate: Any) -> tuple[int, ...]:
    if isinstance(gate, zx.DiscardBit):
        return ()
    if isinstance(gate, zx.InitAncilla | zx.PostSelect | zx.Reset):
        return (gate.label,)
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


def _registers(gates: list[Any]) -> tuple[Register, ...]:
    """PyZX declares none, so each is as large as its uses show."""
    sizes: dict[str, int] = {}
    for gate in gates:
        if place := _destination(gate):
            sizes[place[0]] = max(sizes.get(place[0], 0), place[1] + 1)
        elif isinstance(gate, zx.ConditionalGate):
            name = gate.condition_register
            sizes[name] = max(sizes.get(name, 0), gate.register_size)
    return tuple(Register(name, size) for name, size in sizes.items())


def _steps(gate: Any) -> list[Step] | None:
    phases = [getattr(gate, name, 0) for name in _ANGLES]
    if not all(isinstance(p, Rational | float) and math.isfinite(p) for p in phases):
        return None
    name = _NAMES.get(type(gate))
    if name and getattr(gate, "phase", 1) % 2 == 1:
        return [Step(name, _wires(gate))]
    if isinstance(gate, zx.ZPhase) and _is_built_in(gate):
        return _phase_steps(gate)
    if isinstance(gate, zx.XPhase) and _is_built_in(gate):
        return [Step("h", _wires(gate)), *_phase_steps(gate), Step("h", _wires(gate))]
    if not _is_built_in(gate) and "to_basic_gates" not in vars(type(gate)):
        return None
    basic = gate.to_basic_gates()
    parts = [None if type(part) is type(gate) else _steps(part) for part in basic]
    return None if None in parts else [step for part in parts for step in part or ()]


def _phase_steps(gate: Any) -> list[Step]:
    angle = Angle(Fraction(str(gate.phase)))
    if angle.eighths is None:
        return [Step("p", _wires(gate), (angle,))]
    return [Step(name, _wires(gate)) for name in PHASE_GATES[angle.eighths]]
