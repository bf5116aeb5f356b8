"""From a Qiskit circuit to ours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from qiskit.circuit import (
    Barrier,
    CircuitInstruction,
    Clbit,
    ControlFlowOp,
    Gate,
    IfElseOp,
    QuantumCircuit,
)

from phage.circuit import Angle, CircuitBuilder, Condition, Layout, Operation, Register
from phage.circuit.definitions import Step
from phage.interop.qiskit.description import QiskitDescriber
from phage.interop.qiskit.gates import angle_of, is_standard, only_steps, pieces_of
from phage.interop.qiskit.writer import QiskitWriter
from phage.interop.reading import HiddenBits, Labels, Reading


def read_qiskit(
    source: QuantumCircuit, labels: Labels | None, keep_custom: bool
) -> Reading[QuantumCircuit]:
    reader, builder = _Reader(source, labels, keep_custom), CircuitBuilder()
    if (phase := angle_of(source.global_phase)) is not None and phase != Angle():
        builder.append("gphase", (), [phase])
    for operation in reader.all_operations(source):
        builder.append(*operation)
    qubits, bits = _registers(source.qregs, source.qubits), _registers(source.cregs, source.clbits)
    plain = Layout.plain(source.num_qubits, source.num_clbits)
    return Reading(
        builder.build(Layout(qubits or plain.qubit_registers, bits or plain.bit_registers)),
        reader.writer.write,
        reader.writer.originals.opaque_names(),
        holds_phase=True,
        knows_phase=phase is not None,
        default_ancillas=None if source.layout is None else 0,
        pairs=None if source.layout is None else frozenset(coupled_pairs(source)),
    )


def coupled_pairs(
    circuit: QuantumCircuit, wires: Sequence[int] | None = None
) -> Iterator[tuple[int, ...]]:
    """The operands of its two-qubit gates. A barrier, a loop or a branch couples nothing itself."""
    places = dict(zip(circuit.qubits, wires or range(circuit.num_qubits), strict=True))
    for instruction in circuit.data:
        operands = tuple(places[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            for block in instruction.operation.blocks:
                yield from coupled_pairs(block, operands)
        elif len(operands) == 2 and isinstance(instruction.operation, Gate):
            yield operands


def _registers(registers: Sequence[Any], members: Sequence[Any]) -> tuple[Register, ...]:
    """None of them, unless they hold each member once and in order."""
    if [member for register in registers for member in register] != list(members):
        return ()
    return tuple(Register(register.name, register.size) for register in registers if register.size)


class _Reader:
    def __init__(self, source: QuantumCircuit, labels: Labels | None, keep_custom: bool) -> None:
        self.writer = QiskitWriter(source)
        """It is told all that it needs to put back what our circuit does not hold."""
        self._labels, self._keep_custom = labels or Labels(), keep_custom
        self._qubits = list(source.qubits)
        self._wire = {qubit: wire for wire, qubit in enumerate(source.qubits)}
        self._bit = {clbit: bit for bit, clbit in enumerate(source.clbits)}
        self._inputs = frozenset(source.iter_input_vars())
        self._hidden = HiddenBits(self._labels, source.num_qubits, labels is not None)

    def all_operations(self, source: QuantumCircuit) -> Iterator[Operation]:
        for instruction in source.data:
            yield from self._operations(instruction)
        yield from self._hidden.ending()

    def _operations(self, instruction: CircuitInstruction) -> Iterator[Operation]:
        operation = instruction.operation
        wires = tuple(self._wire[qubit] for qubit in instruction.qubits)
        if type(operation) is IfElseOp and (guarded := self._guarded(operation, wires)):
            yield from guarded
            return
        for piece in pieces_of(operation, wires, self._keep_custom):
            if isinstance(piece, Step):
                yield Operation(*piece)
            else:
                qubits = [self._qubits[wire] for wire in piece.wires]
                original = CircuitInstruction(piece.operation, qubits, instruction.clbits)
                *uses, obstacle = self._obstacle(original, piece.wires)
                yield from (*uses, self.writer.originals.keep(obstacle, original))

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
                for piece in pieces_of(
                    inner.operation, tuple(places[q] for q in inner.qubits), self._keep_custom
                )
            ]
        )
        if (
            not steps
            or not bits
            or self._hidden.bits & set(bits)
            or not 0 <= value < 1 << len(bits)
        ):
            return []
        self.writer.tested[bits], condition = target, Condition(bits, int(value))
        if len(body.data) > 1:
            self.writer.long_blocks.add(condition)
        return [Operation(*step, condition) for step in steps]

    def _obstacle(self, instruction: CircuitInstruction, wires: tuple[int, ...]) -> list[Operation]:
        """The last of these stands for the instruction."""
        operation = instruction.operation
        bits = tuple(self._bit[clbit] for clbit in instruction.clbits)
        if is_standard(operation) and operation.name in ("measure", "reset"):
            self._hidden.bits -= set(bits)
            return [Operation(operation.name, wires, bit=bits[0] if bits else None)]
        if type(operation) is Barrier:
            return [Operation("barrier", wires)]
        describer = QiskitDescriber(self._bit)
        description = describer.describe(operation)
        used = describer.named_bits.union(bits)
        if used or not wires or isinstance(operation, ControlFlowOp):
            opaque = self._hidden.opaque(operation.name, (description, wires, bits, self._inputs))
            operations = [*self._hidden.uses(used), opaque]
            self._hidden.bits |= used
            return operations
        # Two uses of a channel are not two uses of one matrix, so its wires tell them apart.
        place = None if isinstance(operation, Gate) else wires
        label = self._labels.of(operation.name, (description, place))
        return [Operation("opaque", wires, label=label)]
