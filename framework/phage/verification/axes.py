"""Proving that two circuits have the same Pauli rotations, up to commuting and merging.

A† and then B are run on a tableau. Each rotation is noted by its axis, and merges with the last one
on that axis if it commutes with all that were noted since. Any other gate is a *letter*: it
commutes with whatever commutes with its operands' Paulis, and one of B cancels its twin in A†. The
circuits are equal if nothing is left but the identity.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable

from phage.circuit import CODE, GATES, Angle, Circuit, Detail
from phage.support.collector import without_collection
from phage.verification.deadline import Deadline, UndecidedError
from phage.verification.notes import Chain, Masks, TooFarError
from phage.verification.paths.pathsum import rounded
from phage.verification.program import spelt_out
from phage.verification.spelling import is_controlled, spelt
from phage.verification.tableau import Pauli, Tableau, commuting_axes
from phage.verification.verdict import ROTATIONS, Proof

_P, _GPHASE, _RESET = (CODE[name] for name in ("p", "gphase", "reset"))
_NAMES, _EIGHTHS = [gate.name for gate in GATES], [gate.eighths for gate in GATES]
_REFLECTIONS = {"x", "z", "cx", "cz", "ccx", "ccz"}
"""Each is −1 where all of its operands' Paulis are, so those alone tell which operator it is."""
_BATCH = 4096
_MOST_WORK = 1 << 40
"""Gates times the bits in a row of the tableau."""
_STEPS_PER_GATE = 12
"""Of scanning the notes, on average."""


def prove(first: Circuit, second: Circuit, deadline: Deadline) -> Proof:
    """Both are in core gates. All wires are data, and all bits are results."""
    first, second = (spelt_out(circuit) for circuit in (first, second))
    try:
        return _by_either_notes(first, second, deadline)
    except _LetterError:
        if not (is_controlled(first) or is_controlled(second)):
            raise
    return _by_either_notes(spelt(first), spelt(second), deadline)


class _LetterError(UndecidedError):
    """A letter has no twin, though it may have one in another spelling."""


def _by_either_notes(first: Circuit, second: Circuit, deadline: Deadline) -> Proof:
    wires, gates = max(first.wires, second.wires), len(first) + len(second)
    if gates * 64 * wires > _MOST_WORK:
        raise UndecidedError("the circuits are too large for a tableau")
    try:
        return _prove(first, second, _Tableau(wires, Chain(_STEPS_PER_GATE * gates)), deadline)
    except TooFarError:
        if gates * (gates + 64 * wires) > _MOST_WORK:
            raise
    return _prove(first, second, _Tableau(wires, Masks()), deadline)


@without_collection()
def _prove(first: Circuit, second: Circuit, tableau: _Tableau, deadline: Deadline) -> Proof:
    for circuit, sign in ((first, -1), (second, 1)):
        rows = circuit.rows[::sign]
        for start in range(0, len(rows), _BATCH):
            deadline.check()
            tableau.run(rows[start : start + _BATCH].tolist(), circuit.details, sign)
    if not tableau.is_identity:
        raise UndecidedError("the circuits' rotations do not cancel one by one")
    return Proof((ROTATIONS,), error=tableau.error)


class _Tableau(Tableau):
    """With the gates that are yet to cancel."""

    def __init__(self, wires: int, notes: Chain | Masks) -> None:
        super().__init__(wires)
        self._rotations: dict[tuple[int, int], list[tuple[int, int | Angle]]] = defaultdict(list)
        """By axis, the number of each note and its angle, in eighths of a turn if it can be."""
        self._letters: dict[Hashable, list[list[int]]] = defaultdict(list)
        """The numbers of each letter's notes."""
        self._users: dict[int, list[tuple[int, bool]]] = defaultdict(list)
        """For each bit, the first notes of the letters that use it, and whether they write it."""
        self._notes = notes
        self.error = 0.0

    @property
    def is_identity(self) -> bool:
        return self._notes.is_empty and all(
            x[:3] == (1 << wire, 0, 0) and z[:3] == (0, 1 << wire, 0)
            for wire, (x, z) in enumerate(zip(self.x, self.z, strict=True))
        )

    def run(self, rows: list[list[int]], details: tuple[Detail, ...], sign: int) -> None:
        for code, a, b, c, index in rows:
            if index or code == _RESET:
                self._with_detail(code, [w for w in (a, b, c) if w >= 0], details[index], sign)
            elif eighths := _EIGHTHS[code]:
                self._rotate(a, sign * eighths)
            elif code != _GPHASE and not self.clifford(_NAMES[code], a, b):
                raise UndecidedError(f"a '{_NAMES[code]}' is no rotation")

    def _with_detail(self, code: int, wires: list[int], detail: Detail, sign: int) -> None:
        if code == _GPHASE:
            return None
        if code == _P and detail.condition is None:
            angle = detail.angles[0] * sign
            return self._rotate(wires[0], angle if angle.eighths is None else angle.eighths)
        operands = commuting_axes(_NAMES[code], [*wires, *detail.more_wires])
        paulis = [(self.x if axis == "X" else self.z)[wire] for wire, axis in operands]
        names = [pauli[:3] for pauli in paulis]
        is_reflection = _NAMES[code] in _REFLECTIONS
        key = (
            is_reflection or _NAMES[code],
            detail[:4],
            *(sorted(names) if is_reflection else names),
        )
        bits = dict.fromkeys(detail.condition.bits if detail.condition else (), False)
        bits |= {} if detail.bit is None else {detail.bit: True}
        if sign < 0:
            return self._note_letter(key, operands, bits)
        return self._cancel_letter(key, paulis, bits)

    def _note_letter(
        self, key: Hashable, operands: list[tuple[int, str]], bits: dict[int, bool]
    ) -> None:
        notes = [self._note(wire, axis) for wire, axis in operands]
        self._letters[key].append(notes)
        for bit, writes in bits.items():
            self._users[bit].append((notes[0], writes))

    def _cancel_letter(self, key: Hashable, paulis: list[Pauli], bits: dict[int, bool]) -> None:
        if not self._letters[key]:
            raise _LetterError("the circuits' measurements, resets or conditions differ")
        notes = self._letters[key].pop()
        is_free = all(self._notes.commutes_after(notes[-1], pauli) for pauli in paulis)
        for bit, writes in bits.items():
            users = self._users[bit]
            place = len(users) - 1
            while users[place][0] != notes[0]:
                is_free &= not writes and not users[place][1]
                place -= 1
            del users[place]
        if not is_free:
            raise _LetterError("the circuits' measurements, resets or conditions are out of order")
        for note in notes:
            self._notes.drop(note)

    def _rotate(self, wire: int, angle: int | Angle) -> None:
        """About the wire's Z, which may be minus the axis that is noted."""
        if not isinstance(angle, int) or angle & 1:
            x, z, power, _ = pauli = self.z[wire]
            sign, earlier = 1 - (power & 2), self._rotations[x, z]
            if earlier and self._notes.commutes_after(earlier[-1][0], pauli):
                note, old = earlier.pop()
                angle = self._sum(angle, old * sign)
                if not isinstance(angle, int) or angle & 1:
                    return earlier.append((note, angle * sign))
                self._notes.drop(note)
            else:
                return earlier.append((self._note(wire, "Z"), angle * sign))
        return self.quarter_turns(wire, angle >> 1)

    def _sum(self, first: int | Angle, second: int | Angle) -> int | Angle:
        if isinstance(first, int) and isinstance(second, int):
            return first + second & 7
        a, b = (Angle.pi(k, 4) if isinstance(k, int) else k for k in (first, second))
        total, error = rounded(a + b)
        self.error += error
        return total if total.eighths is None else total.eighths

    def _note(self, wire: int, axis: str) -> int:
        own, partners = (self.x, self.z) if axis == "X" else (self.z, self.x)
        return self._notes.add(own[wire], partners, wire)
