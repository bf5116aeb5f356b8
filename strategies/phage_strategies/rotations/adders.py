"""Writing the gates of a sum: adders from the library's identities, on measured ANDs.

A *bit* is a sum of wires modulo 2, as a mask: bit w + 1 is wire w, and bit 0 the constant 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial, reduce
from operator import xor

from phage.plugin import AndGates, Angle, Library, gf2, logic
from phage_strategies.rotations.angles import Tower
from phage_strategies.rotations.columns import Column, heights

ADDER_ROLES = ("half-adder", "full-adder")
_TARGETS = 4
"""So many of a bit's wires, the newest, are tried for gathering it."""


def _wires(bit: int) -> list[int]:
    return [logic.ONE if place == 0 else place - 1 for place in gf2.ones(bit)]


def rotate(tape: logic.Tape, bit: int, angle: Angle) -> None:
    """The phase e^(i·angle) where the bit is 1, up to a global phase."""
    if angle.eighths != 0:
        tape.gadget(set(_wires(bit)), angle)


class Summation:
    """The columns of one sum. Factors are gathered on wires, and stay there until `finish`."""

    def __init__(self, gates: AndGates, identities: Library, tower: Tower) -> None:
        self.columns: defaultdict[int, list[int]] = defaultdict(list)
        self.cycles: list[tuple[int, list[int]]] = []
        """Three or four bits of a level whose sum is constant."""
        self.ands = 0
        self._gates, self._tape = gates, gates.tape
        self._fillers, self._tower = identities.fillers, tower
        self._undo: list[Callable[[], None]] = []

    def heights(self) -> tuple[int, ...]:
        """Of the columns, as they will be after `add_cycles`."""
        levels = [level for level, bits in self.columns.items() for _ in bits]
        for level, bits in self.cycles:
            levels += [level + 1] * (1 + (len(bits) == 4 and not reduce(xor, bits)))
        return heights(levels)

    def add_cycles(self) -> None:
        """The sum of three is a constant, or the fourth bit, which it doubles or cancels."""
        while self.cycles:
            level, bits = self.cycles[-1]
            self._add(bits, 3, level)
            if len(bits) == 2 and bits[0] == bits[1]:
                self.columns[level + 1].append(bits[0])
            self.cycles.pop()

    def add_column(self, level: int, column: Column, catalyst: int | None) -> None:
        bits = self.columns[level]
        for inputs in [3] * column.full + [2] * column.half:
            self._add(bits, inputs, level)
        if column.catalysed and catalyst is not None:
            self._undo.append(partial(self._cnots, _wires(reduce(xor, bits)), catalyst))
            bits.append(2 << catalyst)
            self._add(bits, len(bits), level)
            bits.clear()
        self._rotate(level)

    def finish(self) -> None:
        """Rotate what is left, and then erase the ANDs and restore the wires."""
        for level in sorted(self.columns):
            self._rotate(level)
        while self._undo:
            self._undo.pop()()

    def _rotate(self, level: int) -> None:
        for bit in self.columns.pop(level):
            rotate(self._tape, bit, self._tower.angle(level))

    def _add(self, bits: list[int], inputs: int, level: int) -> None:
        """Replace the first bits by their sum, at the end, and send their carry up."""
        self._gates.uses[role := ADDER_ROLES[inputs - 2]] += 1
        total, p, q, rest = self._fillers[role].adder
        first, second = gf2.combine(p, bits), gf2.combine(q, bits)
        if first < 2 or second < 2 or first ^ second < 2:
            made = 0 if first ^ second == 1 else max(first, second) * bool(min(first, second))
        else:
            gathered = self._gather(first, avoiding=0)
            self._gather(gf2.combine(q, bits), avoiding=gathered)
            made = self._and(gf2.combine(p, bits), gf2.combine(q, bits))
        self.columns[level + 1].append(made ^ gf2.combine(rest, bits))
        bits[:] = [*bits[inputs:], gf2.combine(total, bits)]

    def _gather(self, bit: int, avoiding: int) -> int:
        """Put a bit on the wire that keeps the others shortest, and give that wire as a bit."""
        wires, waiting = bit & ~1, [*self.columns.values(), *(bits for _, bits in self.cycles)]
        if wires.bit_count() == 1:
            return wires
        near = [each for bits in waiting for each in bits if each & wires]

        def growth(target: int) -> int:
            changed = (each for each in near if each & target)
            return sum((each ^ wires ^ target).bit_count() - each.bit_count() for each in changed)

        target = min([1 << place for place in gf2.ones(wires & ~avoiding)][-_TARGETS:], key=growth)
        cnots = partial(self._cnots, _wires(wires ^ target), _wires(target)[0])
        cnots()
        self._undo.append(cnots)
        for bits in waiting:
            bits[:] = [each ^ wires ^ target if each & target else each for each in bits]
        return target

    def _cnots(self, controls: Iterable[int], target: int) -> None:
        for control in controls:
            self._tape.cx(control, target)

    def _and(self, first: int, second: int) -> int:
        wire, factors = self._tape.take(), (set(_wires(first)), set(_wires(second)))
        self._gates.compute(wire, *factors)
        self._undo.append(partial(self._tape.give_back, wire))
        self._undo.append(partial(self._gates.erase, wire, [factors]))
        self.ands += 1
        return 2 << wire
