"""Gates for a phase on a sum of wires, or on a polynomial that is first computed by ANDs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from phage.plugin import PHASE_GATES, Angle, Operation, Term, gf2
from phage_strategies.rewrite.polynomials import Polynomial, cofactor, degree, times, variables


class Sum(NamedTuple):
    """The parity of some wires, plus a constant."""

    wires: frozenset[int] = frozenset()
    negated: int = 0

    def plus(self, other: Sum) -> Sum:
        return Sum(self.wires ^ other.wires, self.negated ^ other.negated)


def gadget_gates(parity: Sum, angle: Angle) -> list[Operation]:
    angle = -angle if parity.negated else angle
    if not parity.wires or angle.eighths == 0:
        return []
    *others, last = sorted(parity.wires)
    ladder = [Operation("cx", (wire, last)) for wire in others]
    if angle.eighths is None:
        return [*ladder, Operation("p", (last,), (angle,)), *ladder[::-1]]
    return [*ladder, *(Operation(g, (last,)) for g in PHASE_GATES[angle.eighths]), *ladder[::-1]]


class Network:
    """A term's polynomial as a sum of signals: 1, then the rule's wires, then ANDs of such sums."""

    def __init__(self, term: Term, wires: int) -> None:
        self._first = 1 + wires
        self._ands: list[tuple[int, int]] = []
        self._sum, *others = map(self._signal, term.operands or [term.polynomial])
        for other in others:
            self._sum = self._and(self._sum, other)

    def ands(self, angle: Angle) -> int:
        """How many must be computed."""
        return len(self._ands) - len(self._as_czs(angle))

    def gates(self, wires: Sequence[Sum], angle: Angle, ancilla: int) -> list[Operation]:
        """Given where the rule's wires are, and the first free wire."""
        signals, czs = [Sum(negated=1), *wires], self._as_czs(angle)
        computing, middle = list[Operation](), list[Operation]()
        for index, factors in enumerate(self._ands):
            a, b = (_added(signals, factor) for factor in factors)
            if not a.wires or not b.wires or a.wires == b.wires:
                signals.append(_trivial_and(a, b))
            elif index in czs:
                middle += _on_two(a, b, "cz", ())
                signals.append(Sum())
            else:
                computing += _on_two(a, b, "ccx", (ancilla,))
                signals.append(Sum(frozenset([ancilla])))
                ancilla += 1
        middle += gadget_gates(_added(signals, self._sum), angle)
        return [*computing, *middle, *computing[::-1]]

    def _as_czs(self, angle: Angle) -> set[int]:
        """A sign on a product is a CZ, if no other product needs that one."""
        needed = {signal for factors in self._ands for f in factors for signal in gf2.ones(f)}
        last = set(gf2.ones(self._sum)) - needed if angle.eighths == 4 else ()
        return {signal - self._first for signal in last if signal >= self._first}

    def _signal(self, f: Polynomial) -> int:
        products = 0
        while degree(f) > 1:
            a, b = _factors(f)
            products ^= self._and(self._signal(a), self._signal(b))
            f ^= times(a, b)
        return products ^ sum(monomial << 1 or 1 for monomial in f)

    def _and(self, a: int, b: int) -> int:
        if (pair := (min(a, b), max(a, b))) not in self._ands:
            self._ands.append(pair)
        return 1 << self._first + self._ands.index(pair)


def _factors(f: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Two whose product takes a variable out of the nonlinear part of f.

    For a quadratic it takes two, as in Dickson's normal form, which has the fewest products.
    """
    highest = [monomial for monomial in sorted(f) if monomial.bit_count() == degree(f)]
    if degree(f) == 2:
        x, y = variables(highest[:1])
        return cofactor(f, x) - {0}, cofactor(f, y) - {0}
    ((x, _),) = Counter(v for monomial in highest for v in variables([monomial])).most_common(1)
    return frozenset(v for v in variables(f) if cofactor(f, v) == cofactor(f, x)), cofactor(f, x)


def _trivial_and(a: Sum, b: Sum) -> Sum:
    """Where a factor is constant, or both are on the same wires."""
    if a.wires == b.wires:
        return a if a.negated == b.negated else Sum()
    constant, other = (b, a) if a.wires else (a, b)
    return other if constant.negated else Sum()


def _added(signals: Sequence[Sum], mask: int) -> Sum:
    total = Sum()
    for index in gf2.ones(mask):
        total = total.plus(signals[index])
    return total


def _on_two(a: Sum, b: Sum, gate: str, more: tuple[int, ...]) -> list[Operation]:
    """The gate with two different parities as its first operands."""
    a, b = (a, b) if a.wires - b.wires else (b, a)
    first = max(a.wires - b.wires)
    second = max(b.wires - a.wires or b.wires)
    setting = []
    for parity, wire in ((a, first), (b, second)):
        setting += [Operation("cx", (other, wire)) for other in sorted(parity.wires - {wire})]
        setting += [Operation("x", (wire,))] * parity.negated
    return [*setting, Operation(gate, (first, second, *more)), *setting[::-1]]
