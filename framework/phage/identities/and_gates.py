"""The gates of measured ANDs, made from the identities that fill their roles."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from phage.circuit import Operation
from phage.errors import InputError
from phage.identities.library import Library
from phage.identities.roles import Filler
from phage.support.gf2 import ones
from phage.views.logic.tape import ONE, Sum, Tape

Walk = list[tuple[list[int], int]]
"""For each gadget on t: the factors to add to t before it, and its angle in units of π/4."""


class AndGates:
    """With `whole`, an AND is written as a Toffoli. An operand is a sum of wires."""

    def __init__(self, tape: Tape, identities: Library, whole: bool = False) -> None:
        self.tape, self.whole = tape, whole
        self.uses: Counter[str] = Counter()
        """How often each role has been used."""
        self._identities = identities

    def compute(self, target: int, a: Sum, b: Sum) -> None:
        """Take a clean wire to a·b. The factors must be independent, and not contain it."""
        if self.whole:
            self.tape.ccx(a, b, target)
            return
        factors = _shorter_first(a, b)
        walk, left = _walk(self._filler("compute-and"))
        self._between_hadamards(target, walk, factors)
        # Each factor that is left in t before its Hadamard is a Z on t = ab after it.
        self._held("held-cs", factors, target, 4 * len(left))

    def erase(
        self, target: int, pairs: Iterable[tuple[Sum, Sum]], linear: Sum = frozenset()
    ) -> None:
        """Take to |0⟩ a wire that holds the sum of the pairs' products and of `linear`.

        With postselection it is only turned, and must not be used again.
        """
        tape = self.tape
        if tape.is_unitary:
            self._undo(target, list(pairs), linear)
            return
        tape.gate("h", target)
        if tape.postselect:
            return
        outcome = tape.measure(target)
        for pair in pairs:
            for first, second in self._filler("erase-and").czs:
                linear = linear ^ tape.products(pair[first], pair[second], outcome)
        for wire in sorted(linear - {ONE}):
            tape.gate("z", wire, detail=outcome)
        tape.gate("reset", target)

    def use(self, held: int, target: int, flips: bool) -> None:
        """A Toffoli onto the target, or else a CCZ, on the factors of the AND that a wire holds."""
        wires = {2: target, 3: held}
        for pair in self._filler("held-ccz").czs:
            if 2 in pair:  # any other gates together do nothing while the AND is held
                self.tape.gate("cx" if flips else "cz", wires[pair[1]], target)

    def toffoli(self, operation: Operation) -> None:
        """A `ccx` or `ccz`, through an AND that is erased at once."""
        a, b, target = operation.wires
        self.compute(ancilla := self.tape.take(), {a}, {b})
        self.use(ancilla, target, flips=operation.gate == "ccx")
        self.erase(ancilla, [({a}, {b})])
        self.tape.give_back(ancilla)

    def quartic_sign(self, scratch: int, factors: Sequence[Sum]) -> None:
        """A CCCZ on four sums. The scratch wire is clean, and gets erased."""
        a, b, c, d = factors
        walk, left = _walk(self._filler("compute-two-ands"))
        self._between_hadamards(scratch, [*walk, (left, 0)], factors)
        self._held("held-cccz", factors, scratch)
        self.erase(scratch, [(a, b), (c, d)])

    def _undo(self, target: int, pairs: list[tuple[Sum, Sum]], linear: Sum) -> None:
        """Without a measurement, the last product is taken away by the AND's gates in reverse."""
        tape = self.tape
        for wire in sorted(linear):
            tape.cx(wire, target)
        for pair in pairs if self.whole else pairs[:-1]:
            tape.ccx(*pair, target)
        if not self.whole:
            factors = _shorter_first(*pairs[-1])
            walk, left = _walk(self._filler("compute-and"))
            self._held("held-cs", factors, target, 4 * len(left), sign=-1)
            additions, angles = zip(*reversed(walk), strict=True)
            undoing = [*(-angle for angle in angles), 0]
            self._between_hadamards(target, [*zip([[], *additions], undoing, strict=True)], factors)

    def _filler(self, role: str) -> Filler:
        self.uses[role] += 1
        if (filler := self._identities.fillers.get(role)) is None:
            raise InputError(f"cannot make ANDs, as {self._identities.vacancy(role)}")
        return filler

    def _held(
        self, role: str, factors: Sequence[Sum], target: int, eighths: int = 0, sign: int = 1
    ) -> None:
        """A role's Cliffords with a further phase on the target, or the inverse of all that."""
        filler, operands = self._filler(role), (*factors, {target})
        for mask, angle in filler.gadgets:
            if mask >> len(factors):
                eighths += angle
            else:
                self.tape.gadget(factors[mask.bit_length() - 1], sign * angle)
        self.tape.phase(target, sign * eighths)
        for first, second in filler.czs:
            self.tape.cz(operands[first], operands[second])

    def _between_hadamards(self, target: int, walk: Walk, factors: Sequence[Sum]) -> None:
        tape = self.tape
        tape.gate("h", target)
        for added, eighths in walk:
            for place in added:
                for wire in sorted(factors[place]):
                    tape.cx(wire, target)
            tape.phase(target, eighths)
        tape.gate("h", target)


def _shorter_first(a: Sum, b: Sum) -> tuple[Sum, Sum]:
    """The walk of an AND adds its first factor to t twice, and its second once."""
    return (b, a) if len(a) >= len(b) else (a, b)


@cache
def _walk(filler: Filler) -> tuple[Walk, list[int]]:
    """Its gadgets, each next to the nearest, and the factors that t contains after the last."""
    t = 1 << max(filler.gadgets)[0].bit_length() - 1
    waiting, walk, held = dict(filler.gadgets), [], t
    while waiting:
        _, mask = min(((mask ^ held).bit_count(), mask) for mask in waiting)
        walk.append((list(ones(mask ^ held)), waiting.pop(mask)))
        held = mask
    return walk, list(ones(held ^ t))
