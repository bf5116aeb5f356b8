"""From a Qiskit circuit to ours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import (
    Barrier,
    CircuitInstruction,
    Clbit,
    ControlFlowOp,
    IfElseOp,
    QuantumCircuit,
)

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation, Register
from phage.circuit.definitions import Step
from phage.interop.qiskit_gates import angle_of, is_standard, only_steps, pieces_of
from phage.interop.qiskit_writer import QiskitWriter
from phage.interop.reading import Labels, Reading


def read_qiskit(source: QuantumCircuit, labels: Labels) -> Reading[QuantumCircuit]:
    reader, builder = _Reader(source, labels), CircuitBuilder()
    if (phase := angle_of(source.global_phase)) is not None and phase != Angle():
        builder.append("gphase", (), [phase])
    for instruction in source.data:
        for operation in reader.operations(instruction):
            builder.append(*operation)
    qubits, bits = _registers(source.qregs, source.qubits), _registers(source.cregs, source.clbits)
    plain = Layout.plain(source.num_qubits, source.num_clbits)
    return Reading(
        builder.build(Layout(qubits or plain.qubit_registers, bits or plain.bit_registers)),
        reader.writer.write,
        reader.writer.originals.opaque_names(),
        holds_phase=True,
        knows_phase=phase is not None,
    )


def _registers(registers: Sequence[Any], members: Sequence[Any]) -> tuple[Register, ...]:
    """None of them, unless they hold each member once and in order."""
    if [member for register in registers for member in register] != list(members):
        return ()
    return tuple(Register(register.name, register.size) for register in registers if register.size)


class _Reader:
    def __init__(self, source: QuantumCircuit, labels: Labels) -> None:
        self.writer = QiskitWriter(source)
        """It is told all that it needs to put back what our circuit does not hold."""
        self._labels, self._qubits = labels, list(source.qubits)
        self._wire = {qubit: wire for wire, qubit in enumerate(source.qubits)}
        self._bit = {clbit: bit for bit, clbit in enumerate(source.clbits)}
        self._hidden: set[int] = set()
        """Bits that an opaque gate may have written, so that a test of them is opaque too."""

    def operations(self, instruction: CircuitInstruction) -> Iterator[Operation]:
        operation = instruction.operation
        wires = tuple(self._wire[qubit] for qubit in instruction.qubits)
        if isinstance(operation, IfElseOp) and (guarded := self._guarded(operation, wires)):
            yield from guarded
            return
        for piece in pieces_of(operation, wires):
            if isinstance(piece, Step):
                yield Operation(*piece)
            else:
                qubits = [self._qubits[wire] for wire in piece.wires]
                original = CircuitInstruction(piece.operation, qubits, instruction.clbits)
                yield self.writer.originals.keep(self._obstacle(original, piece.wires), original)

    def _guarded(self, branch: IfElseOp, wires: tuple[int, ...]) -> list[Operation]:
        """The gates of a plain `if` on a bit or a register. Nothing for any other."""
        if len(branch.blocks) > 1 or not isinstance(branch.condition, tuple):
            return []
        (body,), (target, value) = branch.blocks, branch.condition
        bits = tuple(self._bit[bit] for bit in ([target] if isinstance(target, Clbit) else target))
        places = dict(zip(body.qubits, wires, strict=True))
        steps = only_steps(
            [
                piece
                for inner in body.data
                for piece in pieces_of(inner.operation, tuple(places[q] for q in inner.qubits))
            ]
        )
        if not steps or not bits or self._hidden & set(bits) or not 0 <= value < 1 << len(bits):
            return []
        self.writer.tested[bits], condition = target, Condition(bits, int(value))
        if len(body.data) > 1:
            self.writer.long_blocks.add(condition)
        return [Operation(*step, condition) for step in steps]

    def _obstacle(self, instruction: CircuitInstruction, wires: tuple[int, ...]) -> Operation:
        """An opaque gate has no bits, so one that touches classical data is put on every wire."""
        operation = instruction.operation
        bits = tuple(self._bit[clbit] for clbit in instruction.clbits)
        if is_standard(operation) and operation.name in ("measure", "reset"):
            self._hidden -= set(bits)
            return Operation(operation.name, wires, bit=bits[0] if bits else None)
        if isinstance(operation, Barrier):
            return Operation("barrier", wires)
        if bits or not wires or isinstance(operation, ControlFlowOp):
            self._hidden.update(bits if wires else self._bit.values())
            label = self._labels.of(operation.name, (wires, bits), operation)
            return Operation("opaque", tuple(range(len(self._qubits))), label=label)
        key = (str(getattr(operation, "params", "")), getattr(operation, "unit", ""))
        return Operation("opaque", wires, label=self._labels.of(operation.name, key, operation))
