"""An identity as a trade: one side is taken out of a circuit, and the other is put in."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from phage.plugin import Angle, Rule, Term, opened
from phage_strategies.rewrite.polynomials import (
    Polynomial,
    cofactor,
    degree,
    substituted,
    variables,
)

T_KIND = "t"
MOST_OPERANDS = 12
"""Of a term that is opened into gadgets."""

Binding = dict[str, Angle]


class Prices(NamedTuple):
    t_gate: float
    rotation: float
    product: float
    """Of an AND that is computed and erased again."""

    def of(self, angle: Angle) -> float:
        return self.rotation if angle.eighths is None else self.t_gate * (angle.eighths % 2)


@lru_cache(maxsize=1 << 14)
def kind_of(angle: Angle) -> Hashable:
    """None for a Clifford. Angles of one kind differ, up to sign, by a multiple of π/4."""
    if angle.eighths is not None:
        return T_KIND if angle.eighths % 2 else None
    return max((each.radians, each.pis % Fraction(1, 4)) for each in (angle, -angle))


@dataclass(frozen=True, eq=False)
class Trade:
    name: str
    wires: int
    taken: tuple[Term, ...]
    """Each is one phase gate of the circuit."""
    put: tuple[Term, ...]
    zeros: tuple[Polynomial, ...]
    """What must be 0 for the identity to hold."""

    @cached_property
    def points(self) -> list[int]:
        """The taken functions as vectors. The wires come first, and then other monomials."""
        monomials = {m for term in self.taken for m in term.polynomial if m.bit_count() > 1}
        bits = {m: 1 << self.wires + number for number, m in enumerate(sorted(monomials))}
        return [sum(bits.get(m, m) for m in term.polynomial) for term in self.taken]

    @cached_property
    def held(self) -> list[Term]:
        """The taken terms that are products, which a wire must hold."""
        return [term for term in self.taken if degree(term.polynomial) > 1]

    @cached_property
    def is_linear(self) -> bool:
        terms = (*self.taken, *self.put)
        return not self.zeros and all(degree(term.polynomial) <= 1 for term in terms)

    def most_gain(self, prices: Prices, binding: Binding | None = None, held: bool = True) -> float:
        """If all that is taken is present and, with `held`, so is every product that is put.

        Without a binding, each symbol is an angle that needs a rotation.
        """

        def price(term: Term) -> float:
            if binding is None:
                return prices.rotation if term.symbols else prices.of(term.angle)
            return prices.of(term.angle_at(**binding))

        def least(term: Term) -> float:
            if held or binding is None or not can_open(term):
                return price(term)
            parts = (term.angle_at(**binding) * share for _, share in parts_of(term))
            return min(price(term) + prices.product, sum(map(prices.of, parts)))

        products = (term for term in self.put if degree(term.polynomial) > 1)
        return (
            sum(map(price, self.taken)) - sum(map(price, self._linear)) - sum(map(least, products))
        )

    def may_fit(self, kinds: Counter[Hashable]) -> bool:
        """Whether phases of these kinds could be half of the dearest terms that it takes."""
        most = max(kinds.values(), default=0)
        present = (min(n, most if symbols else kinds[kind]) for (symbols, kind), n in self._dearest)
        return 2 * sum(present) >= sum(n for _, n in self._dearest)

    @cached_property
    def _dearest(self) -> list[tuple[tuple[Hashable, Hashable], int]]:
        """How many terms have each kind of angle, whatever the symbols stand for."""
        counts = Counter[tuple[Hashable, Hashable]](
            (max(term.symbols, term.inverse().symbols), kind_of(term.angle))
            for term in filter(_is_dear, self.taken)
        )
        return [item for item in counts.items() if item[0] != ((), T_KIND)] or [*counts.items()]

    @cached_property
    def _linear(self) -> list[Term]:
        return list(opened(term for term in self.put if degree(term.polynomial) <= 1).values())

    def bindings(self, angles: Sequence[Angle], known: Binding | None = None) -> Iterator[Binding]:
        """Values of the symbols, each such that some taken term has one of these angles."""
        known = known or {}
        unknown = [[s for s in term.symbols if s[0] not in known] for term in self.taken]
        if not any(unknown):
            yield {name: Angle() for term in self.put for name, _ in term.symbols} | known
            return
        term, ((name, times), *others) = min(
            (pair for pair in zip(self.taken, unknown, strict=True) if pair[1]),
            key=lambda pair: len(pair[1]),
        )
        known = known | {other: Angle() for other, _ in others}
        rest = term.angle_at(**known, **{name: Angle()})
        for angle in [*angles, *(-angle for angle in angles if known or rest != Angle())]:
            yield from self.bindings(angles, known | {name: (angle - rest) / times})


def trades_of(rule: Rule) -> Iterator[Trade]:
    """In both directions. A product that is taken may be opened into gadgets, or held on a wire."""
    left, right, zeros = _without_definitions(rule)
    for taken, put in ((left, right), (right, left)):
        held = [term for term in taken if degree(term.polynomial) > 1 and _is_dear(term)]
        for whole in [[], held] if held else [[]]:
            others = [term for term in taken if term not in whole]
            distinct = Counter(term.polynomial - {0} for term in whole)
            if max(distinct.values(), default=0) <= 1 and all(map(can_open, others)):
                yield Trade(
                    rule.name, len(rule.wires), (*opened(others).values(), *whole), put, zeros
                )


def can_open(term: Term) -> bool:
    return len(term.operands) <= MOST_OPERANDS and all(
        degree(part) <= 1 or len(variables(part)) <= MOST_OPERANDS for part in term.operands
    )


@lru_cache(maxsize=1024)
def parts_of(term: Term) -> list[tuple[Term, Fraction]]:
    """The gadgets of a term, each with its multiple of the term's angle."""
    unit = Term(term.polynomial, Angle(radians=Fraction(1)), operands=term.operands)
    return [(part, part.angle.radians) for part in opened([unit]).values()]


def _is_dear(term: Term) -> bool:
    return bool(term.symbols) or kind_of(term.angle) is not None


def _without_definitions(
    rule: Rule,
) -> tuple[tuple[Term, ...], tuple[Term, ...], tuple[Polynomial, ...]]:
    """The sides with each wire that `given` defines replaced by its value, and the other facts."""
    sides, facts, zeros = (rule.left, rule.right), list(rule.given), list[Polynomial]()
    while facts:
        first, second = facts.pop(0)
        zero = first ^ second
        defined = [v for v in (*variables(first), *variables(second)) if cofactor(zero, v) == {0}]
        if not defined:
            zeros.append(zero)
            continue
        change = defined[0], zero ^ {defined[0]}
        facts = [(substituted(a, *change), substituted(b, *change)) for a, b in facts]
        zeros = [substituted(each, *change) for each in zeros]
        left, right = (tuple(_substituted(term, *change) for term in side) for side in sides)
        sides = left, right
    return *sides, tuple(filter(None, zeros))


def _substituted(term: Term, variable: int, value: Polynomial) -> Term:
    operands = tuple(substituted(part, variable, value) for part in term.operands)
    return replace(
        term, polynomial=substituted(term.polynomial, variable, value), operands=operands
    )
