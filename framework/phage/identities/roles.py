"""Roles: what a pass needs from an identity, and how an identity is found to provide it.

A pass asks for a role, and gets a `Filler`: gates on the role's own wires. They are taken from what
the identity says, in whatever order, on whichever side and by whatever names it says it, and are
checked against the role's phase. Angles are in eighths of a turn, so that a T gate is 1.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import NamedTuple

from phage.circuit.angle import Angle
from phage.circuit.gates import PHASE_GATES
from phage.errors import InputError, counted
from phage.identities.opening import opened
from phage.identities.rule import Rule, Term
from phage.support.gf2 import combine, ones

Angles = dict[int, int]
"""By a mask of wires, which is either a parity or a monomial. None is a multiple of 8."""


class Filler(NamedTuple):
    """How an identity fills a role. Bit i of a mask is the role's wire i."""

    name: str
    """Of the identity."""
    gadgets: tuple[tuple[int, int], ...] = ()
    """Each parity with its angle, in units of π/4."""
    czs: tuple[tuple[int, int], ...] = ()
    """Pairs of the role's wires."""
    adder: tuple[int, ...] = ()
    """Of an adder, four parities: the sum s, and p, q and r such that the carry is pq + r."""

    @property
    def t_count(self) -> int:
        return sum(eighths % 2 for _, eighths in self.gadgets)

    @property
    def price(self) -> tuple[int, int]:
        """Its T gates, and then all of its gates but the CNOTs that make the parities."""
        phases = sum(len(PHASE_GATES[eighths]) for _, eighths in self.gadgets)
        return self.t_count, phases + len(self.czs)


@dataclass(frozen=True)
class Role(ABC):
    wires: str
    """A letter for each."""
    needs: str
    """What an identity must say, as a phrase."""

    def fits(self, rule: Rule) -> bool:
        """A rule may have one wire to spare, which is taken to be 0."""
        return 0 <= len(rule.wires) - len(self.wires) <= 1

    def fill(self, rules: Iterable[Rule]) -> Filler:
        """The cheapest way, by an identity's rules that fit. Raises `InputError` with a reason."""
        found: list[Filler] = []
        reason = f"it has no size with {counted(len(self.wires), 'wire')}"
        for rule in rules:
            try:
                found += self._fillers(rule)
            except InputError as error:
                reason = str(error)
        if not found:
            raise InputError(f"{reason}; the role needs {self.needs}")
        return min(found, key=lambda filler: (filler.price, filler))

    @abstractmethod
    def _fillers(self, rule: Rule) -> list[Filler]:
        """At least one, or else it raises."""

    def _mask(self, letters: str) -> int:
        return sum(1 << self.wires.index(letter) for letter in letters)

    def _phase(self, monomials: Mapping[str, int]) -> Angles:
        return {self._mask(letters): eighths for letters, eighths in monomials.items()}

    def _bindings(self, rule: Rule) -> Iterator[Sequence[int]]:
        """Each way to give the role's wires, as masks, to those of the rule."""
        places = [1 << wire for wire in range(len(self.wires))]
        return permutations([*places, 0][: len(rule.wires)])


@dataclass(frozen=True)
class InTGadgets(Role):
    """A phase as gadgets on parities. The rule gives the T gadgets, and the Cliffords follow."""

    phase: Mapping[str, int]
    """The angle on each product of wires."""
    through: str = ""
    """A wire that all the gadgets contain. The rule's others are part of the phase on the rest."""

    def _fillers(self, rule: Rule) -> list[Filler]:
        through, found, counts = self._mask(self.through), [], set()
        for own, binding in product(map(_on_parities, _readings(rule)), self._bindings(rule)):
            gadgets = _sum((combine(m, binding), t.angle.eighths or 0) for m, t in own.items())
            odd = {m: k for m, k in gadgets.items() if k % 2 and m & through == through}
            counts.add(len(odd))
            if (whole := self._completed(odd)) is not None:
                found.append(Filler(rule.name, tuple(sorted(whole.items()))))
        if not any(counts):
            raise InputError("it has no T gadgets on parities")
        if not found:
            raise InputError("its T gadgets make another phase, however its wires are taken")
        return found

    def _completed(self, odd: Angles) -> Angles | None:
        """With the even gadgets that make up the role's phase, if a Clifford is all it lacks."""
        gadgets = {mask: 1 if eighths % 4 == 1 else 7 for mask, eighths in odd.items()}
        through, phase = self._mask(self.through), self._phase(self.phase)
        if not _is_clifford(rest := _less(phase, _monomials(gadgets))):
            return None
        while rest:  # a gadget also changes the monomials that come later in this order
            mask = max(rest, key=lambda m: (m.bit_count(), not m & through, m))
            eighths = rest[mask] if mask.bit_count() == 1 else 2
            gadgets = _sum([*gadgets.items(), (mask | through, eighths)])
            rest = _less(phase, _monomials(gadgets))
        return gadgets


@dataclass(frozen=True)
class WhileHeld(Role):
    """A phase as Cliffords, while the wire t holds a sum of products."""

    phase: Mapping[str, int]
    held: tuple[str, ...]
    spares_t: bool = False
    """Whether the Cliffords must leave t alone, as it has been measured by then."""

    def _fillers(self, rule: Rule) -> list[Filler]:
        if not rule.given:
            raise InputError("it has no 'given'")
        found, applies, barred = [], False, self._mask("t") * self.spares_t
        for terms in _readings(rule):
            own = _claimed_phase(terms, len(rule.wires))
            for binding in self._bindings(rule) if own else ():
                kept = ((m, k) for m, k in own.items() if all(binding[w] for w in ones(m)))
                claimed = _sum((combine(mask, binding), eighths) for mask, eighths in kept)
                if claimed and self._vanishes(claimed):
                    applies, gates = True, _less(self._phase(self.phase), claimed)
                    if _is_clifford(gates) and not any(mask & barred for mask in gates):
                        found.append(_as_cliffords(rule.name, gates))
        if not applies:
            held = " + ".join("*".join(letters) for letters in self.held)
            raise InputError(f"it trades no phases while one wire holds {held} of the others")
        if not found:
            raise InputError("it trades other phases, however its wires are taken")
        return found

    def _vanishes(self, phase: Angles) -> bool:
        products, t = [*map(self._mask, self.held)], self._mask("t")
        states = (state | t * _value(products, state) for state in range(t))
        return not any(sum(k for m, k in phase.items() if m & s == m) % 8 for s in states)


@dataclass(frozen=True)
class Adder(Role):
    """Equal rotations on all the wires, as one on their sum and a doubled one on their carry."""

    def fits(self, rule: Rule) -> bool:
        return len(rule.wires) == len(self.wires)

    def _fillers(self, rule: Rule) -> list[Filler]:
        terms, states = rule.claim(), range(1 << len(self.wires))
        if rule.given or len(_symbols(terms)) != 1:
            raise InputError("it must hold on all states, and have one symbolic angle")
        linear = {m: times for m, term in _on_parities(terms).items() for _, times in term.symbols}
        shares = {mask: times / (linear.get(1) or 1) for mask, times in linear.items()}
        total = states[-1]
        if shares != dict.fromkeys((1 << wire for wire in ones(total)), 1) | {total: -1}:
            raise InputError("its rotations on parities are not those of the wires and their sum")
        carries = [state.bit_count() // 2 for state in states]  # what its other terms then make
        for p, q, r in product(states[1:], states[1:], states):
            if carries == [_odd(s & p) & _odd(s & q) ^ _odd(s & r) for s in states]:
                return [Filler(rule.name, adder=(total, p, q, r))]
        raise InputError("its carry takes more than one AND")


ROLES: dict[str, Role] = {
    "compute-and": InTGadgets(
        "abt",
        "ccz(a, b, t), less a phase on a and b, as T gadgets that contain t",
        {"abt": 4, "ab": 6},
        through="t",
    ),
    "compute-two-ands": InTGadgets(
        "abcdt",
        "ccz(a, b, t) and ccz(c, d, t), less cs(a, b) and cs(c, d), as T gadgets that contain t",
        {"abt": 4, "cdt": 4, "ab": 6, "cd": 6},
        through="t",
    ),
    "open-cs": InTGadgets("ab", "cs(a, b) as T gadgets", {"ab": 2}),
    "held-cs": WhileHeld("abt", "cs(a, b) as Cliffords, given t = a*b", {"ab": 2}, ("ab",)),
    "held-ccz": WhileHeld("abct", "ccz(a, b, c) as Cliffords, given t = a*b", {"abc": 4}, ("ab",)),
    "held-cccz": WhileHeld(
        "abcdt",
        "gadget(a*b*c*d; pi) with cs(a, b) and cs(c, d) as Cliffords, given t = a*b + c*d",
        {"abcd": 4, "ab": 2, "cd": 2},
        ("ab", "cd"),
    ),
    "erase-and": WhileHeld(
        "abt", "gadget(t; pi) as Cliffords on a and b, given t = a*b", {"t": 4}, ("ab",), True
    ),
    "half-adder": Adder("ab", "equal rotations on a and b as ones on their sum and their carry"),
    "full-adder": Adder("abc", "equal rotations on a, b and c as ones on their sum and carry"),
}


def _symbols(terms: Iterable[Term]) -> set[str]:
    return {name for term in terms for name, _ in term.symbols}


def _readings(rule: Rule) -> Iterator[list[Term]]:
    """The claim and its inverse, with any symbolic angle at each multiple of π/4."""
    if len(symbols := _symbols(claim := rule.claim())) > 1:
        raise InputError("it has more than one symbolic angle")
    for sign, eighths in product((1, -1), range(8 if symbols else 1)):
        values = dict.fromkeys(symbols, Angle.pi(eighths, 4))
        yield [Term(term.polynomial, term.angle_at(**values) * sign) for term in claim]


def _on_parities(terms: Iterable[Term]) -> dict[int, Term]:
    """The terms without products, fused."""
    return opened(t for t in terms if all(monomial.bit_count() <= 1 for monomial in t.polynomial))


def _claimed_phase(terms: Sequence[Term], wires: int) -> Angles:
    """The terms' product on all states, by monomial. Nothing if it has finer angles."""
    states = range(1 << wires)
    table = [sum((t.angle for t in terms if _value(t.polynomial, s)), Angle()) for s in states]
    for wire, state in product(range(wires), states):  # Möbius inversion
        if state >> wire & 1:
            table[state] -= table[state ^ 1 << wire]
    if any(angle.eighths is None for angle in table[1:]):
        return {}
    return _sum((mask, angle.eighths or 0) for mask, angle in enumerate(table))


def _monomials(gadgets: Angles) -> Angles:
    """A parity is the sum of its wires, less twice their pairs, and four times their triples."""
    return _sum(
        (sum(1 << wire for wire in wires), eighths * (-2) ** (size - 1))
        for mask, eighths in gadgets.items()
        for size in (1, 2, 3)
        for wires in combinations(ones(mask), size)
    )


def _is_clifford(phase: Angles) -> bool:
    return not any(eighths % 2 ** mask.bit_count() for mask, eighths in phase.items())


def _as_cliffords(name: str, phase: Angles) -> Filler:
    singles = sorted(item for item in phase.items() if item[0].bit_count() == 1)
    pairs = sorted(pair for mask in phase for pair in combinations(ones(mask), 2))
    return Filler(name, tuple(singles), tuple(pairs))


def _sum(angles: Iterable[tuple[int, int]]) -> Angles:
    totals: Counter[int] = Counter()
    for mask, eighths in angles:
        totals[mask] += eighths
    return {mask: total % 8 for mask, total in totals.items() if mask and total % 8}


def _less(first: Angles, second: Angles) -> Angles:
    return _sum([*first.items(), *((mask, -eighths) for mask, eighths in second.items())])


def _value(monomials: Iterable[int], state: int) -> int:
    return sum(monomial & state == monomial for monomial in monomials) % 2


def _odd(mask: int) -> int:
    return mask.bit_count() % 2
