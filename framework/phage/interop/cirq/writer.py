"""From our circuit to Cirq's."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from typing import Any

import cirq

from phage.circuit import Circuit, Operation
from phage.circuit.circuit import case_of
from phage.circuit.layout import spans
from phage.circuit.lower import restrict
from phage.errors import InputError

FIXED: dict[str, Any] = {
    **{name: getattr(cirq, name.upper()) for name in (*"hxyzst", "cx", "cz", "swap", "ccx", "ccz")},
    **{"sdg": cirq.S**-1, "tdg": cirq.T**-1, "reset": cirq.ResetChannel()},
}


def qubits_of(given: list[cirq.Qid], wires: int) -> list[cirq.Qid]:
    """With clean qubits for the ancillas."""
    first = max((q.id + 1 for q in given if isinstance(q, cirq.ops.CleanQubit)), default=0)
    return given + [
        cirq.ops.CleanQubit(first + k, prefix="phage") for k in range(wires - len(given))
    ]


def write_cirq(circuit: Circuit, given: list[cirq.Qid]) -> cirq.Circuit:
    """A qubit of the input that is left idle gets an identity gate, unless it was allocated."""
    qubits = qubits_of(given, circuit.wires)
    output = cirq.Circuit(_operations(restrict(circuit, {*FIXED, "p", "gphase"}), qubits))
    idle = {q for q in given if not isinstance(q, cirq.ops.CleanQubit)} - output.all_qubits()
    return output + cirq.Circuit(cirq.I.on_each(sorted(idle)))


def _operations(circuit: Circuit, qubits: list[cirq.Qid]) -> Iterator[cirq.Operation]:
    registers = {
        bit: (name, span) for name, span in spans(circuit.layout.bit_registers) for bit in span
    }
    waiting: dict[int, cirq.Qid] = {}
    for operation in circuit:
        operands, case = [qubits[wire] for wire in operation.wires], case_of(operation.condition)
        if operation.bit is not None and not case:
            waiting[operation.bit] = operands[0]
            key, bits = registers[operation.bit]
            if all(bit in waiting for bit in bits):
                yield cirq.measure(*map(waiting.pop, bits), key=key)
        elif operation.gate != "barrier":
            gate = _gate(operation).on(*operands)
            tests = [_test(registers[bit][0], value) for bit, value in case.items()]
            yield gate.with_classical_controls(*tests) if case else gate
    for bit in waiting:
        raise InputError(f"the results must hold all of the key '{registers[bit][0]}', or none")


def _test(key: str, value: int) -> Any:
    return key if value else cirq.BitMaskKeyCondition(key, target_value=0, equal_target=True)


def _gate(operation: Operation) -> Any:
    if operation.bit is not None:
        raise InputError("Cirq cannot hold a conditioned measurement")
    if operation.gate == "gphase":
        return cirq.GlobalPhaseGate(cmath.exp(1j * float(operation.angles[0])))
    if operation.gate == "p":
        return cirq.ZPowGate(exponent=float(operation.angles[0]) / math.pi)
    return FIXED[operation.gate]
