"""Running statements to get their terms as written, with nothing opened into gadgets or fused."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from sympy import Expr, S, pi

from phage.circuit.angle import Angle
from phage.identities.language.syntax import Statement
from phage.identities.meaning.expansion import Expansion, Phase
from phage.identities.rule import Rule, Term
from phage.identities.spectra import Boolean, product_of
from phage.support.gf2 import ones


class Terms(Expansion):
    """All sizes must have values."""

    _terms: list[Term]

    def rule(self) -> Rule:
        definition, budget = self.definition, self._budget
        given = tuple((a.monomials(budget), b.monomials(budget)) for a, b in self.given)
        left, right = self._side(definition.left), self._side(definition.right)
        return Rule(definition.name, tuple(self.singles), given, left, right)

    def _side(self, statements: Sequence[Statement] | None) -> tuple[Term, ...]:
        self._terms = []
        self.multiply(statements)
        return tuple(self._terms)

    def _phase(self, phase: Phase) -> None:
        budget = self._budget
        factors = [*phase.operands, *(Boolean(1 << at) for at in ones(phase.every))]
        polynomial = product_of(factors, budget).monomials(budget)
        operands = tuple(factor.monomials(budget) for factor in factors)
        self._terms.append(Term(polynomial, *_plain(phase.angle), phase.gate, operands))


def _plain(half_turns: Expr) -> tuple[Angle, tuple[tuple[str, Fraction], ...]]:
    parts = (half_turns * pi).expand().as_coefficients_dict().items()
    numbers = {unit: Fraction(number.p, number.q) for unit, number in parts if number}
    angle = Angle(numbers.pop(pi, Fraction(0)), numbers.pop(S.One, Fraction(0)))
    return angle, tuple(sorted((str(unit), number) for unit, number in numbers.items()))
