"""From a Cirq circuit to ours. A gate that is not known here is decomposed, as Cirq does it."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import cirq

from phage.circuit import Angle, Circuit, CircuitBuilder, Condition, Layout, Register
from phage.circuit.definitions import Step
from phage.circuit.layout import spans
from phage.circuit.modifiers import controlled
from phage.errors import InputError
from phage.formats.reading.conditions import condition_of
from phage.interop.cirq.writer import FIXED, qubits_of, write_cirq
from phage.interop.reading import Reading

_NAMES = {gate: name for name, gate in FIXED.items()} | {cirq.CSWAP: "cswap"}
_POWERS = {cirq.ZPowGate: "rz", cirq.XPowGate: "rx", cirq.YPowGate: "ry"}


def read_cirq(source: cirq.AbstractCircuit) -> Reading[Any]:
    order = sorted(source.all_qubits(), key=lambda q: (isinstance(q, cirq.ops.CleanQubit), q))
    reader = CirqReader(order, {})
    circuit = reader.circuit(source)
    qubits = list(reader.wires)

    def restore(rewritten: Circuit) -> Any:
        made = write_cirq(rewritten, qubits)
        return made.freeze() if isinstance(source, cirq.FrozenCircuit) else made

    def read_back(output: cirq.AbstractCircuit, layout: Layout) -> Circuit:
        again = CirqReader(qubits_of(qubits, layout.wires), dict(spans(layout.bit_registers)))
        return again.circuit(output)

    objective = "ccz" if reader.has_ands else None
    return Reading(circuit, restore, holds_phase=True, read_back=read_back, objective=objective)


class Tape(CircuitBuilder):
    """Gates, and the registers of the bits that they measure into."""

    def __init__(self, registers: dict[str, range]) -> None:
        super().__init__()
        self.registers, self.bits = registers, sum(map(len, registers.values()))

    def register(self, name: str, size: int) -> range:
        if name not in self.registers:
            self.registers[name], self.bits = range(self.bits, self.bits + size), self.bits + size
        return self.registers[name]

    def outcome(self) -> int:
        """A new bit, which is no result."""
        return self.register(f"erasure{self.bits}", 1)[0]

    def conjunction(self, gate: Any, wires: Sequence[int]) -> None:
        """Qualtran's And. Its inverse is a measurement, and a CZ if that gives 1."""
        flipped = [w for w, value in zip(wires, (gate.cv1, gate.cv2), strict=False) if value == 0]
        if not {gate.cv1, gate.cv2} <= {0, 1}:
            raise InputError("phage cannot read an And with symbolic control values")
        for wire in flipped:
            self.append("x", (wire,))
        if gate.uncompute:
            self.append("h", wires[2:])
            self.append("measure", wires[2:], bit=(outcome := self.outcome()))
            self.append("cz", wires[:2], (), Condition((outcome,), 1))
            self.append("reset", wires[2:])
        else:
            self.append("ccx", wires)
        for wire in flipped:
            self.append("x", (wire,))

    def layout(self, wires: int) -> Layout:
        bits = tuple(Register(name, len(span)) for name, span in self.registers.items())
        return replace(Layout.plain(wires), bit_registers=bits)


class CirqReader:
    def __init__(self, qubits: Sequence[cirq.Qid], registers: dict[str, range]) -> None:
        self.wires = {qubit: wire for wire, qubit in enumerate(qubits)}
        self.keys: dict[str, range] = {}
        self.has_ands, self._tape = False, Tape(registers)
        self._context = cirq.DecompositionContext(cirq.ops.SimpleQubitManager("decomposed"))
        self._is_reset: dict[int, bool] = {}
        """For each wire that has been used."""
        self._zeros: set[int] = set()

    def circuit(self, source: cirq.AbstractCircuit) -> Circuit:
        if names := cirq.parameter_names(source):
            raise InputError(
                f"the circuit has the unbound parameter {min(names)}; resolve it first"
            )
        for operation in source.all_operations():
            self._read(operation.untagged, None)
        self._zeros |= {w for q, w in self.wires.items() if isinstance(q, cirq.ops.CleanQubit)}
        layout = replace(self._tape.layout(len(self.wires)), initialised=tuple(sorted(self._zeros)))
        if len(results := sorted(b for bits in self.keys.values() for b in bits)) < layout.bits:
            layout = replace(layout, results=tuple(results))
        return self._tape.build(layout)

    def _read(self, operation: Any, condition: Condition | None) -> None:
        if any(qubit.dimension != 2 for qubit in operation.qubits):
            raise InputError(f"phage cannot read {operation}, which acts on a qudit")
        wires = [self.wires.setdefault(qubit, len(self.wires)) for qubit in operation.qubits]
        gate = operation.gate
        is_and = isinstance(
            gate, getattr(sys.modules.get("qualtran.bloqs.mcmt.and_bloq"), "And", ())
        )
        if isinstance(operation, cirq.ClassicallyControlledOperation) and condition is None:
            case = dict(tests := {self._tested(test) for test in operation.classical_controls})
            plain = operation.without_classical_controls().untagged
            return self._read(plain, condition_of(case)) if len(case) == len(tests) else None
        if isinstance(gate, cirq.MeasurementGate) and condition is None:
            self._measure(gate, wires)
        elif is_and and condition is None:
            self._and(gate, wires)
        elif (steps := steps_of(gate, wires)) is not None:
            for step in steps:
                self._tape.append(*step, condition)
        else:
            return self._open(operation, condition)
        is_reset = gate == FIXED["reset"] or (is_and and gate.uncompute)
        self._is_reset |= {w: is_reset and w == wires[-1] and not condition for w in wires}
        return None

    def _open(self, operation: Any, condition: Condition | None) -> None:
        parts = cirq.decompose_once(operation, None, context=self._context)
        if parts is None or parts == [operation] or operation.classical_controls:
            raise InputError(f"phage cannot read the Cirq operation {operation}")
        for part in parts:
            self._read(part.untagged, condition)

    def _and(self, gate: Any, wires: list[int]) -> None:
        """Whoever computes an And promises that its target is |0⟩."""
        self.has_ands = True
        if not gate.uncompute and wires[2] not in self._is_reset:
            self._zeros.add(wires[2])
        elif not gate.uncompute and not self._is_reset[wires[2]]:
            self._tape.append("reset", wires[2:])
        self._tape.conjunction(gate, wires)

    def _measure(self, gate: cirq.MeasurementGate, wires: list[int]) -> None:
        """Barriers keep the qubits of one key together, so that they can be one operation again."""
        bits = self.keys[gate.key] = self._tape.register(gate.key, len(wires))
        if gate.confusion_map or len(bits) != len(wires):
            raise InputError(f"the measurement '{gate.key}' is noisy, or its key has another size")
        flips = [("x", (w,)) for w, flip in zip(wires, gate.invert_mask, strict=False) if flip]
        fence = [("barrier", tuple(wires))] * (len(wires) > 1)
        for step in (*flips, *fence):
            self._tape.append(*step)
        for wire, bit in zip(wires, bits, strict=True):
            self._tape.append("measure", (wire,), bit=bit)
        for step in (*fence, *flips):
            self._tape.append(*step)

    def _tested(self, test: Any) -> tuple[int, int]:
        """A bit, and the value that it must have."""
        key = test.keys[0]
        is_zero = test == cirq.BitMaskKeyCondition(key, target_value=0, equal_target=True)
        bits = self.keys.get(str(key), range(0))
        if len(bits) != 1 or not (is_zero or test == cirq.KeyCondition(key)):
            raise InputError(f"phage reads only conditions on one qubit's last outcome, not {test}")
        return bits[0], int(not is_zero)


def steps_of(gate: Any, wires: Sequence[int]) -> list[Step] | None:
    """With the global phase. It is None for a gate that has to be decomposed."""
    if isinstance(gate, cirq.ControlledGate):
        return _controlled(gate, wires)
    if isinstance(gate, cirq.IdentityGate) or cirq.is_parameterized(gate):
        return [] if isinstance(gate, cirq.IdentityGate) else None
    if isinstance(gate, cirq.GlobalPhaseGate):
        return [
            Step(
                "gphase", (), (Angle.of(math.atan2(gate.coefficient.imag, gate.coefficient.real)),)
            )
        ]
    if isinstance(gate, cirq.EigenGate | cirq.ResetChannel | cirq.CSwapGate) and gate in _NAMES:
        return [Step(_NAMES[gate], tuple(wires))]
    for kind, name in _POWERS.items():
        if isinstance(gate, kind):
            turn, phase = (
                Angle.of(math.pi * gate.exponent * f) for f in (1, gate.global_shift + 0.5)
            )
            return [Step(name, tuple(wires), (turn,)), Step("gphase", (), (phase,))]
    if isinstance(gate, cirq.CZPowGate) and not gate.global_shift:
        return [Step("cp", tuple(wires), (Angle.of(math.pi * gate.exponent),))]
    return None


def _controlled(gate: cirq.ControlledGate, wires: Sequence[int]) -> list[Step] | None:
    controls, cases = tuple(wires[: gate.num_controls()]), list(gate.control_values.expand())
    if len(cases) != 1 or (steps := steps_of(gate.sub_gate, wires[len(controls) :])) is None:
        return None
    flips = [Step("x", (w,)) for w, value in zip(controls, cases[0], strict=True) if not value]
    return [*flips, *(part for step in steps for part in controlled(step, controls)), *flips]
