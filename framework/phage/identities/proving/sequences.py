"""Deciding from finitely many values whether a formula is a multiple of 2π at all sizes.

A sum of terms t^j·b^t with whole numbers b obeys a linear recurrence in t with integer
coefficients and leading coefficient 1. For a polynomial of degree j, it says that the (j+1)th
forward difference is zero. So every value is an integer combination of the first few, and the first
value that is not a multiple of the modulus, if there is one, is among those.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from sympy import Add, Expr, Mul, Rational, S, Symbol

from phage.identities.limits import Allowance, OutOfReach


class Summand(NamedTuple):
    """`unit` times the product of t^degree·base^t over the variables t."""

    unit: Expr
    degrees: tuple[int, ...]
    bases: tuple[Fraction, ...]


def terms_of(expr: Expr, variables: Sequence[Symbol]) -> dict[Summand, Fraction]:
    terms: defaultdict[Summand, Fraction] = defaultdict(Fraction)
    for summand in Add.make_args(expr.expand()):
        number, rest = summand.as_coeff_Mul()
        terms[_term(rest, variables)] += Fraction(number.p, number.q)
    return {term: number for term, number in terms.items() if number}


def _term(expr: Expr, variables: Sequence[Symbol]) -> Summand:
    unit, degrees, bases = S.One, [0] * len(variables), [Fraction(1)] * len(variables)
    for factor in Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        rate, variable = exponent.as_coeff_Mul()
        if factor.free_symbols.isdisjoint(variables):
            unit *= factor
        elif base in variables and exponent.is_Integer and exponent > 0:
            degrees[variables.index(base)] += int(exponent)
        elif base.is_Rational and rate.is_Integer and variable in variables:
            bases[variables.index(variable)] *= Fraction(base.p, base.q) ** int(rate)
        else:
            raise OutOfReach("an angle is divided by a size")
    return Summand(unit, tuple(degrees), tuple(bases))


def deciding_values(
    expr: Expr, variables: Sequence[Symbol], counts: Sequence[int | None], budget: Allowance
) -> Iterator[tuple[tuple[int, ...], Expr]]:
    """Points, with values, that decide the formula where each variable is in range(count)."""
    terms = terms_of(expr, variables)
    budget.spend(20 * len(terms))
    orders = [_order(terms, axis) for axis in range(len(variables))]
    ranges = [range(min(o, count or o)) for o, count in zip(orders, counts, strict=True)]
    polynomial = all(base == 1 for term in terms for base in term.bases)
    degree = max((sum(term.degrees) for term in terms), default=0)
    budget.spend(prod(map(len, ranges)) // 10)
    for point in product(*ranges):
        if not polynomial or sum(point) <= degree:
            budget.spend(1 + len(terms) // 4)
            yield point, _value(terms, point)


def _order(terms: dict[Summand, Fraction], axis: int) -> int:
    """Of the recurrence along one axis."""
    degrees: dict[Fraction, int] = {}
    for term in terms:
        degrees[term.bases[axis]] = max(term.degrees[axis], degrees.get(term.bases[axis], 0))
    if any(base.denominator != 1 for base in degrees):
        raise OutOfReach("an angle gets finer without end as a size grows")
    return max(1, sum(degree + 1 for degree in degrees.values()))


def _value(terms: dict[Summand, Fraction], point: tuple[int, ...]) -> Expr:
    totals: defaultdict[Expr, Fraction] = defaultdict(Fraction)
    for term, number in terms.items():
        axes = zip(point, term.degrees, term.bases, strict=True)
        totals[term.unit] += number * prod(t**degree * int(base) ** t for t, degree, base in axes)
    return Add(*(unit * Rational(*total.as_integer_ratio()) for unit, total in totals.items()))
