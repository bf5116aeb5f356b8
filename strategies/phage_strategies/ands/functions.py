"""The pass `functions`."""

from __future__ import annotations

import random
from dataclasses import dataclass

from phage.plugin import (
    CODE,
    GATES,
    Circuit,
    Context,
    Guarantee,
    Operation,
    Pass,
    logic,
    option,
    rows,
    stretches,
)
from phage_strategies.ands.relations import Relating
from phage_strategies.ands.stretches import Kind, by_kind

_SPELT = {name: GATES[CODE[name]].definition or tuple for name in ("ccx", "ccz")}


@dataclass(frozen=True)
class EqualPhases(Pass):
    """Open the Toffolis, and merge the rotations whose parities are equal as functions."""

    name = "functions"
    guarantee = Guarantee.ZEROS

    proving: float = option(
        0.3, "Work for finding equal functions, in counted steps of about a second.", minimum=0
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not logic.has_toffolis(circuit):
            return circuit
        tape, zeros = logic.Tape(circuit.layout), set(context.zeros)
        for stretch, kind in by_kind(circuit):
            if kind is Kind.FOLLOWED:
                opener = _Opener(logic.classical(stretch), zeros, self.proving * context.effort)
                zeros = opener.write(tape)
            else:
                tape.copy(stretch)
                zeros = stretches.zeros_after(stretch, zeros)
        return tape.build()


class _Opener:
    """All phases on one function go to the first place where a wire holds it."""

    def __init__(self, circuit: Circuit, zeros: set[int], seconds: float) -> None:
        inputs = [wire for wire in rows.touched_wires(circuit).tolist() if wire not in zeros]
        builder = Relating(inputs, len(inputs) + len(circuit), 1e9 * seconds, random.Random(0))
        self._follower = logic.Follower(builder, zeros)
        self._written: list[Operation | tuple[int, logic.Form]] = []
        """Gates, and for each function its first wire and the form that it has there."""
        self._phases: dict[logic.Form, logic.Phase] = {}
        for operation in circuit:
            self._open(operation, [self._follower.forms[wire] for wire in operation.wires])
            self._follower.follow(operation)

    def write(self, tape: logic.Tape) -> set[int]:
        """Returns the wires that end in |0⟩."""
        for item in self._written:
            if isinstance(item, Operation):
                tape.operation(item)
            else:
                angle = self._phases[item[1] - logic.TRUE].angle
                tape.phase(item[0], -angle if 0 in item[1] else angle)
        return {wire for wire, form in self._follower.forms.items() if not form}

    def _open(self, operation: Operation, forms: list[logic.Form]) -> None:
        """Where a Toffoli's controls depend on each other, its phases cancel but for a Clifford."""
        gate, wires, is_plain = operation.gate, operation.wires, operation.condition is None
        if is_plain and gate in _SPELT:
            if gate == "ccx":  # between its Hadamards, the target holds a variable of its own
                forms[2] = frozenset((-1 - len(self._written),))
            for name, on, _ in _SPELT[gate]():
                self._open(Operation(name, tuple(wires[k] for k in on)), [forms[k] for k in on])
                if name == "cx":
                    forms[on[1]] ^= forms[on[0]]
        elif not is_plain or not (gate == "p" or GATES[CODE[gate]].eighths):
            self._written.append(operation)
        elif function := forms[0] - logic.TRUE:
            angle = GATES[CODE[gate]].eighths or operation.angles[0]
            if function not in self._phases:
                self._written.append((wires[0], forms[0]))
            phase = self._phases.get(function) or logic.Phase(function, 0)
            self._phases[function] = phase.plus(-angle if 0 in forms[0] else angle)
