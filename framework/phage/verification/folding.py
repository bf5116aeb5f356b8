"""Proving two circuits equal that differ only in their phase gates, where zeros may be used.

The first is the second with some more rotations, which must cancel. Every gate is seen from the
start, through the Cliffords before it, and a reset brings a new wire. A rotation joins an earlier
one if the axes differ only by Z on wires that start in |0⟩, and anticommute with the same gates:
then it can move back, and the difference of the axes is still +1 there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from phage.circuit import GATES, Angle, Circuit, Operation
from phage.circuit.rows import DETAIL, is_gate, part
from phage.support.collector import without_collection
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.paths.pathsum import rounded
from phage.verification.program import same_gates, spelt_out
from phage.verification.tableau import Tableau, commuting_axes
from phage.verification.verdict import ROTATIONS, Proof

_PHASES = {gate.name: gate.eighths for gate in GATES if gate.eighths}
_MOST_WORK = 1 << 38
"""Gates times the bits in a row of the tableau."""
_MOST_RIVALS = 16
"""How many of the latest rotations about one axis may be joined."""


@without_collection()
def prove(first: Circuit, second: Circuit, zero: Collection[int], deadline: Deadline) -> Proof:
    """Both are in core gates. All wires are data, and all bits are results."""
    if not same_gates(_skeleton(first), _skeleton(second)):
        first, second = spelt_out(first), spelt_out(second)
    if not same_gates(skeleton := _skeleton(first), _skeleton(second)):
        raise UndecidedError("the circuits differ in more than their phase gates")
    if len(second) * (len(second) + 2 * second.wires) > _MOST_WORK:
        raise UndecidedError("the circuits are too large for a tableau")
    sweep = _Sweep(max(first.wires, second.wires), zero)
    for ours, theirs, gate in zip(_phases(first), _phases(second), [*skeleton, None], strict=True):
        deadline.check()
        for wire in ours.keys() | theirs.keys():
            sweep.turn(wire, ours.get(wire, 0), theirs.get(wire, 0))
        if gate is not None:
            sweep.apply(gate)
    if any(sweep.waiting.values()):
        raise UndecidedError("the circuits' rotations do not cancel one by one")
    return Proof((ROTATIONS,), error=sweep.error)


def _is_phase(circuit: Circuit) -> np.typing.NDArray[np.bool_]:
    is_plain = np.array([detail.condition is None for detail in circuit.details])
    found: np.typing.NDArray[np.bool_] = is_plain[circuit.rows[:, DETAIL]]
    return found & is_gate(circuit.rows, *_PHASES, "p", "gphase")


def _skeleton(circuit: Circuit) -> Circuit:
    return part(circuit, ~_is_phase(circuit))


def _phases(circuit: Circuit) -> Iterator[dict[int, int | Angle]]:
    """Before each other gate and at the end, the angle on each wire. A whole one is in eighths."""
    angles: dict[int, int | Angle] = {}
    for operation, is_phase in zip(circuit, _is_phase(circuit).tolist(), strict=True):
        if not is_phase:
            yield angles
            angles = {}
        elif operation.wires:
            angle = _PHASES.get(operation.gate) or operation.angles[0]
            angles[operation.wires[0]] = _sum(angles.get(operation.wires[0], 0), angle)
    yield angles


def _sum(first: int | Angle, second: int | Angle) -> int | Angle:
    if isinstance(first, int) and isinstance(second, int):
        return first + second & 7
    a, b = (Angle.pi(k, 4) if isinstance(k, int) else k for k in (first, second))
    return a + b if (eighths := (a + b).eighths) is None else eighths


class _Sweep(Tableau):
    """Each Pauli's mask has a bit for each gate so far that is no Clifford and anticommutes."""

    def __init__(self, wires: int, zero: Collection[int]) -> None:
        super().__init__(wires)
        self._wires, self._zeros = wires, sum(1 << wire for wire in zero)
        self._notes = self._alive = 0
        self.waiting: dict[tuple[int, int], list[tuple[int, int, int | Angle]]] = defaultdict(list)
        """The first circuit's own rotations by axis: the note's bit, the mask and the angle."""
        self.error = 0.0

    def turn(self, wire: int, ours: int | Angle, theirs: int | Angle) -> None:
        if (extra := _sum(ours, -theirs)) != 0:
            self._join(wire, extra)
        if isinstance(theirs, int) and not theirs & 1:
            self.quarter_turns(wire, theirs >> 1)
        else:
            self._note(wire, "Z")

    def apply(self, operation: Operation) -> None:
        gate, wires = operation.gate, operation.wires
        if operation.condition is None and gate == "reset":
            self.x[wires[0]], self.z[wires[0]] = self.fresh(self._wires)
            self._zeros |= 1 << self._wires
            self._wires += 1
        elif operation.condition is not None or not self.clifford(gate, *wires[:2]):
            for wire, axis in commuting_axes(gate, wires):
                self._note(wire, axis)

    def _join(self, wire: int, angle: int | Angle) -> None:
        x, z, power, mask = self.z[wire]
        axis, angle = (x, z & ~self._zeros), -angle if power & 2 else angle
        if axis == (0, 0) and not mask & self._alive:
            return
        rivals = self.waiting[axis]
        for place in reversed(range(len(rivals))[-_MOST_RIVALS:]):
            note, old_mask, old = rivals[place]
            if not (mask ^ old_mask) & self._alive:
                if (total := self._rounded(_sum(angle, old))) == 0:
                    self._alive ^= note
                    del rivals[place]
                else:
                    rivals[place] = note, old_mask, total
                return
        rivals.append((self._note(wire, "Z"), mask, angle))

    def _rounded(self, angle: int | Angle) -> int | Angle:
        if isinstance(angle, int):
            return angle
        near, error = rounded(angle)
        self.error += error
        return _sum(near, 0)

    def _note(self, wire: int, axis: str) -> int:
        partners, note = self.z if axis == "X" else self.x, 1 << self._notes
        x, z, power, mask = partners[wire]
        partners[wire] = x, z, power, mask | note
        self._notes, self._alive = self._notes + 1, self._alive | note
        return note
