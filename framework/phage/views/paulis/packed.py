"""The rotations of a long Clifford+T circuit, in arrays of words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phage.circuit import CODE
from phage.circuit.circuit import ROW_WIDTH
from phage.circuit.rows import Rows
from phage.kernels import ONE, Array, lean_kernel, widened
from phage.polynomial import bits
from phage.views.paulis.frame import Frame
from phage.views.paulis.sparse import POWER, SparseTableau, absorb, has_room, write_row
from phage.views.paulis.steps import ARGUMENT, KIND, PHASE, WIRE, has_axis
from phage.views.paulis.tableau import Pauli

_SEARCH_WORDS = 16
"""The next Pauli with an X is mostly near, so the columns are searched so many words at a time."""
_RANKINGS = 32
"""How often a Clifford's wires are sorted by weight. Each sorting reads the whole tableau."""


@dataclass(frozen=True, eq=False)
class PackedRotations:
    wires: int
    steps: Array
    eighths: Array
    """The angle of each rotation, in order."""
    paulis: Array
    """Their axes, and then the final X and Z of each wire, as rows that hold x and then z."""
    turns: Array

    @classmethod
    def of(cls, steps: Array, wires: int) -> PackedRotations:
        """From the steps of a Clifford+T circuit."""
        eighths, words = steps[has_axis(steps), ARGUMENT], bits.word_count(wires)
        paulis = np.zeros((len(eighths) + 2 * wires, 2 * words), np.uint64)
        turns, tableau = np.zeros(len(paulis), np.int32), SparseTableau.identity(wires)
        step, axis = _pull_back(steps, tableau, paulis, turns, 0, 0)
        while axis < len(paulis):
            step, axis = _pull_back(steps, tableau := tableau.enlarged(), paulis, turns, step, axis)
        return cls(wires, steps, eighths, paulis, turns)

    def __len__(self) -> int:
        return len(self.eighths)


class PackedFrame(Frame):
    """Finding one Pauli among many wires takes a single pass here."""

    def __init__(self, paulis: Array, turns: Array, wires: int) -> None:
        half = 32 * paulis.shape[1]
        columns = bits.transpose(paulis, 2 * half)
        self.x, self.z, self.gates = columns[:wires], columns[half : half + wires], []
        self.odd, self.negative = bits.pack(np.stack([turns & 1, turns >> 1]).astype(np.uint8))

    @classmethod
    def of(cls, paulis: Sequence[Pauli], wires: int) -> PackedFrame:
        x, z = (bits.from_ints((pauli[part] for pauli in paulis), wires) for part in (0, 1))
        return cls(np.hstack([x, z]), np.array([pauli.turns for pauli in paulis], np.int32), wires)

    def between(self, start: int, stop: int) -> PackedFrame:
        """A copy of the Paulis in that range."""
        paulis = np.hstack([extract(self.x, start, stop), extract(self.z, start, stop)])
        turns = extract(np.stack([self.odd, self.negative]), start, stop)[:, 0]
        return PackedFrame(paulis, turns, len(self.x))

    def has(self, column: Array, index: int) -> bool:
        return bool(int(column[index >> 6]) >> (index & 63) & 1)

    def support(self, columns: Array, index: int) -> list[int]:
        return list((columns[:, index >> 6] & ONE << np.uint64(index & 63)).nonzero()[0].tolist())

    def take_gates(self) -> Rows:
        rows = [(CODE[gate[0]], *(*gate[1], -1)[:2], -1, 0) for gate in self.gates]
        self.gates = []
        return np.array(rows, np.int32).reshape(-1, ROW_WIDTH)

    def next_non_diagonal(self, start: int, stop: int) -> int:
        """The first Pauli in the range that has an X, or else `stop`."""
        while start < stop:
            first = start >> 6
            words = np.bitwise_or.reduce(self.x[:, first : first + _SEARCH_WORDS], axis=0)
            if found := int.from_bytes(words.tobytes(), "little") >> (start & 63):
                return min(stop, start + (found & -found).bit_length() - 1)
            start = 64 * (first + _SEARCH_WORDS)
        return stop

    def diagonalise_each(self, start: int, stop: int) -> None:
        while (start := self.next_non_diagonal(start, stop)) < stop:
            self.diagonalise(start)


def extract(columns: Array, start: int, stop: int) -> Array:
    """The bits `start` to `stop` of the columns, as one packed row for each."""
    words = columns[:, start >> 6 : (stop + 63) >> 6]
    return bits.transpose(words, 64 * words.shape[1])[start & 63 :][: stop - start]


def clifford_gates(frame: PackedFrame) -> Rows:
    """Gates for the Clifford C whose C†·X·C and C†·Z·C on wire q are Paulis 2q and 2q + 1.

    They are the gates that turn those Paulis back into X and Z, the lightest wires first.
    """
    wires = len(frame.x)
    waiting, batch = np.arange(wires), 1 + wires // _RANKINGS
    while len(waiting):
        weights = bits.unpack((frame.x | frame.z)[waiting], 2 * wires).sum(axis=0, dtype=np.int32)
        costs = weights[2 * waiting] + weights[2 * waiting + 1]
        waiting = waiting[np.argsort(costs, kind="stable")]
        taken = max(batch, int((costs == 2).sum()))
        for wire in waiting[:taken].tolist():
            _restore_x(frame, wire)
            _restore_z(frame, wire)
        waiting = waiting[taken:]
    for index in np.flatnonzero(bits.unpack(frame.negative, 2 * wires)).tolist():
        frame.apply("zx"[index % 2], index // 2)
    return frame.take_gates()


def _restore_x(frame: Frame, wire: int) -> None:
    for other in frame.support(frame.z, 2 * wire):
        frame.apply("s" if frame.has(frame.x[other], 2 * wire) else "h", other)
    others = frame.support(frame.x, 2 * wire)
    if wire not in others:
        frame.apply("cx", others[0], wire)
    for other in others:
        if other != wire:
            frame.apply("cx", wire, other)


def _restore_z(frame: Frame, wire: int) -> None:
    """These gates all leave X on the wire as it is."""
    index = 2 * wire + 1
    for other in frame.support(frame.x, index):
        if other == wire:
            frame.apply("h", wire)
        if frame.has(frame.z[other], index):
            frame.apply("s", other)
        frame.apply("h", other)
    for other in frame.support(frame.z, index):
        if other != wire:
            frame.apply("cx", other, wire)


@lean_kernel
def _pull_back(
    steps: Array, tableau: SparseTableau, paulis: Array, turns: Array, first: int, axis: int
) -> tuple[int, int]:
    """Write the axes, and then the whole tableau. Returns how far it got in steps and in rows."""
    for step in range(first, steps.shape[0]):
        kind, argument = widened(steps[step, KIND]), widened(steps[step, ARGUMENT])
        x = 2 * steps[step, WIRE]
        if not has_room(tableau, kind, x, argument, paulis.shape[1]):
            return step, axis
        absorb(tableau, kind, x, argument)
        if kind == PHASE and argument & 1:
            write_row(tableau, x + 1, paulis, axis)
            turns[axis] = tableau.rows[x + 1, POWER]
            axis += 1
    for row in range(len(tableau.rows)):
        write_row(tableau, row, paulis, axis + row)
        turns[axis + row] = tableau.rows[row, POWER]
    return len(steps), len(paulis)
