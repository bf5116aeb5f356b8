"""Running a program on one input, with one outcome for each measurement."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from random import Random

from phage.circuit import Operation
from phage.circuit.rows import gate_rows, joined
from phage.verification.algebra.linear import CONSTANT
from phage.verification.deadline import Deadline
from phage.verification.paths.machine import Machine
from phage.verification.paths.pathsum import PathSum
from phage.verification.program import Program, holds
from phage.verification.simulation.amplitude import Amplitude, evaluate, power_of_two

Chooser = Callable[[int, Operation, int | None], int]
"""From a measurement or reset, its place, and the outcome if it is certain, to an outcome."""

_PREPARATION = (("x", "1-l"), ("h", "+-rl"), ("s", "rl"))


class Branch:
    """The state that comes out, times √2 for each projected ancilla so that it does not vanish."""

    def __init__(
        self, program: Program, given: str, choose: Chooser, state: PathSum, sign: int = 1
    ) -> None:
        """Add the program's wires to the sum, start them in a product state, and run it."""
        self.program, self.state, self._choose = program, state, choose
        self.bits: dict[int, int] = {}
        self.outcomes: dict[int, int] = {}
        """By place in the circuit, for resets too."""
        self._machine = Machine(state, len(state.wires), sign)
        state.wires += [0] * program.circuit.wires
        prepared = [
            gate_rows(gate, [wire for wire, letter in enumerate(given) if letter in letters])
            for gate, letters in _PREPARATION
        ]
        self._machine.run(joined(prepared), program.circuit.details)
        self._run()

    @property
    def norm(self) -> Amplitude | None:
        """The state's squared length, if that is plain to see."""
        if self.program.is_unitary or self.state.is_zero:
            return Amplitude(int(not self.state.is_zero))
        if self.state.internal:
            return None
        return Amplitude(power_of_two(self.state.scale + self.state.variables.bit_count()))

    def likely_output(self, random: Random) -> list[int]:
        """The wires at the end of a random path."""
        path = random.getrandbits(self.state.variables.bit_length()) | CONSTANT
        return [(wire & path).bit_count() & 1 for wire in self.state.wires]

    def amplitude(self, output: list[int], deadline: Deadline) -> Amplitude:
        """Of a basis state. Ancillas that are not given are 0, unless they end measured."""
        state = self.state.copy()
        state.deadline = deadline
        for wire in [*range(self.program.data), *self.program.clean]:
            state.restrict(state.wires[wire] ^ (output[wire] if wire < len(output) else 0))
        state.wires = []
        return evaluate(state)

    def overlap(self, other: Program, given: str, choose: Chooser, deadline: Deadline) -> Amplitude:
        """⟨what the other program makes of an input | this state⟩, with clean ancillas in |0⟩."""
        state, offset = self.state.copy(), len(self.state.wires)
        state.deadline = deadline.share(0.5)
        Branch(other, given, choose, state, sign=-1)
        state.deadline = deadline.share(0.2)
        for wire in range(other.data):
            state.restrict(state.wires[wire] ^ state.wires[offset + wire])
        for wire in [*self.program.clean, *(offset + wire for wire in other.clean)]:
            state.restrict(state.wires[wire])
        state.wires = []
        return evaluate(state)

    def _run(self) -> None:
        program, state, circuit = self.program, self.state, self.program.circuit
        for start, stop in program.spans():
            state.deadline.check()
            if not holds((operation := circuit[start]).condition, self.bits):
                continue
            if operation.gate in ("measure", "reset"):
                self._collapse(start, operation)
            else:
                self._machine.run(circuit.rows[start:stop], circuit.details)
            if state.is_due:
                state.reduce()
        self._postselect(program.clean if program.postselect else ())
        self._machine.settle_all()
        state.reduce()

    def _postselect(self, wires: Iterable[int]) -> None:
        for wire in wires:
            self._machine.project(self._machine.offset + wire, 0)
            self.state.scale += 1

    def _collapse(self, place: int, operation: Operation) -> None:
        machine, state = self._machine, self.state
        wire, is_ancilla = (
            machine.offset + operation.wires[0],
            operation.wires[0] >= self.program.data,
        )
        certain = None
        if not (is_ancilla and wire in machine.turned):
            if machine.settle(wire) > CONSTANT:
                state.reduce()
            certain = state.wires[wire] if state.wires[wire] <= CONSTANT else None
        is_outcome = is_ancilla and operation.bit is not None
        is_selected = (
            is_outcome and self.program.postselect and operation.bit not in self.program.shared
        )
        self.outcomes[place] = outcome = (
            0 if is_selected else self._choose(place, operation, certain)
        )
        machine.project(wire, outcome)
        state.scale += is_outcome
        if operation.bit is None:
            state.wires[wire] = 0
        else:
            self.bits[operation.bit] = outcome
