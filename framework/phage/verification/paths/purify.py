"""Outcomes as wires: a measurement becomes a CNOT, and a condition becomes a control."""

from __future__ import annotations

from itertools import count

from phage.circuit import CODE, GATES, Angle, CircuitBuilder, Condition, Operation, lower
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.program import Program, with_circuit


def purified(program: Program, deadline: Deadline) -> Program:
    """The same, but with a new wire in place of each outcome that is no result."""
    purifier = _Purifier(program)
    for operation in program.circuit:
        deadline.check()
        purifier.add(operation)
    circuit = purifier.builder.build(next(purifier.unused))
    return with_circuit(program, lower(circuit, 0))


class _Purifier:
    def __init__(self, program: Program) -> None:
        self.builder, self.unused = CircuitBuilder(), count(program.circuit.wires)
        self._shared = program.shared
        self._holders: dict[int, int] = {}
        """The wire of each bit."""
        self._flags: dict[Condition, int] = {}
        """A wire that is 1 where a condition holds."""

    def add(self, operation: Operation) -> None:
        condition = operation.condition
        if condition is not None and any(bit in self._holders for bit in condition.bits):
            self._add_controlled(operation, condition)
        elif operation.bit is None or operation.bit in self._shared:
            self.builder.append(*operation)
        elif condition is None:
            self._holders[operation.bit] = holder = next(self.unused)
            self._flags = {c: w for c, w in self._flags.items() if operation.bit not in c.bits}
            self.builder.append("cx", (*operation.wires, holder))
        else:
            raise UndecidedError("an ancilla is measured under a condition")

    def _add_controlled(self, operation: Operation, condition: Condition) -> None:
        gate, angles = GATES[CODE[operation.gate]], operation.angles
        if not gate.unitary or self._shared.intersection(condition.bits):
            raise UndecidedError("an ancilla's outcome controls more than plain gates")
        if eighths := gate.eighths:
            gate, angles = GATES[CODE["p"]], (Angle.pi(eighths, 4),)
        if condition not in self._flags:
            self._flags[condition] = self._flag(condition)
        assert gate.controlled is not None
        self.builder.append(gate.controlled, (self._flags[condition], *operation.wires), angles)

    def _flag(self, condition: Condition) -> int:
        flag = next(self.unused)
        if condition.value >> len(condition.bits):
            return flag
        self.builder.append("x", (flag,))
        for place, bit in enumerate(condition.bits):
            if bit not in self._holders:
                self._holders[bit] = next(self.unused)
            earlier, flag = flag, next(self.unused)
            self.builder.append("ccx", (earlier, self._holders[bit], flag))
            if not condition.value >> place & 1:
                self.builder.append("cx", (earlier, flag))
        return flag
