"""The gates of measured ANDs, made from the library's identities.

An operand is a sum of wires, given as a set. `ONE` in it stands for the constant 1.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from collections.abc import Set as AbstractSet

from phage.plugin import Library, Operation, Rule
from phage_strategies.ands.tape import ONE, Tape

Sum = AbstractSet[int]
Walk = list[tuple[list[int], int]]
"""For each gadget on t: the factors to add to t before it, and its angle in units of π/4."""


class Gadgets:
    """With `whole`, an AND is written as a Toffoli."""

    def __init__(self, tape: Tape, identities: Library, whole: bool = False) -> None:
        self.tape, self.whole = tape, whole
        self._identities = identities
        self._and, left = _walk(identities["and"].rule())
        # Each factor that is left in t before its Hadamard is a Z on t = ab after it.
        self._and_phase = _phase_on_t(identities["held-and"].rule()) + 4 * len(left)
        self._correction = _monomials(identities["erase-and"].rule())
        self._cccz: tuple[Walk, int] | None = None

    def compute(self, target: int, a: Sum, b: Sum) -> None:
        """Take a clean wire to a·b. The factors must be independent, and not contain it."""
        if self.whole:
            self.flip(target, (a, b))
        else:
            self._between_hadamards(target, self._and, (a, b) if len(a) >= len(b) else (b, a))
            self.tape.phase(target, self._and_phase)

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
            for first, second in self._correction:
                linear = linear ^ self._cz(pair[first], pair[second], outcome)
        for wire in sorted(linear - {ONE}):
            tape.gate("z", wire, detail=outcome)
        tape.gate("reset", target)

    def toffoli(self, operation: Operation) -> None:
        """A `ccx` or `ccz`, through an AND that is erased at once."""
        a, b, target = operation.wires
        self.compute(ancilla := self.tape.take(), {a}, {b})
        self.tape.gate(operation.gate[1:], ancilla, target)
        self.erase(ancilla, [({a}, {b})])
        self.tape.give_back(ancilla)

    def sign(self, a: Sum, b: Sum) -> None:
        """A CZ on two sums."""
        for wire in sorted(self._cz(a, b, 0) - {ONE}):
            self.tape.gate("z", wire)

    def quartic_sign(self, scratch: int, factors: Sequence[Sum]) -> None:
        """A CCCZ on four sums in 6 T gates. The scratch wire is clean, and gets erased."""
        if self._cccz is None:
            walk, left = _walk(self._identities["two-ands"].rule())
            self._cccz = [*walk, (left, 0)], _phase_on_t(self._identities["cccz"].rule())
        a, b, c, d = factors
        self._between_hadamards(scratch, self._cccz[0], factors)
        self.tape.phase(scratch, self._cccz[1])
        self.erase(scratch, [(a, b), (c, d)])

    def flip(self, target: int, factors: tuple[Sum, Sum]) -> None:
        """Add the product of two independent sums to a wire, by a whole Toffoli."""
        a, b = factors
        first = min(a - {ONE})
        b = b ^ a ^ {first} if first in b else b
        second = min(b - {ONE, first})
        gathering = [(w, first) for w in sorted(a) if w != first]
        gathering += [(w, second) for w in sorted(b) if w != second]
        for control, wire in gathering:
            self.tape.cx(control, wire)
        self.tape.gate("ccx", first, second, target)
        for control, wire in reversed(gathering):
            self.tape.cx(control, wire)

    def _undo(self, target: int, pairs: list[tuple[Sum, Sum]], linear: Sum) -> None:
        """Without a measurement, the last product is taken away by the AND's gates in reverse."""
        tape = self.tape
        for wire in sorted(linear):
            tape.cx(wire, target)
        for pair in pairs if self.whole else pairs[:-1]:
            self.flip(target, pair)
        if not self.whole:
            factors = sorted(pairs[-1], key=len, reverse=True)
            additions, angles = zip(*reversed(self._and), strict=True)
            tape.phase(target, -self._and_phase)
            undoing = [*(-angle for angle in angles), 0]
            walk: Walk = list(zip([[], *additions], undoing, strict=True))
            self._between_hadamards(target, walk, factors)

    def _between_hadamards(self, target: int, walk: Walk, factors: Sequence[Sum]) -> None:
        tape = self.tape
        tape.gate("h", target)
        for added, eighths in walk:
            for place in added:
                for wire in sorted(factors[place]):
                    tape.cx(wire, target)
            tape.phase(target, eighths)
        tape.gate("h", target)

    def _cz(self, a: Sum, b: Sum, detail: int) -> Sum:
        """Write the CZs of (−1)^(ab), and give the wires that need a Z besides."""
        if len(a) < len(b):
            a, b = b, a
        linear = (a & b) ^ (b if ONE in a else frozenset()) ^ (a if ONE in b else frozenset())
        xs, ys = sorted(a - {ONE}), sorted(b - {ONE})
        gathering = []
        if len(ys) > 2 and (own := [x for x in xs if x not in b]):
            gathering, xs = [(x, own[0]) for x in xs if x != own[0]], own[:1]
            linear ^= (a & b) - {ONE}
        for control, wire in gathering:
            self.tape.cx(control, wire)
        for x in xs:
            for y in ys:
                if x != y and (gathering or x not in b or y not in a):
                    self.tape.gate("cz", x, y, detail=detail)
        for control, wire in gathering:
            self.tape.cx(control, wire)
        return linear


def _walk(rule: Rule) -> tuple[Walk, list[int]]:
    """The right side's gadgets in order, and the factors that t still contains after the last."""
    walk: Walk = []
    held: set[int] = set()
    for term in rule.right:
        wanted = {mask.bit_length() - 1 for mask in term.polynomial} - {rule.wires.index("t")}
        walk.append((sorted(wanted ^ held), term.angle.eighths or 0))
        held = wanted
    return walk, sorted(held)


def _phase_on_t(rule: Rule) -> int:
    on_t = frozenset({1 << rule.wires.index("t")})
    return sum(term.angle.eighths or 0 for term in rule.right if term.polynomial == on_t)


def _monomials(rule: Rule) -> list[list[int]]:
    """The right side's CZs, each as the places of its two wires."""
    masks = (mask for term in rule.right for mask in term.polynomial)
    return [[place for place in range(mask.bit_length()) if mask >> place & 1] for mask in masks]
