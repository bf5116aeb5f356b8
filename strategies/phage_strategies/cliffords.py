"""The pass `cliffords`, which makes the gates between a circuit's rotations anew.

The circuit is taken as rotations about Pauli axes, and then one Clifford. Two-qubit gates bring
each axis in turn onto one wire, and are not undone. Of the gates that would, the one is taken that
leaves the later axes and that last Clifford on the fewest wires.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, islice, product
from operator import xor

from phage.plugin import (
    Circuit,
    Context,
    Counts,
    InputError,
    Pass,
    gf2,
    hookimpl,
    logic,
    option,
    paulis,
)

_X, _Z, _Y = 1, 2, 3
_Gate = tuple[int, int, int, int]
"""Two wires and a Pauli on each. It gives a sign to the states on which both Paulis are −1."""
_AHEAD = 16
"""The next rotation is chosen among so many."""
_NEAR = ((2, 4), (4, 2), (8, 1))
"""So many of the next axes weigh so much more than the others: half as much for twice as many."""
_WIRES_PER_GATE = 64
"""Looking at so many wires takes as long as weighing a gate."""
_DIAGONALISING = {_X: ("h",), _Y: ("s", "h"), _Z: ()}


@dataclass(frozen=True)
class Cliffords(Pass):
    """In a unitary circuit, keep the rotations and look for fewer two-qubit gates between them."""

    name = "cliffords"
    # That is about a tenth of a second.
    work: int = option(20_000, "The most gates to weigh, before giving up.", minimum=0)

    def run(self, circuit: Circuit, context: Context) -> Circuit:
        try:
            lifted = paulis.lift(circuit)
        except InputError:  # it is not unitary
            return circuit
        work, gates = self.work * context.effort, Counts.of(circuit).two_qubit_gates
        if (made := _Network(lifted, work, gates).circuit()) is None:
            return circuit
        return min(circuit, made, key=context.price)


class _Network:
    """The frame has the axes, and after them what the last Clifford makes of each X and Z."""

    def __init__(self, lifted: paulis.Rotations, work: float, gates: int) -> None:
        self._lifted, self._work, self._gates_left = lifted, work, gates
        self._wires, axes = range(lifted.layout.wires), [axis for axis, _ in lifted.rotations]
        self._keys = list(product(self._wires, "XZ"))
        self._frame = paulis.Frame([*axes, *(lifted.clifford[p, w] for w, p in self._keys)])
        self._waiting = (1 << len(axes)) - 1
        self._last = (1 << len(self._keys)) - 1 << len(axes)
        self._homes = [3 << len(axes) + 2 * wire for wire in self._wires]
        """For each wire, its own X and Z, which cost nothing there."""
        self._blockers = [self._blocking(row, axis) for row, axis in enumerate(axes)]
        self._tape = logic.Tape(lifted.layout)

    def circuit(self) -> Circuit | None:
        """None once it has taken too much work, or too many gates."""
        while self._waiting:
            if self._work < 0 or self._gates_left < 0:
                return None
            self._advance()
        while gate := self._tidying():
            self._apply(gate)
        rest = paulis.Tableau(
            {(p, w): self._pauli(len(self._blockers) + k) for k, (w, p) in enumerate(self._keys)}
        )
        self._tape.copy(paulis.lower(self._lifted._replace(rotations=[], clifford=rest)))
        return self._tape.build()

    def _blocking(self, row: int, axis: paulis.Pauli) -> int:
        """The earlier rotations that do not commute with it."""
        clashes = (self._clashes(w, self._letter(w, row)) for w in gf2.ones(axis.x | axis.z))
        return reduce(xor, clashes, 0) & (1 << row) - 1

    def _advance(self) -> None:
        """Make the rotations that are on one wire, or else lighten one of the lightest."""
        rows = list(islice(gf2.ones(self._waiting), _AHEAD))
        ready = {row: self._support(row) for row in rows if not self._blockers[row] & self._waiting}
        self._work -= len(ready) * len(self._wires) / _WIRES_PER_GATE
        least = min(map(len, ready.values()))
        lightest = {row: wires for row, wires in ready.items() if len(wires) == least}
        if least == 1:
            for row, (wire,) in lightest.items():
                self._rotate(row, wire)
            return
        weights = [(self._waiting | self._last, 1)]
        weights += [(sum(1 << row for row in rows[:count]), weight) for count, weight in _NEAR]
        each = (g for row, on in lightest.items() for g in self._lightening(row, on))
        gates = dict.fromkeys(islice(each, 1 + max(0, int(self._work))))
        self._apply(min(gates, key=lambda gate: self._change(gate, weights)))

    def _tidying(self) -> _Gate | None:
        """The gate that most lightens the last Clifford, if any does."""
        x, z, weights = self._frame.x, self._frame.z, [(self._last, 1)]
        on = {wire: (x[wire] | z[wire]) & self._last for wire in self._wires}
        busy = [wire for wire in self._wires if on[wire] != self._homes[wire]]
        if 9 * math.comb(len(busy), 2) > self._work:
            return None
        pairs = ((a, b) for a, b in combinations(busy, 2) if on[a] & on[b])
        gates = ((a, b, p, q) for a, b in pairs for p, q in product((_Z, _X, _Y), repeat=2))
        best = min(gates, key=lambda gate: self._change(gate, weights), default=None)
        return best if best and self._change(best, weights) < 0 else None

    def _lightening(self, row: int, wires: list[int]) -> Iterator[_Gate]:
        """The gates that take an axis off one of its wires."""
        for a, b in combinations(wires, 2):
            p, q = self._letter(a, row), self._letter(b, row)
            yield from ((a, b, p, other) for other in (_Z, _X, _Y) if other != q)
            yield from ((a, b, other, q) for other in (_Z, _X, _Y) if other != p)

    def _change(self, gate: _Gate, weights: list[tuple[int, int]]) -> int:
        """In the wires that the Paulis are on. Each weight is for a mask of them."""
        a, b, p, q = gate
        self._work -= 1
        change = 0
        for wire, letter, rows in (a, p, self._clashes(b, q)), (b, q, self._clashes(a, p)):
            x, z, away = self._frame.x[wire], self._frame.z[wire], ~self._homes[wire]
            before = (x | z) & away
            after = (x ^ rows * (letter & 1) | z ^ rows * (letter >> 1)) & away
            for mask, weight in weights:
                change += weight * ((after & mask).bit_count() - (before & mask).bit_count())
        return change

    def _clashes(self, wire: int, letter: int) -> int:
        """The Paulis that do not commute with this one."""
        return int(self._frame.z[wire] * (letter & 1) ^ self._frame.x[wire] * (letter >> 1))

    def _letter(self, wire: int, row: int) -> int:
        return int(self._frame.x[wire] >> row & 1 | (self._frame.z[wire] >> row & 1) << 1)

    def _support(self, row: int) -> list[int]:
        x, z, bit = self._frame.x, self._frame.z, 1 << row
        return [wire for wire in self._wires if (x[wire] | z[wire]) & bit]

    def _pauli(self, row: int) -> paulis.Pauli:
        frame = self._frame
        x, z = (sum(1 << w for w in frame.support(columns, row)) for columns in (frame.x, frame.z))
        return paulis.Pauli(x, z, frame.has(frame.odd, row) + 2 * frame.has(frame.negative, row))

    def _apply(self, gate: _Gate) -> None:
        a, b, p, q = gate
        if q == _Z:
            a, b, p, q = b, a, q, p
        self._diagonalise(a, p)
        if q == _Y:
            self._write("s", b)
        self._write("cz" if q == _Z else "cx", a, b)
        self._gates_left -= 1

    def _rotate(self, row: int, wire: int) -> None:
        self._diagonalise(wire, self._letter(wire, row))
        angle = self._lifted.rotations[row][1]
        self._tape.phase(wire, -angle if self._frame.has(self._frame.negative, row) else angle)
        self._waiting ^= 1 << row

    def _diagonalise(self, wire: int, letter: int) -> None:
        for name in _DIAGONALISING[letter]:
            self._write(name, wire)

    def _write(self, name: str, *wires: int) -> None:
        self._frame.conjugate(name, wires)
        self._tape.gate(name, *wires)


@hookimpl
def phage_passes() -> list[type[Pass]]:
    return [Cliffords]
