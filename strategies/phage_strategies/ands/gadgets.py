"""The gates of measured ANDs, made from the identities that fill their roles.

An operand is a sum of wires, given as a set. `ONE` in it stands for the constant 1.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from functools import cache

from phage.plugin import Angle, Context, Filler, InputError, Library, Operation, gf2
from phage_strategies.ands.tape import ONE, Tape

Sum = AbstractSet[int]
Walk = list[tuple[list[int], int]]
"""For each gadget on t: the factors to add to t before it, and its angle in units of π/4."""

AND_ROLES = ("compute-and", "held-cs", "held-ccz", "erase-and")
_TOFFOLI = 7
"""The T gates that the ledger counts for one."""
_PRODUCTS = {"compute-and": 1, "compute-two-ands": 2}


def are_filled(context: Context, roles: Sequence[str], otherwise: str) -> bool:
    """If they are not, the user is told so, and what follows from it."""
    if vacancy := context.identities.vacancy(*roles):
        context.notice(f"{otherwise}, as {vacancy}")
    return not vacancy


def has_ands(context: Context) -> bool:
    return are_filled(context, AND_ROLES, "no ANDs are made")


def and_price(identities: Library) -> int:
    """In T gates."""
    filler = identities.fillers.get("compute-and")
    return filler.t_count if filler else _TOFFOLI


def cccz_saving(context: Context) -> int:
    """The T gates that `quartic_sign` saves against two ANDs. At 0 it is not to be used."""
    identities = context.identities
    if not are_filled(context, ("compute-two-ands", "held-cccz"), "each CCCZ takes two ANDs"):
        return 0
    return max(0, 2 * and_price(identities) - identities.fillers["compute-two-ands"].t_count)


def free_phase(context: Context) -> list[tuple[int, int]]:
    """Gadgets on a, b and t, or none, that do nothing while t = ab: a CS on t, less one on a, b."""
    if not are_filled(context, ("held-cs", "open-cs"), "T gates are not moved onto ANDs"):
        return []
    held, opened = (context.identities.fillers[role] for role in ("held-cs", "open-cs"))
    czs = [g for i, j in held.czs for g in ((1 << i, 2), (1 << j, 2), (1 << i | 1 << j, 6))]
    return [*held.gadgets, *czs, *((mask, -eighths % 8) for mask, eighths in opened.gadgets)]


def credit(context: Context, uses: Mapping[str, int], gains: bool = True) -> None:
    """Credit each role's identity. With `gains`, one that makes ANDs gains against Toffolis."""
    for role, hits in uses.items():
        filler = context.identities.fillers[role]
        gain = _TOFFOLI * _PRODUCTS.get(role, 0) * gains - filler.t_count
        context.credit({filler.name: (hits, hits * gain)} if hits else {})


class AndGates:
    """With `whole`, an AND is written as a Toffoli. See `has_ands` first."""

    def __init__(self, tape: Tape, identities: Library, whole: bool = False) -> None:
        self.tape, self.whole = tape, whole
        self.uses: Counter[str] = Counter()
        """How often each role has been used."""
        self._identities = identities

    def compute(self, target: int, a: Sum, b: Sum) -> None:
        """Take a clean wire to a·b. The factors must be independent, and not contain it."""
        if self.whole:
            self.flip(target, (a, b))
            return
        factors = (b, a) if len(a) >= len(b) else (a, b)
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
                linear = linear ^ self._cz(pair[first], pair[second], outcome)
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

    def sign(self, a: Sum, b: Sum) -> None:
        """A CZ on two sums."""
        for wire in sorted(self._cz(a, b, 0) - {ONE}):
            self.tape.gate("z", wire)

    def phase(self, operand: Sum, angle: int | Angle) -> None:
        """The phase where a sum is 1, up to a global one. A whole number is in units of π/4."""
        *others, last = sorted(operand - {ONE})
        for wire in others:
            self.tape.cx(wire, last)
        self.tape.phase(last, -angle if ONE in operand else angle)
        for wire in reversed(others):
            self.tape.cx(wire, last)

    def quartic_sign(self, scratch: int, factors: Sequence[Sum]) -> None:
        """A CCCZ on four sums. The scratch wire is clean, and gets erased."""
        a, b, c, d = factors
        walk, left = _walk(self._filler("compute-two-ands"))
        self._between_hadamards(scratch, [*walk, (left, 0)], factors)
        self._held("held-cccz", factors, scratch)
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
            a, b = pairs[-1]
            factors = (b, a) if len(a) >= len(b) else (a, b)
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
                self.phase(factors[mask.bit_length() - 1], sign * angle)
        self.tape.phase(target, sign * eighths)
        for first, second in filler.czs:
            self.sign(operands[first], operands[second])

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


Gadgets = AndGates


@cache
def _walk(filler: Filler) -> tuple[Walk, list[int]]:
    """Its gadgets, each next to the nearest, and the factors that t contains after the last."""
    t = 1 << max(filler.gadgets)[0].bit_length() - 1
    waiting, walk, held = dict(filler.gadgets), [], t
    while waiting:
        _, mask = min(((mask ^ held).bit_count(), mask) for mask in waiting)
        walk.append((list(gf2.ones(mask ^ held)), waiting.pop(mask)))
        held = mask
    return walk, list(gf2.ones(held ^ t))
