"""The decision procedure for one member of a family."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sympy import Basic, Expr, Integer, Rational, Symbol

from phage.identities.language.syntax import Definition
from phage.identities.limits import Allowance
from phage.identities.meaning.expansion import Expansion, gadget_budget
from phage.identities.proving.coefficients import Coefficients, Monomial
from phage.identities.proving.cones import Cone, Point, allowed_cones, restrict

_CLIFFORD_MODULI = {1: Rational(1, 2), 2: Integer(1)}


class Obligation(NamedTuple):
    """A coefficient, in units of π, and its values at the points that decide it."""

    monomial: Monomial
    coefficient: Expr
    variables: tuple[Symbol, ...]
    values: list[tuple[Point, Expr]]

    def holds_for_a_clifford(self) -> bool:
        modulus = _CLIFFORD_MODULI.get(self.monomial.least_degree, 2)
        return all((value / modulus).is_Integer for _, value in self.values)


class Failure(NamedTuple):
    sizes: Point
    ones: Mapping[str, int]
    """How many wires are 1, for each single wire and set that has any."""
    phase: Expr
    base: Mapping[str, int]
    """The ones of the state that the phase is relative to."""

    def rank(self) -> tuple[int, Point, int]:
        return sum(self.sizes), self.sizes, sum(self.ones.values())


def condition_at(definition: Definition, values: Mapping[Symbol, int]) -> Basic:
    return definition.where.xreplace({symbol: Integer(v) for symbol, v in values.items()})


class Proof:
    """Raises `OutOfReach` wherever the procedure does not apply."""

    def __init__(
        self,
        definition: Definition,
        values: Mapping[Symbol, int],
        budget: Allowance,
        gadgets: Allowance | None = None,
    ) -> None:
        """`values` holds the choices, and any sizes that are not to be symbolic."""
        self.variables = tuple(v for v in definition.variables if v not in values)
        self._budget = budget
        self._cones = allowed_cones(condition_at(definition, values), self.variables, budget)
        self._domains: dict[Basic, list[Cone]] = {}
        expansion = Expansion(definition, values, gadgets or gadget_budget(definition))
        expansion.assume_given()
        expansion.multiply_claim()
        self.unfused_angles = expansion.unfused_angles()
        wires = enumerate(expansion.singles)
        self._base = {name: 1 for wire, name in wires if expansion.base_state >> wire & 1}
        self.coefficients = Coefficients(expansion, budget)

    def obligations(self) -> Iterator[Obligation]:
        for monomial, coefficient in self.coefficients.deciding():
            yield self.obligation(monomial, coefficient)

    def obligation(self, monomial: Monomial, coefficient: Expr) -> Obligation:
        numbers = tuple(draw.number for draw in monomial.draws if draw.number.is_Symbol)
        variables = self.variables + numbers
        cones = self._domain(monomial, variables) if coefficient else []
        if coefficient.is_Rational:
            values = [(cone.corner, coefficient) for cone in cones]
        else:
            values = [
                v for cone in cones for v in cone.values(coefficient, variables, self._budget)
            ]
        return Obligation(monomial, coefficient, variables, values)

    def smallest_failure(self) -> Failure | None:
        """All smaller monomials vanish there, so its coefficient is the phase of a basis state."""
        failures = (
            self._failure(obligation, point, value)
            for obligation in self.obligations()
            for point, value in obligation.values
            if not (value.is_Integer and value.is_even)
        )
        if not self.variables:  # monomials then come by rising degree
            return next(failures, None)
        return min(failures, key=Failure.rank, default=None)

    def _domain(self, monomial: Monomial, variables: tuple[Symbol, ...]) -> list[Cone]:
        condition = monomial.exists(self.coefficients.sets)
        if condition not in self._domains:
            cones = self._cones
            for _ in variables[len(self.variables) :]:
                cones = [cone.extended() for cone in cones]
            self._domains[condition] = restrict(cones, condition, variables, self._budget)
        return self._domains[condition]

    def _failure(self, obligation: Obligation, point: Point, value: Expr) -> Failure:
        at, monomial = dict(zip(obligation.variables, point, strict=True)), obligation.monomial
        ones = {self.coefficients.singles[wire]: 1 for wire in monomial.singles}
        for wire_set, draw in zip(self.coefficients.sets, monomial.draws, strict=True):
            ones[wire_set.name] = at.get(draw.number, draw.least)
        return Failure(point[: len(self.variables)], ones, value, self._base)
