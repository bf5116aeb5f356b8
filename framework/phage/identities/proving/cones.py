"""The sizes that a condition allows, as a disjoint union of cones.

A cone is a corner plus multiples of some steps. No step lowers any size, so a formula's first
failure along the steps is also its smallest.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import lcm, prod
from typing import NamedTuple

from sympy import And, Basic, Dummy, Eq, Expr, Integer, Mod, Ne, Not, Or, S, Symbol

from phage.identities.limits import Allowance, OutOfReach
from phage.identities.meaning.substitution import substitute
from phage.identities.proving.sequences import deciding_values

Point = tuple[int, ...]
_STEP_SYMBOLS = [Dummy(f"t{index}") for index in range(12)]


class Stride(NamedTuple):
    vector: Point
    times: int | None = None
    """It is taken fewer than this many times. None for no bound."""


@dataclass(frozen=True)
class Cone:
    corner: Point
    steps: tuple[Stride, ...] = ()

    @classmethod
    def orthant(cls, dimension: int) -> Cone:
        cone = cls(())
        for _ in range(dimension):
            cone = cone.extended()
        return cone

    def extended(self) -> Cone:
        """With one more variable, which is free."""
        steps = [Stride((*step.vector, 0), step.times) for step in self.steps]
        return Cone((*self.corner, 0), (*steps, Stride((0,) * len(self.corner) + (1,))))

    def at(self, multiples: Sequence[int]) -> Point:
        moves = list(zip(multiples, self.steps, strict=True))
        return tuple(c + sum(t * s.vector[i] for t, s in moves) for i, c in enumerate(self.corner))

    def values(
        self, expr: Expr, variables: Sequence[Symbol], budget: Allowance
    ) -> list[tuple[Point, Expr]]:
        """The values of a formula that decide it on the whole cone, with their points."""
        symbols, counts = _STEP_SYMBOLS[: len(self.steps)], [step.times for step in self.steps]
        try:
            along = _at(expr, variables, self.at(symbols))
            return [(self.at(t), v) for t, v in deciding_values(along, symbols, counts, budget)]
        except OutOfReach:
            if None in counts:
                raise
        budget.spend(20 * prod(count or 0 for count in counts))
        points = map(self.at, product(*(range(count or 0) for count in counts)))
        return [(point, _at(expr, variables, point)) for point in points]

    def cut(self, axis: int, at: int) -> list[Cone]:
        """The parts that take one step fewer than `at` times, and at least that often."""
        vector, times = self.steps[axis]
        rest = None if times is None else times - at
        return [self._with(axis, Stride(vector, at)), self._with(axis, Stride(vector, rest), at)]

    def wedges(self, first: int, second: int) -> list[Cone]:
        """The parts that take the first step at least as often as the second, and less often."""
        both = Stride(_moved(self.steps[first].vector, self.steps[second].vector, 1))
        below = self._with(second, self.steps[second], 1)
        return [self._with(second, both), below._with(first, both)]

    def _with(self, axis: int, step: Stride, advance: int = 0) -> Cone:
        steps = (*self.steps[:axis], *[step] * (step.times != 1), *self.steps[axis + 1 :])
        return Cone(_moved(self.corner, step.vector, advance), steps)


def _moved(point: Point, vector: Point, times: int) -> Point:
    return tuple(p + times * v for p, v in zip(point, vector, strict=True))


def _at(expr: Expr, variables: Sequence[Symbol], point: Sequence[Expr]) -> Expr:
    try:
        return substitute(expr, tuple(zip(variables, (S.Zero + p for p in point), strict=True)))
    except ZeroDivisionError:
        raise OutOfReach("an angle is divided by zero") from None


def allowed_cones(condition: Basic, variables: Sequence[Symbol], budget: Allowance) -> list[Cone]:
    remainders = condition.atoms(Mod)
    if not all(_is_integer_polynomial(mod.args[0], variables) for mod in remainders):
        raise OutOfReach("'where' takes a remainder of something other than a polynomial")
    periods = [lcm(*(int(m.args[1]) for m in remainders if m.has(v))) for v in variables]
    budget.spend(100 * (prod(periods) - 1))
    units = Cone.orthant(len(variables)).steps
    steps = tuple(
        Stride(tuple(p * v for v in s.vector)) for p, s in zip(periods, units, strict=True)
    )
    cones = []
    for corner in product(*map(range, periods)):
        at_corner = dict(zip(variables, map(Integer, corner), strict=True))
        linear = condition.xreplace({mod: mod.xreplace(at_corner) for mod in remainders})
        cones += restrict([Cone(corner, steps)], linear, variables, budget)
    return cones


def _is_integer_polynomial(expr: Expr, variables: Sequence[Symbol]) -> bool:
    polynomial = expr.as_poly(*variables)
    return polynomial is not None and polynomial.domain.is_ZZ


def restrict(
    cones: Iterable[Cone], condition: Basic, variables: Sequence[Symbol], budget: Allowance
) -> list[Cone]:
    """The parts of the cones where a Boolean combination of linear comparisons holds."""
    return _partition(list(cones), condition, variables, budget)[0]


def _partition(
    cones: list[Cone], condition: Basic, variables: Sequence[Symbol], budget: Allowance
) -> tuple[list[Cone], list[Cone]]:
    """Where it holds, and where it does not."""
    if condition in (S.true, S.false):
        return (cones, []) if condition else ([], cones)
    if isinstance(condition, Not | Ne):
        return _partition(cones, Not(condition), variables, budget)[::-1]
    if isinstance(condition, And | Or):
        decisive = int(isinstance(condition, And))
        decided: list[Cone] = []
        for part in condition.args:
            sides = _partition(cones, part, variables, budget)
            decided, cones = decided + sides[decisive], sides[1 - decisive]
        return (cones, decided) if decisive else (decided, cones)
    outside: list[Cone] = []
    for form in _forms(condition, variables):
        pieces = [piece for cone in cones for piece in _by_sign(cone, form, budget)]
        cones = [piece for holds, piece in pieces if holds]
        outside += [piece for holds, piece in pieces if not holds]
    return cones, outside


class _Form(NamedTuple):
    """The claim that constant + slopes·point >= 0."""

    constant: int
    slopes: Point

    def along(self, vector: Point) -> int:
        return sum(slope * v for slope, v in zip(self.slopes, vector, strict=True))


def _forms(comparison: Basic, variables: Sequence[Symbol]) -> list[_Form]:
    equal = isinstance(comparison, Eq)
    gap = comparison.lhs - comparison.rhs if equal else comparison.gts - comparison.lts
    numbers = gap.expand().as_coefficients_dict()
    if not set(numbers) <= {S.One, *variables}:
        raise OutOfReach("'where' is not linear in the sizes")
    scale = lcm(*(number.q for number in numbers.values()))
    constant, *slopes = (int(scale * numbers.get(key, 0)) for key in (S.One, *variables))
    form = _Form(constant - (comparison.rel_op in ("<", ">")), tuple(slopes))
    return [form, _Form(-constant, tuple(-slope for slope in slopes))] if equal else [form]


def _by_sign(whole: Cone, form: _Form, budget: Allowance) -> Iterator[tuple[bool, Cone]]:
    pending = [whole]
    while pending:
        budget.spend(10)
        cone = pending.pop()
        pieces = _refine(cone, form)
        if pieces:
            pending += reversed(pieces)
        else:
            yield form.constant + form.along(cone.corner) >= 0, cone


def _refine(cone: Cone, form: _Form) -> list[Cone]:
    """Pieces on which the form's sign is nearer to constant, or none if it is constant already.

    Where endless steps pull both ways, their sum replaces one of the two strongest, as in Euclid's
    algorithm, until all pull one way. Then far enough along any of them the sign is settled.
    """
    slopes = [form.along(step.vector) for step in cone.steps]
    endless = {i: slopes[i] for i, step in enumerate(cone.steps) if slopes[i] and not step.times}
    spans = {i: slopes[i] * (step.times - 1) for i, step in enumerate(cone.steps) if step.times}
    start = form.constant + form.along(cone.corner)
    low = start + sum(span for span in spans.values() if span < 0)
    high = start + sum(span for span in spans.values() if span > 0)
    if endless:
        up, down = max(endless, key=endless.__getitem__), min(endless, key=endless.__getitem__)
        if slopes[up] > 0 > slopes[down]:
            return cone.wedges(up, down)
        if slopes[up] > 0:
            return cone.cut(up, -(low // slopes[up])) if low < 0 else []
        return cone.cut(down, high // -slopes[down] + 1) if high >= 0 else []
    if low >= 0 or high < 0:
        return []
    widest = max(spans, key=lambda axis: abs(spans[axis]))
    return cone.cut(widest, (cone.steps[widest].times or 0) // 2)
