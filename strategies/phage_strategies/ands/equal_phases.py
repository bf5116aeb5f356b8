"""The pass `functions`."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

from phage.plugin import (
    CODE,
    GATES,
    Angle,
    Circuit,
    Context,
    Guarantee,
    Operation,
    Pass,
    option,
)
from phage_strategies.ands.builder import add_angles
from phage_strategies.ands.network import TRUE, Form
from phage_strategies.ands.parts import Kind, classical_form, may_hold_toffolis, parts
from phage_strategies.ands.relations import Relating
from phage_strategies.ands.tape import ONE, Tape
from phage_strategies.ands.trace import EIGHTHS, Tracer, touched


@dataclass(frozen=True)
class EqualPhases(Pass):
    """Open the Toffolis, and merge the rotations whose parities are equal as functions."""

    name = "functions"
    guarantee = Guarantee.ZEROS

    proving: float = option(
        0.3, "Work for finding equal functions, in counted steps of about a second.", minimum=0
    )

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        if not may_hold_toffolis(circuit, context.identities):
            return circuit
        tape, zeros = Tape(circuit.layout), set(context.zeros)
        for part, kind in parts(circuit):
            operations = list(part)
            if kind is Kind.FOLLOWED:
                operations = classical_form(part, context.identities)
                opener = _Opener(operations, zeros, 1e9 * self.proving * context.effort)
                opener.write(tape)
                zeros |= opener.zeros
                zeros -= set(touched(operations)) - opener.zeros
            else:
                tape.builder.extend(part.rows, part.details)
                zeros -= set(touched([o for o in operations if o.gate != "barrier"]))
        return tape.build()


class _Opener:
    """All phases on one function go to the first place where a wire holds it."""

    def __init__(self, operations: Sequence[Operation], zeros: set[int], work: float) -> None:
        wires = touched(operations)
        inputs = [wire for wire in wires if wire not in zeros]
        builder = Relating(inputs, len(inputs) + len(operations), work, random.Random(0))
        self._tracer = Tracer(builder, wires, operations)
        self._written: list[Operation | tuple[int, Form, bool]] = []
        """Gates, and for each function its first wire, its form, and whether that is negated."""
        self._angles: dict[Form, int | Angle] = {}
        for operation in operations:
            self._open(operation)
            self._tracer.follow(operation)
        self.zeros = {wire for wire, form in self._tracer.forms.items() if not form}

    def write(self, tape: Tape) -> None:
        for item in self._written:
            if isinstance(item, Operation):
                tape.operation(item)
            else:
                wire, form, is_negated = item
                tape.phase(wire, -self._angles[form] if is_negated else self._angles[form])

    def _open(self, operation: Operation) -> None:
        gate, wires, forms = operation.gate, operation.wires, self._tracer.forms
        if operation.condition is None and (gate in EIGHTHS or gate == "p"):
            self._phase(wires[0], forms[wires[0]], EIGHTHS.get(gate) or operation.angles[0])
        elif operation.condition is None and gate in ("ccx", "ccz"):
            turn = [Operation("h", wires[2:])] * (gate == "ccx")
            self._written += turn
            # Between its Hadamards, the target holds a variable that is found nowhere else.
            last = frozenset((ONE - len(self._written),)) if turn else forms[wires[2]]
            self._ccz(wires, [forms[wires[0]], forms[wires[1]], last])
            self._written += turn
        else:
            self._written.append(operation)

    def _ccz(self, wires: tuple[int, ...], forms: list[Form]) -> None:
        """Where the controls depend on each other, the seven phases cancel but for a Clifford."""
        definition = GATES[CODE["ccz"]].definition
        assert definition is not None
        for gate, places, _ in definition():
            if gate == "cx":
                forms[places[1]] ^= forms[places[0]]
                self._written.append(Operation(gate, tuple(wires[place] for place in places)))
            else:
                self._phase(wires[places[0]], forms[places[0]], EIGHTHS[gate])

    def _phase(self, wire: int, form: Form, angle: int | Angle) -> None:
        if not (function := form - TRUE):
            return
        if function not in self._angles:
            self._written.append((wire, function, 0 in form))
        self._angles[function] = add_angles(
            self._angles.get(function, 0), -angle if 0 in form else angle
        )
