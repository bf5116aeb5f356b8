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

from phage.circuit import Angle, Circuit, Condition, Layout, Operation, Register
from phage.circuit.builder import built
from phage.circuit.definitions import Step
from phage.interop.qiskit.description import QiskitDescriber
from phage.interop.qiskit.gates import angle_of, is_standard, only_steps, pieces_of
from phage.interop.qiskit.writer import QiskitWriter, Test
from phage.interop.reading import HiddenBits, Labels, Reading


def read_qiskit(
    source: QuantumCircuit, labels: Labels | None, keep_custom: bool
) -> Reading[QuantumCircuit]:
    names = labels or Labels()
    hidden = HiddenBits(names, source.num_qubits, for_comparison=labels is not None)
    reader = _Reader(source, names, hidden, keep_custom)
    return Reading(
        reader.circuit(),
        reader.writer.write,
        reader.writer.originals.opaque_names(),
        holds_phase=True,
        knows_phase=angle_of(source.global_phase) is not None,
        default_ancillas=None if source.layout is None else 0,
        pairs=None if source.layout is None else frozenset(coupled_pairs(source)),
        read_back=lambda output, _: _Reader(output, names, hidden.afresh(), keep_custom).circuit(),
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
    def __init__(
        self, source: QuantumCircuit, labels: Labels, hidden: HiddenBits, keep_custom: bool
    ) -> None:
        self.writer = QiskitWriter(source)
        """It is told all that it needs to put back what our circuit does not hold."""
        self._labels, self._hidden, self._keep_custom = labels, hidden, keep_custom
        self._qubits = list(source.qubits)
        self._wire = {qubit: wire for wire, qubit in enumerate(source.qubits)}
        self._bit = {clbit: bit for bit, clbit in enumerate(source.clbits)}
        self._inputs = frozenset(source.iter_input_vars())

    def circuit(self) -> Circuit:
        source = self.writer.source
        plain = Layout.plain(source.num_qubits, source.num_clbits)
        qubits = _registers(source.qregs, source.qubits) or plain.qubit_registers
        bits = _registers(source.cregs, source.clbits) or plain.bit_registers
        return built(self._all_operations(source), Layout(qubits, bits))

    def _all_operations(self, source: QuantumCircuit) -> Iterator[Operation]:
        if (phase := angle_of(source.global_phase)) is not None and phase != Angle():
            yield Operation("gphase", (), (phase,))
        for instruction in source.data:
            yield from self._operations(instruction)
        yield from self._hidden.ending()

    def _operations(self, instruction: CircuitInstruction) -> Iterator[Operation]:
        operation = instruction.operation
        wires = tuple(self._wire[qubit] for qubit in instruction.qubits)
        if type(operation) is IfElseOp and (guarded := self._guarded(instruction, wires)):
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

    def _guarded(self, instruction: CircuitInstruction, wires: tuple[int, ...]) -> list[Operation]:
        """The gates of a plain `if` on a bit or a register. Nothing for any other.

        Its body may also be one measurement or reset, or one more such `if`.
        """
        tests: list[Test] = []
        branch, clbits, wanted = instruction.operation, instruction.clbits, list[tuple[int, int]]()
        while type(branch) is IfElseOp:
            if len(branch.blocks) > 1 or not isinstance(branch.condition, tuple):
                return []
            (body,), (target, value) = branch.blocks, branch.condition
            members = [target] if isinstance(target, Clbit) else list(target)
            if not members or not 0 <= value < 1 << len(members):
                return []
            if not self._bit.keys() >= set(members):
                return []
            tests.append((target, int(value)))
            wanted += [(self._bit[bit], value >> k & 1) for k, bit in enumerate(members)]
            places = dict(zip(body.qubits, wires, strict=True))
            if len(body.data) != 1:
                break
            outer = dict(zip(body.clbits, clbits, strict=True))
            (inner,) = body.data
            if type(inner.operation) is IfElseOp and any(a != b for a, b in outer.items()):
                return []  # its test names the body's own bits
            branch, wires = inner.operation, tuple(places[qubit] for qubit in inner.qubits)
            clbits = tuple(outer[bit] for bit in inner.clbits)
        bits, written = tuple(bit for bit, _ in wanted), [self._bit[bit] for bit in clbits]
        if len(set(bits)) < len(bits) or not self._hidden.bits.isdisjoint([*bits, *written]):
            return []
        condition = Condition(bits, sum(one << k for k, (_, one) in enumerate(wanted)))
        if is_standard(branch) and branch.name in ("measure", "reset"):
            operations = [Operation(branch.name, wires, (), condition, min(written, default=None))]
        else:
            operations = [Operation(*step, condition) for step in self._steps(body, places)]
        if operations:
            self.writer.tests[condition] = tests
            self.writer.long_blocks |= {condition} if len(body.data) > 1 else set()
        return operations

    def _steps(self, body: QuantumCircuit, places: dict[Any, int]) -> list[Step]:
        pieces = [
            piece
            for inner in body.data
            for piece in pieces_of(
                inner.operation, tuple(places[qubit] for qubit in inner.qubits), self._keep_custom
            )
        ]
        return only_steps(pieces) or []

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
