"""One circuit's progress through a proof."""

from __future__ import annotations

import numpy as np

from phage.circuit import Operation
from phage.circuit.circuit import DETAIL
from phage.verification.algebra.linear import CONSTANT
from phage.verification.algebra.packed import Array
from phage.verification.deadline import UndecidedError
from phage.verification.paths.machine import Machine
from phage.verification.paths.outcomes import rehearse, same_state
from phage.verification.paths.pathsum import PathSum
from phage.verification.program import Program, holds


class OutcomeMattersError(UndecidedError):
    """The corrections that follow a measurement do not at once undo its outcome."""

    def __init__(self, place: int) -> None:
        super().__init__(f"the corrections after gate {place + 1} do not undo its outcome")
        self.place = place


class Runner:
    """Runs a program up to its next fence: an operation that the other circuit must repeat."""

    def __init__(self, program: Program, state: PathSum, offset: int, sign: int) -> None:
        self.program, self.state, self.offset = program, state, offset
        self.machine = Machine(state, offset, sign, program.ancillas)
        self.position = 0
        self.fence: Operation | None = None
        self.discarded = False
        """Whether an outcome was dropped, and the global phase with it."""
        self._outcomes: dict[int, int] = {}
        """The place of the measurement that last wrote each bit that is no result."""
        self._fresh = 0
        """The variables that this circuit has made since it last paused."""
        self._spent: list[int] = []
        """What the wires that it has measured since then held."""
        projected = program.clean if program.postselect else []
        self._projections = sorted(((program.last_use(w), w) for w in projected), reverse=True)
        self._last_outcome = max(
            (p for p in program.events.tolist() if self._is_outcome(program.circuit[p])), default=-1
        )

    @property
    def can_advance(self) -> bool:
        return self.fence is None and self.position < len(self.program.circuit)

    def advance(self) -> None:
        """Go on until the sum is due to be reduced, or to a fence or the end."""
        others = self.state.fresh
        self._spent = []
        while self.can_advance:
            self.state.deadline.check()
            self._fresh = ~others
            self._step()
            while self._projections and self._projections[-1][0] < self.position:
                self.machine.project(self.offset + self._projections.pop()[1], 0)
            if self.state.is_due and not self._awaits_outcome():
                return

    def pass_fence(self) -> None:
        self.position, self.fence = self.position + 1, None

    def _is_outcome(self, operation: Operation) -> bool:
        return operation.bit is not None and operation.bit not in self.program.shared

    def _awaits_outcome(self) -> bool:
        if self.position > self._last_outcome:
            return False
        start, stop = (self.offset + w for w in (self.program.data, self.program.circuit.wires))
        return max(self.state.wires[start:stop], default=0) > CONSTANT

    def _step(self) -> None:
        program, start = self.program, self.position
        operation, stop = program.circuit[start], program.span_end(start)
        bits = operation.condition.bits if operation.condition else ()
        if outcomes := [self._outcomes[bit] for bit in bits if bit in self._outcomes]:
            if not program.postselect:
                raise OutcomeMattersError(outcomes[0])
            if program.shared.intersection(bits):
                raise UndecidedError("a condition reads both results and ancillas' outcomes")
            if not holds(operation.condition, {}):
                self.position = stop
                return
        elif bits or operation.gate == "opaque":
            self.fence = operation
            return
        if operation.gate in ("measure", "reset"):
            self._collapse(operation)
        else:
            self.machine.run(program.circuit.rows[start:stop], program.circuit.details)
            self.position = stop

    def _collapse(self, operation: Operation) -> None:
        wire, on_data = self.offset + operation.wires[0], operation.wires[0] < self.program.data
        if operation.bit in self.program.shared or (on_data and operation.bit is None):
            self.fence = operation
            return
        self.discarded = True
        if operation.bit is None:
            self._reset(wire)
        elif not self.program.postselect:
            self._measure(wire, operation.bit)
        elif on_data:
            raise UndecidedError("only one circuit measures a data wire")
        else:
            self._outcomes[operation.bit] = self.position
            self.machine.project(wire, 0)
            self.position += 1

    def _reset(self, wire: int) -> None:
        """The old contents move to a wire that nobody reads."""
        self.machine.turned.discard(wire)
        if self.state.wires[wire] > CONSTANT:
            self.state.wires.append(self.state.wires[wire])
        self.state.wires[wire] = 0
        self.position += 1

    def _measure(self, wire: int, bit: int) -> None:
        """Take the measurement together with its corrections."""
        state, circuit, place = self.state, self.program.circuit, self.position
        if wire in self.machine.turned:
            self._spent.append(state.wires[wire])
        measured, (stop, branches) = self.machine.settle(wire), self._corrections(bit)
        self._outcomes[bit], self.position = place, stop
        if measured > CONSTANT:
            zero, one = (
                rehearse(
                    self.machine, wire, outcome, rows, circuit.details, sign * self.machine.sign
                )
                for outcome, rows, sign in zip((0, 1), branches, (-1, 1), strict=True)
            )
            if self._is_finished(wire - self.offset, place, stop):
                one.state.wires[wire] = zero.state.wires[wire]
            if not same_state(state, measured, zero, one, state.fresh & self._fresh, self._spent):
                raise OutcomeMattersError(place)
            state.restrict(measured)
            measured = 0
        self.machine.run(branches[measured], circuit.details)

    def _corrections(self, bit: int) -> tuple[int, list[Array]]:
        """Where the gates that read the bit end, and the gates up to there for outcomes 0 and 1."""
        program, start = self.program, self.position + 1
        stop, readers = start, []
        for first, last in program.spans(start, program.next_event(start)):
            condition = program.circuit.details[program.circuit.rows[first, DETAIL]].condition
            if condition is not None and condition.bits != (bit,):
                break
            if condition is not None:
                stop = last
                readers.append((first - start, last - start, condition))
        chosen = np.ones((2, stop - start), np.bool_)
        for first, last, condition in readers:
            chosen[:, first:last] = [[condition.value == 0], [condition.value == 1]]
        return stop, [program.circuit.rows[start:stop][branch] for branch in chosen]

    def _is_finished(self, wire: int, place: int, stop: int) -> bool:
        """Whether nothing after the corrections depends on what the measured wire holds."""
        program = self.program
        if wire < program.data:
            return False
        if (use := program.next_use(wire, place + 1)) is None:
            return True
        return use >= stop and program.circuit[use] == Operation("reset", (wire,))
