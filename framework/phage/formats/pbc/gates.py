"""Gates for a list of Pauli rotations and measurements.

Clifford gates make each axis diagonal in its turn. A Hadamard stays until it is in the way, and is
then taken back on its own wire, so that Toffolis and ANDs keep the shape by which a verifier knows
them. The last Cliffords make the frame into the one that the file states.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from struct import Struct
from typing import NamedTuple

from phage.circuit import CODE, CircuitBuilder, Condition
from phage.circuit.gates import PHASE_GATES
from phage.formats.pbc.frame import Basis, MovingBasis
from phage.support import limits
from phage.views.paulis import Pauli

_ROW = Struct("5i")

Tests = tuple[tuple[int, bool], ...]
"""Numbers of measurements, each with the outcome that it must have had."""


class Rotation(NamedTuple):
    axis: Pauli
    eighths: int
    """exp(−i·k·π/8·Z) is diag(1, e^{ikπ/4}), up to a phase."""
    tests: Tests = ()


class Measurement(NamedTuple):
    axis: Pauli
    bit: int | None


class Listing(NamedTuple):
    """A file, on only the wires that it names."""

    wires: Sequence[int]
    """The file's number for each."""
    bits: int
    steps: Sequence[Rotation | Measurement]
    last: Basis
    """The Clifford that comes last."""


def gates(listing: Listing) -> tuple[CircuitBuilder, int]:
    """With the number of bits. An outcome that no register keeps for long enough gets a new one."""
    attempt = _Gates(listing, {})
    if unkept := attempt.unkept:
        attempt = _Gates(listing, {k: listing.bits + n for n, k in enumerate(sorted(unkept))})
    return attempt.builder, listing.bits + len(unkept)


class _Gates:
    def __init__(self, listing: Listing, spare_bits: dict[int, int]) -> None:
        self.builder, self._listing, self._spare_bits = CircuitBuilder(), listing, spare_bits
        self._frame = MovingBasis(len(listing.wires), self._emit)
        self._in_bit: dict[int, int] = {}
        self._on_wire: dict[int, int] = {}
        """The number of the measurement whose outcome a bit holds, and that a wire still holds."""
        self._turned: set[int] = set()
        """The wires that have had a Hadamard for the sake of some rotation."""
        self._bit_of: list[int | None] = []
        self._unmade: set[int] = set()
        """Measurements without a register, for which no reset has stood yet."""
        self._to_reset = _flipped_outcomes(listing.steps)
        self.unkept: set[int] = set()
        steps, last_uses, place = listing.steps, _last_uses(listing), 0
        while place < len(steps):
            if isinstance(step := steps[place], Measurement):
                self._measure(step, last_uses.get(place))
            elif self._controlled_z(steps[place : place + 3]):
                place += 2
            else:
                self._rotate(step)
            place += 1
        for wire in reversed(range(len(listing.wires))):
            self._settle(wire)
        self.unkept |= self._unmade

    def _emit(
        self, gate: str, *wires: int, condition: Condition | None = None, bit: int | None = None
    ) -> None:
        placed = [self._listing.wires[wire] for wire in wires]
        if condition is None and bit is None:
            self.builder.extend_packed(_ROW.pack(CODE[gate], *(*placed, -1)[:2], -1, 0))
        else:
            self.builder.append(gate, placed, (), condition, bit)
        limits.require(len(self.builder), limits.GATES, "gates for these products")
        if gate in ("h", "x", "cx"):
            self._on_wire.pop(wires[-1], None)
        elif gate == "swap":
            held = [self._on_wire.pop(wire, None) for wire in reversed(wires)]
            self._on_wire.update((w, k) for w, k in zip(wires, held, strict=True) if k is not None)

    def _measure(self, step: Measurement, last_on: int | None) -> None:
        """An ancilla must end measured, so a wire's last measurement is made on that very wire."""
        wire = self._isolate(step.axis) if last_on is None else self._settle(last_on)
        number = len(self._bit_of)
        if number in self._to_reset:
            self._on_wire[wire] = number
        self._turned.discard(wire)
        self._bit_of.append(self._spare_bits.get(number, step.bit))
        for bit in dict.fromkeys((step.bit, self._bit_of[-1])):
            if bit is not None:
                self._emit("measure", wire, bit=bit)
                self._in_bit[bit] = number
        if self._bit_of[-1] is None:
            self._unmade.add(number)

    def _rotate(self, step: Rotation) -> None:
        if not (step.axis.x or step.axis.z) or not step.eighths:
            return
        if step.tests and step.eighths == 4:
            letters = self._frame.letters(step.axis)
            if flipped := _flipped(letters):
                self._flip(step, flipped)
                return
        parity = self._diagonal(step.axis)
        *others, wire = sorted(parity, key=self._preference)
        held = {wire: self._on_wire[wire]} if wire in self._on_wire else {}
        gathering: list[tuple[str, tuple[int, ...]]] = [("cx", (other, wire)) for other in others]
        is_negative = self._frame.is_negative(step.axis, parity)
        gathering += [("x", (wire,))] * (is_negative and bool(step.tests))
        eighths = -step.eighths if is_negative and not step.tests else step.eighths
        for gate, wires in gathering:
            self._emit(gate, *wires)
        for gate in PHASE_GATES[eighths]:
            self._emit(gate, wire, condition=self._condition(step.tests))
        for gate, wires in reversed(gathering):
            self._emit(gate, *wires)
        self._on_wire |= held

    def _flip(self, step: Rotation, flipped: list[int]) -> None:
        """A conditioned Pauli. If it flips a wire just when that wire is 1, it is a reset."""
        held = (w for w in flipped if step.tests == ((self._on_wire.get(w), True),))
        if (wire := next(held, None)) is not None:
            self._frame.make_x(step.axis, wire)
            self._emit("reset", wire)
            self._unmade.discard(self._on_wire.pop(wire))
            return
        self._frame.make_x(step.axis, flipped[-1])
        self._emit("x", flipped[-1], condition=self._condition(step.tests))

    def _controlled_z(self, steps: Sequence[Rotation | Measurement]) -> bool:
        """Quarter turns about commuting A and B, and back about A·B, are a CZ between A and B."""
        match steps:
            case [Rotation(a, 2, tests), Rotation(b, 2, second), Rotation(both, 6, third)] if (
                tests and tests == second == third and a.times(b) == both
            ):
                if not all(axis.x or axis.z for axis in (a, b, both)):
                    return False
            case _:
                return False
        frame = self._frame
        self._diagonal(a)
        self._diagonal(b)
        if _flipped(parity := frame.letters(a)):
            return False
        with frame.undone():
            frame.make_z(a, parity, first := max(parity, key=self._preference))
            parity = frame.letters(b)
            frame.make_z(b, parity, other := max(parity.keys() - {first}, key=self._preference))
            self._emit("cz", first, other, condition=self._condition(tests))
        return True

    def _diagonal(self, axis: Pauli, alone: bool = False) -> dict[int, str]:
        """Make it a product of Zs, if possible by taking back earlier Hadamards.

        With `alone`, a new Hadamard leaves it on one wire, as a measurement in the X basis has it.
        """
        letters = self._frame.letters(axis)
        if _flipped(letters):
            letters = self._turn_back(axis, letters, _flipped(letters))
        if _flipped(letters):
            letters = self._turn_back(axis, letters, letters)
        if not (flipped := _flipped(letters)):
            return letters
        if alone:
            self._frame.make_x(axis, flipped[-1])
        else:
            self._frame.gather_flips(letters, flipped[-1])
        self._frame.apply("h", flipped[-1])
        self._turned.add(flipped[-1])
        return self._frame.letters(axis)

    def _turn_back(
        self, axis: Pauli, letters: dict[int, str], wires: Iterable[int]
    ) -> dict[int, str]:
        if not (turned := sorted(self._turned.intersection(wires))):
            return letters
        for wire in turned:
            self._frame.apply("h", wire)
        self._turned.difference_update(turned)
        return self._frame.letters(axis)

    def _isolate(self, axis: Pauli) -> int:
        """Make it the Z of some wire."""
        parity = self._diagonal(axis, alone=True)
        wire = max(parity, key=self._preference)
        self._frame.make_z(axis, parity, wire)
        return wire

    def _settle(self, wire: int) -> int:
        """Give the wire the X and Z that it has at the end."""
        frame, x, z = self._frame, self._listing.last["X", wire], self._listing.last["Z", wire]
        if (frame["X", wire], frame["Z", wire]) == (x, z):
            return wire
        parity = self._diagonal(z, alone=True)
        source = max(parity, key=lambda w: (w not in self._on_wire, w == wire, w))
        frame.make_z(z, parity, source)
        if source != wire:
            frame.apply("swap", source, wire)
        frame.make_x(x, wire)
        return wire

    def _preference(self, wire: int) -> tuple[bool, int]:
        """A parity goes to a late wire, as ancillas are, that no reset is waiting for."""
        return wire not in self._on_wire, wire

    def _condition(self, tests: Tests) -> Condition | None:
        wanted = {}
        for number, one in tests:
            if (bit := self._bit_of[number]) is not None and self._in_bit[bit] == number:
                wanted[bit] = one
            else:
                self.unkept.add(number)
        bits = tuple(sorted(wanted))
        value = sum(wanted[bit] << place for place, bit in enumerate(bits))
        return Condition(bits, value) if bits else None


def _flipped(letters: dict[int, str]) -> list[int]:
    return [wire for wire, letter in letters.items() if letter != "Z"]


def _flipped_outcomes(steps: Sequence[Rotation | Measurement]) -> set[int]:
    """The measurements whose outcome 1 brings a Pauli that would turn it to 0."""
    axes = [step.axis for step in steps if isinstance(step, Measurement)]
    flips = (step for step in steps if isinstance(step, Rotation) and step.eighths == 4)
    return {k for axis, _, tests in flips for k, _ in tests if not axis.commutes_with(axes[k])}


def _last_uses(listing: Listing) -> dict[int, int]:
    """By place, the measurements of what ends as one wire's Z, after which that wire is idle."""
    steps, found, busy = listing.steps, dict[int, int](), set[int]()
    first = next((k for k, step in enumerate(steps) if isinstance(step, Measurement)), len(steps))
    for place in range(len(steps) - 1, first - 1, -1):
        step = steps[place]
        letters = listing.last.letters(step.axis)
        wire = max(letters, default=0)
        if isinstance(step, Measurement) and wire not in busy:
            found |= {place: wire} if listing.last["Z", wire] == step.axis else {}
        busy.update(letters)
        if len(busy) == len(listing.wires):
            break
    return found
