"""Proving that B·A† is the identity, for every outcome.

Both circuits act on halves of one maximally entangled state, A with its gates conjugated. They
take turns, so that what one adds to the sum the other soon cancels.
"""

from __future__ import annotations

import math

from phage.circuit import Operation
from phage.verification.algebra.linear import CONSTANT, echelon
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.outcomes import find_step
from phage.verification.paths.pathsum import ROUNDING, PathSum
from phage.verification.paths.runner import Runner
from phage.verification.program import Program
from phage.verification.tableau import commuting_axes
from phage.verification.verdict import PATH_SUMS, Proof

TOLERANCE = 1e-9
"""The largest error in an operator that rounded angles may add up to."""

DIRTY = "an ancilla ends neither measured nor in |0>"


class RefutedError(UndecidedError):
    """The circuits differ for certain, but a witness is still to be found."""


def prove(reference: Program, candidate: Program, deadline: Deadline) -> Proof:
    """Raises UndecidedError if the sum does not come down to the identity."""
    if reference.postselect and reference.ancillas:
        if len(reference.events):
            raise UndecidedError("both circuits are postselected, and they also measure")
        _Miter(reference, reference, deadline).prove()  # else A† is not the inverse of A
    return _Miter(reference, candidate, deadline).prove()


class _Miter:
    def __init__(self, reference: Program, candidate: Program, deadline: Deadline) -> None:
        self.data, self.postselect = reference.data, reference.postselect
        inputs = [2 << wire for wire in range(self.data)]
        wires = [*inputs, *[0] * len(candidate.ancillas), *inputs, *[0] * len(reference.ancillas)]
        self.state = PathSum(wires, sum(inputs), deadline)
        self.sides = (
            Runner(candidate, self.state, 0, 1),
            Runner(reference, self.state, candidate.circuit.wires, -1),
        )
        self._fences = 0
        self._leads = [0, 0]
        """How many of the internal variables each side is thought to have brought."""

    def prove(self) -> Proof:
        while True:
            while waiting := [index for index in (0, 1) if self.sides[index].can_advance]:
                self._advance(min(waiting, key=self._leads.__getitem__))
            if all(side.fence is None for side in self.sides):
                return self._conclude()
            self._pass_fence()

    def _advance(self, index: int) -> None:
        state, before = self.state, self.state.internal.bit_count()
        self.sides[index].advance()
        if state.is_due:
            state.reduce()
            growth = state.internal.bit_count() - before
            self._leads[index if growth > 0 else 1 - index] += growth
            self._leads = [min(max(lead, 0), before + growth) for lead in self._leads]
        if state.is_zero:
            raise UndecidedError("the postselection never succeeds")

    def _pass_fence(self) -> None:
        """Both circuits do the same thing next, and it commutes with their quotient so far."""
        fence, other = (side.fence for side in self.sides)
        if fence is None or other is None or not self._alike(fence, other):
            raise UndecidedError("the circuits' own measurements, resets or conditions differ")
        if max(fence.wires, default=0) >= self.data:
            raise UndecidedError(f"an ancilla takes part in a '{fence.gate}' that is no correction")
        needs = commuting_axes(fence.gate, fence.wires)
        if not self._commutes(needs):
            self._settle(fence.wires)
            self.state.reduce(fully=True)
            if not self._commutes(needs):
                raise UndecidedError(
                    f"the circuits do not reduce to the same before a '{fence.gate}'"
                )
        self._fences += 1
        for side in self.sides:
            side.pass_fence()

    def _alike(self, first: Operation, second: Operation) -> bool:
        if first._replace(angles=()) != second._replace(angles=()):
            return False
        if len(first.angles) != len(second.angles):
            return False
        gaps = [a - b for a, b in zip(first.angles, second.angles, strict=True) if a != b]
        distance = sum(abs(float(gap)) + math.ulp(1) for gap in gaps)
        self.state.error += distance
        return distance <= ROUNDING

    def _settle(self, wires: tuple[int, ...] | range) -> None:
        for side in self.sides:
            for wire in wires:
                side.machine.settle(side.offset + wire)

    def _commutes(self, paulis: list[tuple[int, str]]) -> bool:
        return all(self._commutes_with(wire, axis) for wire, axis in paulis)

    def _commutes_with(self, wire: int, axis: str) -> bool:
        """Whether the Pauli, put on this wire of both sides, leaves the sum as it is."""
        state, places = self.state, [side.offset + wire for side in self.sides]
        turned = [
            place in side.machine.turned for place, side in zip(places, self.sides, strict=True)
        ]
        if turned[0] != turned[1]:
            return False
        if (axis == "Z") != turned[0]:
            return state.wires[places[0]] == state.wires[places[1]]
        state.deadline.check()
        moves = [int(place in places) for place in range(len(state.wires))]
        step = find_step(state.wires, moves, state.variables)
        change = None if step is None else state.derivative(step)
        return change is not None and change.is_constant and change.eighths % 8 == 0

    def _conclude(self) -> Proof:
        state = self.state
        for side in self.sides:
            side.machine.settle_all()
        state.reduce(fully=True)
        if state.is_zero or (self.postselect and state.internal):
            raise UndecidedError(self._remainder())
        is_plain = self._is_plain_identity()
        if not is_plain and not self._commutes([(w, a) for a in "ZX" for w in range(self.data)]):
            if self._is_conclusive():
                raise RefutedError("one circuit times the other's inverse is not the identity")
            raise UndecidedError(self._remainder())
        if any(state.wires[side.offset + w] for side in self.sides for w in side.program.clean):
            if self._is_conclusive():
                raise RefutedError(DIRTY)
            raise UndecidedError("an ancilla is neither measured nor shown to end in |0>")
        if state.error > TOLERANCE:
            raise UndecidedError(f"rounded angles add up to an error of {state.error:.1e}")
        projected = self.postselect and any(side.program.ancillas for side in self.sides)
        has_phase = is_plain and not projected and not any(side.discarded for side in self.sides)
        size = state.scale + state.variables.bit_count() - self.data
        phase = state.phase if has_phase else None
        return Proof((PATH_SUMS,), phase, state.error, size if projected else 0)

    def _is_conclusive(self) -> bool:
        """Whether each path has its own output and exact phase, and the reference is a unitary."""
        state, reference = self.state, self.sides[1].program
        is_exact = not state.internal and not state.rotations and not state.error
        return is_exact and not self._fences and not reference.ancillas and reference.is_unitary

    def _is_plain_identity(self) -> bool:
        state = self.state
        first, second = (state.wires[side.offset :][: self.data] for side in self.sides)
        others = sum(wire > CONSTANT for wire in state.wires) - 2 * self.data
        rank = len(echelon(wire & ~CONSTANT for wire in first))
        is_flat = state.is_clifford and state.clifford.is_constant
        return (
            is_flat
            and first == second
            and not others
            and rank == self.data == state.variables.bit_count()
        )

    def _remainder(self) -> str:
        state, phases = self.state, len(self.state.gadgets) + len(self.state.rotations)
        return (
            f"the path sum stops short of the identity, with {state.internal.bit_count()} "
            f"variable(s) left to sum and {phases} non-Clifford phase(s)"
        )
