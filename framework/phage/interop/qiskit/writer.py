"""From our circuit to one of Qiskit."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Any

from qiskit.circuit import (
    AncillaRegister,
    Barrier,
    ClassicalRegister,
    Gate,
    Measure,
    QuantumCircuit,
    QuantumRegister,
    Reset,
)
from qiskit.circuit.library import MCPhaseGate, MCXGate

from phage.circuit import Angle, Circuit, Condition, Layout, Operation
from phage.circuit.circuit import case_of
from phage.circuit.controls import MANY_CONTROLS
from phage.circuit.layout import spans
from phage.circuit.lower import restrict
from phage.interop.qiskit.gates import CLASSES, angle_of
from phage.interop.reading import Originals

Test = tuple[Any, int]
_EVENTS = ("measure", "reset")


@dataclass
class QiskitWriter:
    source: QuantumCircuit = field(default_factory=QuantumCircuit)
    """The output has its name, registers, variables and metadata."""
    originals: Originals = field(default_factory=Originals)
    tests: dict[Condition, list[Test]] = field(default_factory=dict)
    """How the source states a condition, from the outermost `if` inwards."""
    long_blocks: set[Condition] = field(default_factory=set)
    """The conditions under which the source has several gates in one block."""

    def write(self, circuit: Circuit) -> QuantumCircuit:
        circuit = restrict(circuit, [*CLASSES, *MANY_CONTROLS])
        output, phase = self._frame(circuit.layout), Angle()
        registers = {tuple(output.find_bit(bit).index for bit in r): r for r in output.cregs}
        for condition, run in groupby(circuit, lambda operation: operation.condition):
            if condition is not None:
                tests = self.tests.get(condition) or _tests(output, condition, registers)
                for block in self._blocks(condition, run):
                    self._guard(output, tests, block)
                continue
            for operation in run:
                if operation.gate == "gphase":
                    phase += operation.angles[0]
                else:
                    self._append(output, operation)
        symbolic = angle_of(self.source.global_phase) is None
        output.global_phase = float(phase) + (self.source.global_phase if symbolic else 0)
        return output

    def _frame(self, layout: Layout) -> QuantumCircuit:
        """The source without gates, and with the registers that the layout adds to it."""
        output = self.source.copy_empty_like()
        output._op_start_times = None  # a schedule is for the gates that were
        for name, span in spans(layout.qubit_registers):
            if span.start >= self.source.num_qubits:
                is_added = span.start >= layout.wires - layout.ancillas
                kind = AncillaRegister if is_added else QuantumRegister
                output.add_register(kind(len(span), _unused(name, output)))
        for name, span in spans(layout.bit_registers):
            if span.start >= self.source.num_clbits:
                output.add_register(ClassicalRegister(len(span), _unused(name, output)))
        return output

    def _guard(self, output: QuantumCircuit, tests: Sequence[Test], gates: list[Operation]) -> None:
        with ExitStack() as nested:
            for test in tests:
                nested.enter_context(output.if_test(test))
            for operation in gates:
                self._append(output, operation)

    def _blocks(self, condition: Condition, run: Iterable[Operation]) -> list[list[Operation]]:
        """A gate to a block, as OpenQASM 2 demands, unless the source's blocks were longer."""
        blocks: list[list[Operation]] = []
        for operation in (operation for operation in run if operation.gate != "gphase"):
            is_alone = not blocks or not {operation.gate, blocks[-1][-1].gate}.isdisjoint(_EVENTS)
            if is_alone or condition not in self.long_blocks:
                blocks.append([])
            blocks[-1].append(operation)
        return blocks

    def _append(self, output: QuantumCircuit, operation: Operation) -> None:
        if (original := self.originals.take(operation)) is not None:
            output.append(original)
        elif operation.gate == "mcz":
            output.h(target := operation.wires[-1])
            self._append(output, operation._replace(gate="mcx"))
            output.h(target)
        else:
            bits = [] if operation.bit is None else [operation.bit]
            output.append(_instruction(operation), operation.wires, bits, copy=False)


def _instruction(operation: Operation) -> Any:
    angles, width = [float(angle) for angle in operation.angles], len(operation.wires)
    match operation.gate:
        case "measure":
            return Measure()
        case "reset":
            return Reset()
        case "barrier":
            return Barrier(width)
        case "opaque":
            return Gate(operation.label or "opaque", width, angles)
        case "mcx":
            return MCXGate(width - 1) if width > 1 else CLASSES["x"]()
        case "mcp":
            return MCPhaseGate(*angles, width - 1) if width > 1 else CLASSES["p"](*angles)
    return CLASSES[operation.gate](*angles)


def _tests(
    output: QuantumCircuit, condition: Condition, registers: dict[tuple[int, ...], Any]
) -> list[Test]:
    if condition.bits in registers:
        return [(registers[condition.bits], condition.value)]
    return [(output.clbits[bit], one) for bit, one in case_of(condition).items()]


def _unused(name: str, circuit: QuantumCircuit) -> str:
    taken = {register.name for register in (*circuit.qregs, *circuit.cregs)}
    names = (f"{name}_{number}" if number else name for number in count())
    return next(candidate for candidate in names if candidate not in taken)
