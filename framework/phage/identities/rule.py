"""An identity at given sizes as plain data, term by term as it was written."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from phage.circuit.angle import Angle

Polynomial = frozenset[int]
"""A Boolean function as a sum of monomials. Each is a mask of wires, and 0 is the constant 1."""


@dataclass(frozen=True)
class Term:
    """The phase e^(iθ) where the polynomial is 1. θ is `angle` plus multiples of `symbols`."""

    polynomial: Polynomial
    angle: Angle
    symbols: tuple[tuple[str, Fraction], ...] = ()
    """The symbolic angles that occur, each with its coefficient."""
    gate: str = "gadget"
    """As it was written: gadget, cz, cs, ccz or cphase."""
    operands: tuple[Polynomial, ...] = ()
    """As they were written. Their product is the polynomial."""

    def angle_at(self, **values: Angle) -> Angle:
        """θ at these values of the symbolic angles."""
        return sum((values[name] * times for name, times in self.symbols), self.angle)

    def inverse(self) -> Term:
        symbols = tuple((name, -times) for name, times in self.symbols)
        return replace(self, angle=-self.angle, symbols=symbols)


@dataclass(frozen=True)
class Rule:
    """Up to a global phase, `left` equals `right` on the basis states where `given` holds."""

    name: str
    wires: tuple[str, ...]
    """Bit i of a monomial is `wires[i]`."""
    given: tuple[tuple[Polynomial, Polynomial], ...]
    left: tuple[Term, ...]
    right: tuple[Term, ...]
    """Empty for a claim under the key `identity`."""

    def claim(self) -> list[Term]:
        """The terms of left·right⁻¹."""
        return [*self.left, *(term.inverse() for term in self.right)]


def as_json(rule: Rule) -> list[Any]:
    given = [[sorted(side) for side in pair] for pair in rule.given]
    return [rule.name, rule.wires, given, *([*map(_row, side)] for side in (rule.left, rule.right))]


def from_json(row: list[Any]) -> Rule:
    name, wires, given, left, right = row
    pairs = tuple((frozenset(a), frozenset(b)) for a, b in given)
    return Rule(name, tuple(wires), pairs, tuple(map(_term, left)), tuple(map(_term, right)))


def _row(term: Term) -> list[Any]:
    angle = [str(term.angle.pis), str(term.angle.radians)]
    symbols = [[name, str(times)] for name, times in term.symbols]
    return [sorted(term.polynomial), angle, symbols, term.gate, [*map(sorted, term.operands)]]


def _term(row: list[Any]) -> Term:
    polynomial, angle, symbols, gate, operands = row
    return Term(
        frozenset(polynomial),
        Angle(*map(Fraction, angle)),
        tuple((name, Fraction(times)) for name, times in symbols),
        gate,
        tuple(map(frozenset, operands)),
    )
