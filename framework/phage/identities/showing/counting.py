"""The number of non-Clifford gadgets in a product, as a formula in the sizes."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import product
from math import lcm, prod

from sympy import Add, And, Basic, Eq, Expr, Integer, Mod, Mul, Symbol, divisors

from phage.identities.language.arithmetic import choose
from phage.identities.limits import Allowance, OutOfReach
from phage.identities.meaning.expansion import Expansion
from phage.identities.meaning.orbits import Orbit, Take
from phage.identities.proving.cones import Point, allowed_cones
from phage.identities.proving.sequences import terms_of

_MOST_RESIDUES = 1024


def count_formula(expansion: Expansion, where: Basic) -> list[tuple[Expr, Basic]]:
    """Formulas, each with the sizes for which it holds. Raises `OutOfReach` if there is none.

    Whether an angle is a multiple of π/2 repeats with some period in each size.
    """
    gadgets, budget = expansion.gadgets(), Allowance.for_proof()
    variables = list(dict.fromkeys(wire_set.size for wire_set in expansion.sets))
    periods = [_period(gadgets, variables, axis) for axis in range(len(variables))]
    if prod(periods) > _MOST_RESIDUES:
        raise OutOfReach("it has too many cases")
    table = {
        point: _count(expansion, gadgets, dict(zip(variables, map(Integer, point), strict=True)))
        for point in product(*map(range, periods))
    }
    periods = [_least_period(table, axis, period) for axis, period in enumerate(periods)]
    apart = [
        bound
        for bound in _orbits_apart(expansion, gadgets)
        if allowed_cones(where & ~bound, variables, budget)
    ]
    cases = []
    for point in product(*map(range, periods)):
        residues = zip(variables, periods, point, strict=True)
        condition = And(*apart, *(Eq(Mod(v, p), r) for v, p, r in residues if p > 1))
        if allowed_cones(where & condition, variables, budget):
            cases.append((table[point].expand().together(), condition))
    if not cases:
        raise OutOfReach("the sizes are too small for one")
    return cases


def _period(gadgets: Mapping[Orbit, Expr], variables: list[Symbol], axis: int) -> int:
    if any(share.take is Take.ANY for orbit in gadgets for share in orbit.shares):
        raise OutOfReach("it ranges over all subsets of a set")
    period = 1
    for angle in set(gadgets.values()):
        for term, number in terms_of(2 * angle, variables).items():
            if term.bases[axis] != 1 or (term.degrees[axis] and term.unit != 1):
                raise OutOfReach("an angle is not a polynomial multiple of pi")
            period = lcm(period, number.denominator if term.degrees[axis] else 1)
    return period


def _count(expansion: Expansion, gadgets: Mapping[Orbit, Expr], at: Mapping[Symbol, Expr]) -> Expr:
    sizes = [wire_set.size for wire_set in expansion.sets]
    return Add(
        *(
            Mul(*(choose(n, share.number) for n, share in zip(sizes, orbit.shares, strict=True)))
            for orbit, angle in gadgets.items()
            if not (2 * angle.xreplace(at)).is_Integer
        )
    )


def _least_period(table: Mapping[Point, Expr], axis: int, period: int) -> int:
    return next(
        int(divisor)
        for divisor in divisors(period)
        if all(table[*p[:axis], p[axis] % divisor, *p[axis + 1 :]] == table[p] for p in table)
    )


def _orbits_apart(expansion: Expansion, gadgets: Mapping[Orbit, Expr]) -> list[Basic]:
    """In a small set, "all but j wires" can be the same as "some k wires", and they would fuse."""
    bounds = []
    for index, wire_set in enumerate(expansion.sets):
        shares = {orbit.shares[index] for orbit in gadgets}
        some = [share.number for share in shares if share.take is Take.SOME]
        if all_but := [share.number for share in shares if share.take is Take.ALL_BUT]:
            bounds.append(wire_set.size > max(all_but) + max(some, default=0))
    return bounds
