"""The Paulis that `axes` has noted, and whether another one commutes with the latest of them."""

from __future__ import annotations

from phage.verification.deadline import UndecidedError
from phage.verification.tableau import Pauli


class TooFarError(UndecidedError):
    """The scans have taken more steps than they were allowed."""


class Chain:
    """A linked list, which is scanned from its end. That is quick if what merges is near."""

    def __init__(self, steps: int) -> None:
        self._steps = steps
        self._paulis: list[Pauli] = [(0, 0, 0, 0)]
        self._before, self._after = [0], [0]
        """Note 0 stands before the first and after the last."""

    @property
    def is_empty(self) -> bool:
        return not self._before[0]

    def add(self, pauli: Pauli, partners: list[Pauli], wire: int) -> int:
        """Gives the note's number. Of the tableau, only `partners[wire]` anticommutes with it."""
        note, last = len(self._paulis), self._before[0]
        self._paulis.append(pauli)
        self._before.append(last)
        self._after.append(0)
        self._before[0] = self._after[last] = note
        return note

    def drop(self, note: int) -> None:
        before, after = self._before[note], self._after[note]
        self._after[before], self._before[after] = after, before

    def commutes_after(self, note: int, pauli: Pauli) -> bool:
        x, z, paulis, before = pauli[0], pauli[1], self._paulis, self._before
        later = before[0]
        while later > note and not (x & paulis[later][1] ^ z & paulis[later][0]).bit_count() & 1:
            later = before[later]
            self._steps -= 1
        if self._steps < 0:
            raise TooFarError("the circuits' rotations merge from too far apart")
        return later <= note


class Masks:
    """Each Pauli of the tableau has a bit for each note. A gate takes longer as they grow."""

    def __init__(self) -> None:
        self._alive = self._count = 0

    @property
    def is_empty(self) -> bool:
        return not self._alive

    def add(self, pauli: Pauli, partners: list[Pauli], wire: int) -> int:
        x, z, power, mask = partners[wire]
        self._count += 1
        partners[wire] = x, z, power, mask | (bit := 1 << self._count)
        self._alive |= bit
        return self._count

    def drop(self, note: int) -> None:
        self._alive ^= 1 << note

    def commutes_after(self, note: int, pauli: Pauli) -> bool:
        return (pauli[3] & self._alive).bit_length() <= note + 1
